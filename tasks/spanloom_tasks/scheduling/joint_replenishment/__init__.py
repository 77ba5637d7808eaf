"""Orders of several retailers that share the warehouse's deliveries and miss no deadline."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling.joint_replenishment import methods
from spanloom_tasks.scheduling.joint_replenishment.model import Instance, Solution, check, has_whole_costs


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` retailers over five times as many periods, with a demand in one period of ten."""
    periods = 5 * size
    count = size * min(periods // 10 + 1, 50)
    release, cost = rng.integers(periods, size=count), rng.integers(1, 11, size)
    demands = {"retailer": rng.integers(size, size=count), "release": release}
    demands["deadline"] = release + rng.integers(2, 16, count)
    return {"warehouse_cost": 10 + size // 2, "retailers": {"cost": cost}, "demands": demands}


PROBLEM = Problem(
    id="scheduling.joint-replenishment",
    summary="Time the orders of several shops so that they share warehouse deliveries and miss no deadline",
    definition="Each demand needs an order by its retailer in some period from its release to its deadline. Minimize "
    "the retailers' costs for their orders, plus the warehouse's cost for each period in which anyone orders. The "
    "roundings lay the LP's values for the periods end to end, pick points on that line and open the periods hit; "
    "each retailer then orders as late as it can. The LP is the bound.",
    source='Nonner and Souza, "A 5/3-Approximation Algorithm for Joint Replenishment with Deadlines"',
    departures=[
        "The grid includes the end of the line, and each period's piece is closed on the right. As printed, the grid "
        "can leave a demand without an order.",
        "The density of the gaps falls as 4 - 4x in its second half. The printed 2 - 4x is negative there.",
        "Retailers order in the latest open period of a demand, which is never dearer than the paper's rule by mass.",
        "The expected ratios rest on the paper's Theorem 2, which is false in the generality stated. The ratios 2 and "
        "1.8 do not.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`exact` within the time limit. Where the demands span over {methods.MOST_COEFFICIENTS:,} periods in all, "
            "counting only deadlines, it gives the best of the greedy plans alone.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Exact. Tries three greedy plans and `rounding`; if a gap is left, a MILP in which only the warehouse's "
            "variables are whole. The problem is APX-hard.",
            randomized=True,
        ),
        Method(
            "rounding",
            methods.rounding,
            "The best of `grid` and several runs of `random-gaps`. Ratio 5/3 in expectation, and 2 always.",
            methods.Attempts,
            randomized=True,
        ),
        Method(
            "grid",
            methods.grid,
            "Points at the multiples of the spacing c. At most 1/c times the LP's warehouse cost, and twice its "
            "retailer cost, or 1/(1 - c) times for c up to 1/2. Ratio 2 by default.",
            methods.Spacing,
        ),
        Method("two-grids", methods.two_grids, "The better of the spacings 1 and 1/3. Ratio 1.8."),
        Method(
            "random-gaps",
            methods.random_gaps,
            "Gaps between points follow the triangular law on [0, 1]. In expectation, twice the LP's warehouse cost "
            "and 3/2 times its retailer cost.",
            randomized=True,
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100, "retailers", growth=None),
    practical_size="The roundings 100 retailers over 500 periods; `exact` 30 over 100; `auto` a million demands.",
    example_size=4,
    whole=has_whole_costs,
)
