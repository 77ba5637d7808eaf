"""Dynamic programs over the sets of jobs done, in a dense table of which only the part reached is visited."""

import numpy as np

from spanloom_tasks.algorithms.bit_sets import subset_totals
from spanloom_tasks.core import Context, Ints
from spanloom_tasks.scheduling._best import Allowance, Overgrown

MOST_KEYS = 2**26
_TOP = 2**62


class SetTable:
    """Keeps the least value for each key. A move adds its `step` to a key, and leads from one layer to the next."""

    def __init__(self, size: int, steps: list[int], context: Context) -> None:
        if size > MOST_KEYS:
            raise Overgrown
        self._steps, self._allowance = steps, Allowance(context)
        self._allowance.spend(0, 16 * size)
        self._saving = np.zeros(size, np.int64)  # _TOP less the value, so that untouched pages stand for "not reached"
        self._last_move = np.zeros(size, np.uint8)
        self._reached: list[Ints] = []
        self.keys, self.values = np.zeros(1, np.int64), np.zeros(1, np.int64)

    def offer(self, move: int, keys: Ints, values: Ints) -> None:
        """These keys of the layer reach these values by the move."""
        self._allowance.spend(4 * len(keys))
        keys, saving = keys + self._steps[move], _TOP - values
        known = self._saving[keys]
        better = np.flatnonzero(saving > known)
        self._reached.append(keys[known == 0])
        self._saving[keys[better]], self._last_move[keys[better]] = saving[better], move

    def next_layer(self) -> bool:
        """Move on to the keys that were offered, if there are any."""
        self.keys = np.sort(np.concatenate([self.keys[:0], *self._reached]))
        self.values, self._reached = _TOP - self._saving[self.keys], []
        return len(self.keys) > 0

    def moves(self, key: int) -> list[int]:
        moves = []
        while key:
            moves.append(int(self._last_move[key]))
            key -= self._steps[moves[-1]]
        return moves[::-1]


def fullest_subset(values: Ints, limit: int) -> Ints:
    """The places of the subset with the greatest total up to `limit`, which some subset must keep to.

    The values may have either sign. The totals of two halves meet in the middle: O(2^(n/2) n).
    """
    half = len(values) // 2
    left, right = subset_totals(values[:half]), subset_totals(values[half:])
    rising, falling = np.sort(right), np.sort(left)[::-1]
    partner = np.searchsorted(rising, limit - falling, "right") - 1
    pair = np.where(partner >= 0, falling + rising[partner], -_TOP).argmax()
    members = int((left == falling[pair]).argmax()) | int((right == rising[partner[pair]]).argmax()) << half
    return np.flatnonzero(members >> np.arange(len(values)) & 1)
