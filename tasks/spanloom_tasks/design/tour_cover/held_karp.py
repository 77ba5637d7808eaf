"""The best tour of a small district, from the shortest paths through every set of nodes."""

import numpy as np

from spanloom_tasks.core import Context, FloatMatrix, kernel
from spanloom_tasks.design.tour_cover.district import District

SETS_PER_ROUND = 2**14


def best_tour(district: District, context: Context) -> list[int] | None:
    """O(2^n n^2). None if the rounds end first."""
    others = np.unique(district.needs)
    if not len(others):
        return [district.root]
    stops = np.append(others, district.root)
    distance = np.array([district.distances(stop)[stops] for stop in stops])
    ending = np.full((2 ** len(others), len(others)), np.inf)
    for start in range(1, len(ending), SETS_PER_ROUND):
        if not context.next_round():
            return None
        _fill(distance, ending, start, min(start + SETS_PER_ROUND, len(ending)))
    covers = np.arange(len(ending))
    for need in np.bitwise_or.reduce(1 << np.searchsorted(others, district.needs)):
        covers = covers[covers & need > 0]
    left = int(covers[(ending[covers] + distance[:-1, -1]).min(axis=1).argmin()])
    backwards = [len(others)]
    while left:
        backwards.append(int((ending[left] + distance[:-1, backwards[-1]]).argmin()))
        left ^= 1 << backwards[-1]
    return [int(stop) for stop in stops[backwards[::-1]]]


@kernel
def _fill(distance: FloatMatrix, ending: FloatMatrix, start: int, end: int) -> None:
    """`ending[s, a]` is the least cost from the root, which is the last stop, through the set s to its member a."""
    count = ending.shape[1]
    for subset in range(start, end):
        for last in range(count):
            if subset >> last & 1:
                rest = subset ^ 1 << last
                best = np.inf if rest else distance[count, last]
                for before in range(count):
                    best = min(best, ending[rest, before] + distance[before, last])
                ending[subset, last] = best
