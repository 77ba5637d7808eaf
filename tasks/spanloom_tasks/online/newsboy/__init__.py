"""A one-off order under uncertain demand, trading the gain from a forecast against the loss if it is wrong."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.online.newsboy.exact import exact
from spanloom_tasks.online.newsboy.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    count = max(size, 1)
    low, high = np.sort(rng.integers(100, 401, (2, count)), axis=0)
    return {
        "demand_low": 100,
        "demand_high": 400,
        "order_cost": 3,
        "holding_cost": 1,
        "shortage_cost": 6,
        "risk_tolerance": 1.3,
        "forecast": {"low": low, "high": high, "probability": np.full(count, 1 / count)},
    }


PROBLEM = Problem(
    id="online.newsboy",
    summary="Size a one-off stock order (newsvendor) from a demand range and a forecast, capping the damage if the "
    "forecast is wrong",
    definition="An order's cost ratio is what it costs, with leftovers and shortages, over the cost of ordering "
    "exactly the demand. Its worst ratio is the highest over the range of demand, and its forecast ratio is the "
    "expectation over the forecast's rows. With R the least worst ratio of any order, its risk is its worst ratio over "
    "R, and its reward is R over its forecast ratio. Within the risk tolerance, minimize the forecast ratio; or, given "
    "a reward target, minimize the risk of reaching it, which may be infeasible.",
    source="Zhang and Xu, *A Risk-Reward Competitive Analysis for the Newsboy Problem with Range Information*",
    departures=[
        "Lemma 2 misprints both ends of the orders that a tolerance allows. Its upper end is too low, so the allowed "
        "sets in Tables 2 to 4 are too short, and the orders printed as 178.16 and 185.43 are not optimal.",
        "The order printed as 147.34 is 147.37.",
        "The paper states the model with a reward target, but does not solve it.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", exact, "`exact`."),
        Method(
            "exact",
            exact,
            "Optimal, since the forecast ratio is convex: a scan of its slopes in O(k log k) for k ranges, or "
            "bisection for uniform rows.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "forecast rows"),
    practical_size="A million forecast rows.",
    example_size=4,
)
