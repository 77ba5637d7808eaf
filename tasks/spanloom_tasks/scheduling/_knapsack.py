"""Fractional knapsacks, which bound what a choice of jobs can be worth."""

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.core import Floats, Ints, kernel


def whole_worth(worth: Floats) -> Ints:
    """The most that a whole number can be if it is at most `worth`, allowing for rounding errors in that."""
    return (worth * (1 + 1e-12) + 1e-6).astype(np.int64)


class Knapsack:
    """Bounds the worth of the jobs from some place onwards, for many capacities at once."""

    def __init__(self, size: Ints, worth: Ints) -> None:
        self._size, self._worth = size, worth
        self._order = np.argsort(-worth / np.maximum(size, 1e-30), kind="stable")

    def most(self, first: int, capacity: Ints) -> Ints:
        jobs = self._order[self._order >= first]
        size, worth = (np.append(0, column[jobs].cumsum()) for column in (self._size, self._worth))
        free = np.count_nonzero(size == 0) - 1
        return whole_worth(np.interp(capacity, size[free:], worth[free:]))


def nested_shares(size: Ints, worth: Ints, capacity: Floats) -> Floats:
    """The most valuable share of each job, if the jobs up to each one must fit its capacity."""
    left = size.astype(float)
    _shed(left, worth / np.maximum(size, 1), capacity, np.empty(len(size)), np.empty(len(size), np.int64))
    return np.where(size > 0, left / np.maximum(size, 1), 1.0)


@kernel
def _shed(left: Floats, density: Floats, capacity: Floats, keys: Floats, held: Ints) -> None:
    count, total = 0, 0.0
    for job in range(len(left)):
        count = push(keys, held, count, density[job], job)
        total += left[job]
        while count and total > capacity[job]:
            cut = min(left[held[0]], total - capacity[job])
            left[held[0]] -= cut
            total -= cut
            if left[held[0]] == 0:
                count = pop(keys, held, count)
