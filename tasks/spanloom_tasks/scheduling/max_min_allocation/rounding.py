"""The rounding that the four schemes share."""

import math

import numpy as np

from spanloom_tasks.core import Ints
from spanloom_tasks.scheduling._balance import loads
from spanloom_tasks.scheduling.max_min_allocation.pool import Pool

FINEST = 100_000
"""With more blocks than this to the bound, rounding would gain nothing, and its numbers could overflow."""


class Rounding:
    """With k blocks to the bound L, long jobs round up to multiples of L / k^2, and short ones melt into blocks."""

    def __init__(self, pool: Pool, epsilon: float) -> None:
        self._pool = self.rounded = pool
        if epsilon * FINEST < 7:
            return
        self._bound, self._blocks = bound, blocks = pool.bound(), math.ceil(7 / epsilon)
        is_long = pool.duration > bound // blocks
        self._long, short = np.flatnonzero(is_long), np.flatnonzero(~is_long)
        self._short = short[np.argsort(pool.home[short], kind="stable")]
        # The paper rounds each home up apart, so its errors add up. With running totals they stay below a block.
        totals = loads(pool.duration[short], pool.home[short], pool.machine_count).cumsum()
        homes = np.repeat(np.arange(pool.machine_count), np.diff(_scaled_up(totals, blocks, bound), prepend=0))
        sizes = np.append(_scaled_up(pool.duration[self._long], blocks**2, bound), np.full(len(homes), blocks))
        self.rounded = Pool(sizes, np.append(pool.home[self._long], homes), pool.machine_count)

    def restored(self, choice: Ints) -> Ints:
        """A machine with s blocks takes short jobs until it has s - 2 blocks' worth."""
        if self.rounded is self._pool:
            return choice
        machine, used = np.full(len(self._pool.home), -1), 0
        machine[self._long] = choice[: len(self._long)]
        blocks = np.bincount(choice[len(self._long) :] + 1)[1:]
        totals = np.append(0, self._pool.duration[self._short].cumsum())
        for number, owed in enumerate(_scaled_up(np.maximum(blocks - 2, 0), self._bound, self._blocks)):
            end = max(used, int(totals.searchsorted(totals[used] + owed)))
            machine[self._short[used:end]], used = number, end
        return machine


def _scaled_up(values: Ints, numerator: int, denominator: int) -> Ints:
    return np.array([-(-value * numerator // denominator) for value in values.tolist()], np.int64)
