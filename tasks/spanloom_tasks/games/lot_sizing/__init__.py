"""Joint ordering by the truckload, with cost shares that never rise when a retailer joins."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.games.lot_sizing.checker import check
from spanloom_tasks.games.lot_sizing.exact import MOST_PERIODS_FOR_AUTO, auto, exact
from spanloom_tasks.games.lot_sizing.ghost import ghost
from spanloom_tasks.games.lot_sizing.model import Instance, Solution


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    count = max(size, 1)
    periods = {
        "setup_cost": rng.integers(30, 60, count),
        "unit_cost": rng.integers(1, 4, count),
        "holding_cost": rng.integers(1, 3, count),
        "backlog_cost": rng.integers(2, 5, count),
        "capacity": np.full(count, 20),
    }
    return {"periods": periods, "demand": rng.integers(0, 7, (3, count))}


PROBLEM = Problem(
    id="games.lot-sizing",
    summary="Plan joint inventory orders by the truckload, and share their cost so that no retailer pays more when "
    "another joins",
    definition="The retailers' demands are added up in each period. An order costs a setup for each full or part load, "
    "and a cost for each unit. Stock and backlog cost by the unit and period, and are zero at the start and the end. "
    "Minimize the plan's cost.\n\nEvery method gives the same shares. The rate from period k to period t is k's unit "
    "cost, the holding or backlog costs between them, and half of k's setup cost over its capacity. Raise one price "
    "from 0, and let each unit of demand contribute to k what the price exceeds its rate by. Period k is paid at the "
    "price where the contributions reach half its setup cost. Period t's price is the least at which some k is paid "
    "and its rate to t is met. The shares add up to at most the optimum, so their sum is a bound. They do not balance "
    "the budget: `recovery` says how much of the plan they pay for.",
    source="Yang, Wang and Xu, *A Cost-Sharing Method for the Soft-Capacitated Economic Lot-Sizing Game*",
    departures=[
        "The last backlog must be zero, as in the paper's program (2). Its program (1) would allow never ordering.",
        "The paper leaves two cases open. Here a free setup is paid at price 0, and with no demand everything is 0.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, f"`exact` up to {MOST_PERIODS_FOR_AUTO} periods, and then `ghost`."),
        Method(
            "ghost",
            ghost,
            "Opens periods in the order that they are paid, skipping those too near an open one, and orders each "
            "demand at its least rate: O(P^2 log P) for P periods. The plan costs at most 6b times the sum of the "
            "shares, where b is the largest ratio, either way round, of a period's holding and backlog costs, the last "
            "period aside. If just one of the two is 0 in some period, there is no guarantee.",
        ),
        Method("exact", exact, "Optimal, by an integer program in HiGHS that starts from `ghost`'s plan. NP-hard."),
    ],
    check=check,
    sample=sample,
    scale=Scale(5000, "periods", 2.0),
    practical_size="5,000 periods for `ghost`. `exact` proves 30 to 60 periods, depending on how tightly the "
    "capacities bind.",
    example_size=6,
)
