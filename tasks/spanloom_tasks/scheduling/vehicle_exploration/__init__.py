"""The order in which the vehicles of a convoy that shares fuel turn back."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling.vehicle_exploration import methods
from spanloom_tasks.scheduling.vehicle_exploration.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    consumption = rng.integers(4, 40, size)
    return {"vehicles": {"fuel": (consumption * rng.uniform(4, 12, size)).round(1), "consumption": consumption}}


PROBLEM = Problem(
    id="scheduling.vehicle-exploration",
    summary="Order a convoy that shares fuel so that one vehicle gets farthest and all return (airplane refuelling)",
    definition="Vehicles set out together, share their fuel and turn back one by one. Maximize the distance of the "
    "last: half the sum, over vehicles, of its fuel a divided by the consumption b of itself and all after it. Two "
    "vehicles cross if one has the greater a/b and the other the greater a/b^2. The heuristics break ties by the "
    "lowest row. Their bound lets vehicles be cut into pieces, and is loose.",
    source='Li and Cui, "Real-Time Algorithm Scheme for n-Vehicle Exploration Problem"',
    departures=[
        "The entropy follows the paper's Definition 1, with m as small as can be. Its Algorithm 6 does not reproduce "
        "its own table; the definition does, but for Examples 7, 8 and 12, where it gives 4.9, 3.2 and 8.0.",
        "The greedy loops place every vehicle and halve the sum, as the paper's table does and its listings do not.",
        "The distances of Table 13 are all reproduced, once Example 9's first fuel is read as 30, not 32, and Example "
        "5's greedy distance as 11.8968, not 11.8963.",
        "The abstract's 98% is no guarantee: with fuel 9, 1, 4, 1 and consumption 5, 1, 3, 1, both heuristics reach "
        "95.1%.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`exact` while its states fit. Else the best of `ratio-sort`, a greedy on a/(b (b + s)) and, to "
            f"{methods.MOST_IMPROVED:,} vehicles, `improved-greedy`; then adjacent swaps.",
        ),
        Method(
            "exact",
            methods.exact,
            "Exact, by a DP over the sets of farthest vehicles that `branch` can reach: O(2^n n) if all cross.",
        ),
        Method(
            "branch",
            methods.branch,
            "Exact. Next to turn back is the vehicle of least a/b or one that crosses it; depth first, with a memo.",
        ),
        Method("enumerate", methods.enumerate_orders, "Exact, by trying all orders: O(n! n)."),
        Method(
            "scheme",
            methods.scheme,
            "`ratio-sort` at entropy 0, `branch` up to the limit, else `improved-greedy`. The entropy is the logarithm "
            "to base n of m! (m + 1)^(c - m), where c vehicles cross and removing m ends all crossings.",
            methods.Entropy,
        ),
        Method("ratio-sort", methods.ratio_sort, "By rising a/b, then a/b^2. Optimal if no two cross. O(n log n)."),
        Method(
            "greedy",
            methods.greedy,
            "From the far end: with consumption s placed, the greatest a/(b + s)^2 comes next. No guarantee; O(n^2).",
        ),
        Method(
            "improved-greedy",
            methods.improved_greedy,
            "`greedy` among the candidates, whose a/b is at least that of the unplaced vehicle of greatest a/b^2. "
            "Tries each candidate as the farthest. No guarantee; O(n^3).",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(50_000, "vehicles", growth=2),
    practical_size="`enumerate` 11 vehicles; `branch` 18 and `exact` 25 if all cross, and thousands if few do; "
    "`improved-greedy` 1,000; `greedy` 50,000; `auto` and `ratio-sort` a million.",
)
