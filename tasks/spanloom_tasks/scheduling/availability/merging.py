"""Load vectors of halves of the jobs, added pairwise and thinned on a geometric grid."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Context, IntMatrix, Ints
from spanloom_tasks.scheduling._best import Allowance, Overgrown
from spanloom_tasks.scheduling._states import SORT_WORK, cells
from spanloom_tasks.scheduling.availability.calendar import Calendar

SLICE_ENTRIES = 500_000
MOST_ENTRIES = 2e9


class Vectors(NamedTuple):
    """Each column of `loads` is the sum of a `pair` of columns of the halves. For one job, the pair is its machine."""

    loads: IntMatrix
    pair: Ints
    halves: "tuple[Vectors, ...]" = ()


class Merging:
    def __init__(self, calendar: Calendar, epsilon: float, context: Context) -> None:
        self._calendar, self._allowance = calendar, Allowance(context)
        self._growth = epsilon / (2 * max(1, (len(calendar.duration) - 1).bit_length()))
        self._spared = int(calendar.downtime.argmax())

    def shortest(self) -> Ints:
        """The last sums are all timed rather than thinned, which can only help."""
        duration = self._calendar.duration
        if not len(duration):
            return duration.copy()
        if len(duration) == 1:
            return np.array([self._makespans(self._vectors(duration).loads).argmin()])
        halves, least, best_pair = self._halves(duration), math.inf, 0
        for sums, pairs in self._sums(*halves):
            makespans = self._makespans(sums)
            if makespans.min() < least:
                least, best_pair = makespans.min(), pairs[makespans.argmin()]
        return np.array(_machines(halves, best_pair))

    def _makespans(self, loads: IntMatrix) -> Ints:
        makespans: Ints = np.max([self._calendar.finish_of(number, load) for number, load in enumerate(loads)], axis=0)
        return makespans

    def _halves(self, duration: Ints) -> tuple[Vectors, Vectors]:
        return self._vectors(duration[: len(duration) // 2]), self._vectors(duration[len(duration) // 2 :])

    def _vectors(self, duration: Ints) -> Vectors:
        count = self._calendar.machine_count
        if len(duration) == 1:
            self._allowance.spend(count**2, 24 * count**2)
            return Vectors(np.diag(np.full(count, duration[0])), np.arange(count))
        halves = self._halves(duration)
        loads, pair = np.empty((count, 0), np.int64), np.empty(0, np.int64)
        for sums, pairs in self._sums(*halves):
            loads, pair = np.concatenate([loads, sums], axis=1), np.concatenate([pair, pairs])
            self._allowance.spend(SORT_WORK * loads.size, 48 * loads.size)
            cell = cells(loads, self._growth)
            order = np.lexsort([loads[self._spared], *cell])
            kept = order[np.diff(cell[:, order], prepend=-1).any(axis=0)]
            loads, pair = loads[:, kept], pair[kept]
        return Vectors(loads, pair, halves)

    def _sums(self, left: Vectors, right: Vectors) -> Iterator[tuple[IntMatrix, Ints]]:
        if left.loads.size * len(right.pair) > MOST_ENTRIES:
            raise Overgrown
        step = max(1, SLICE_ENTRIES // right.loads.size)
        for first in range(0, len(left.pair), step):
            self._allowance.spend(step * right.loads.size)
            sums = (left.loads[:, first : first + step, None] + right.loads[:, None]).reshape(len(left.loads), -1)
            yield sums, first * len(right.pair) + np.arange(sums.shape[1])


def _machines(halves: tuple[Vectors, ...], pair: int) -> list[int]:
    if not halves:
        return [pair]
    columns = zip(halves, divmod(pair, len(halves[1].pair)), strict=True)
    return [machine for half, column in columns for machine in _machines(half.halves, int(half.pair[column]))]
