"""The cheapest way to split a small set into parts, given a price for each subset. Subsets are bit masks."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.core import Floats, kernel

SLICE = 3_000_000
"""The parts to try between two calls of `proceed`."""


def partition_costs(price: Floats, proceed: Callable[[], bool]) -> Floats | None:
    """For each subset, the least total price of its parts, in O(3^n). An infinite price forbids a part.

    Gives None if `proceed`, which is asked before each slice of a few milliseconds, says no.
    """
    costs, subset = np.zeros(len(price)), 1
    while subset < len(costs):
        if not proceed():
            return None
        subset = _fill(price, costs, subset)
    return costs


def cheapest_parts(price: Floats, costs: Floats, subset: int) -> list[int]:
    """The parts of a cheapest partition of the subset."""
    parts = []
    while subset:
        options = np.arange(subset + 1)
        options = options[(options & ~subset == 0) & (options & subset & -subset > 0)]
        parts.append(int(options[np.argmin(price[options] + costs[subset ^ options])]))
        subset ^= parts[-1]
    return parts


@kernel
def _fill(price: Floats, costs: Floats, subset: int) -> int:
    work = 0
    while subset < len(costs) and work < SLICE:
        others = subset & (subset - 1)
        best, rest = price[subset], others
        while rest:
            best = min(best, price[subset ^ rest] + costs[rest])
            rest = (rest - 1) & others
            work += 1
        costs[subset] = best
        subset += 1
    return subset
