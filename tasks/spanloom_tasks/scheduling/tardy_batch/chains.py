"""A dynamic program on a coarse grid of lengths and times, whose work does not grow with the number of jobs.

Some optimum runs its batches by rising length, and puts each job in the first that is long enough. So only the chain of
lengths has to be chosen. Rounding lengths and ends up gives a chain that is feasible, and rounding them down a bound.
"""

import numpy as np

from spanloom_tasks.core import IntMatrix, Ints
from spanloom_tasks.scheduling._best import Allowance

TIMES_A_LENGTH = 5


class Chains:
    """Jobs fall into at most `resolution` classes by duration, numbered from 1. Dues must be sorted."""

    def __init__(self, duration: Ints, due: Ints, weight: Ints, resolution: int) -> None:
        rising = np.sort(duration)
        self._longest = _marks(rising, resolution)
        self._shortest = rising[np.append(0, rising.searchsorted(self._longest[:-1], "right"))]
        self._times = _time_grid(int(rising[0]), due, TIMES_A_LENGTH * resolution)
        cell = self._times.searchsorted(due, "right") - 1, self._longest.searchsorted(duration) + 1
        weights = np.zeros((len(self._times), len(self._longest) + 1), np.int64)
        np.add.at(weights, cell, weight)
        self._in_time = weights[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        """For each time and class, the weight of the jobs up to that class that are due no earlier."""

    def most_saved(self, allowance: Allowance) -> int:
        """No batching has more weight on time."""
        cell_ends = np.append(self._times[1:] - 1, self._times[-1])
        return int(self._table(self._shortest, cell_ends, allowance)[-1].max())

    def lengths(self, allowance: Allowance) -> Ints:
        """The best chain on the grid."""
        saved = self._table(self._longest, self._times, allowance)
        chain, time, last = [], len(saved) - 1, int(saved[-1].argmax())
        while saved[time, last]:
            chain.append(self._longest[last - 1])
            end = saved[:, last].searchsorted(saved[time, last])
            time = int(self._times.searchsorted(self._times[end] - chain[-1], "right")) - 1
            last = int((saved[time, :last] - self._in_time[end, :last]).argmax())
        return np.array(chain[::-1], np.int64)

    def _table(self, lengths: Ints, latest_ends: Ints, allowance: Allowance) -> IntMatrix:
        """For each time and class, the most weight saved by a chain that ends by then with a batch of that class."""
        saved = np.zeros_like(self._in_time)
        for last, length in enumerate(lengths.tolist(), 1):
            allowance.spend(len(saved) * last)
            first = latest_ends.searchsorted(length)
            before = saved[self._times.searchsorted(latest_ends[first:] - length, "right") - 1, :last]
            before -= self._in_time[first:, :last]
            saved[first:, last] = np.maximum.accumulate(before.max(axis=1) + self._in_time[first:, last])
        return saved


def _marks(rising: Ints, count: int) -> Ints:
    """The distinct values, or if there are more than `count`, quantiles up to the greatest."""
    distinct = rising[np.diff(rising, prepend=-1) > 0]
    return distinct if len(distinct) <= count else np.unique(rising[np.arange(1, count + 1) * len(rising) // count - 1])


def _time_grid(shortest: int, due: Ints, count: int) -> Ints:
    """Every time if they are few. Otherwise it is fine where dues are dense, and nowhere coarse for its magnitude."""
    if due[-1] <= count:
        return np.arange(due[-1] + 1)
    spread = np.geomspace(shortest, due[-1], count // 4).astype(np.int64).clip(max=due[-1])
    return np.unique(np.concatenate([[0], spread, _marks(due, count - len(spread))]))
