"""The two ratios that order vehicles, where they disagree, and a bound."""

import bisect
import math

import numpy as np

from spanloom_tasks.core import Floats, Ints
from spanloom_tasks.scheduling.vehicle_exploration.model import Instance


class Fleet:
    """Near the start it is best to turn back by rising `reach`, and at the far end by rising `thrift`.

    Two vehicles cross if these disagree. A vehicle's place is its position in `by_reach`.
    """

    def __init__(self, instance: Instance) -> None:
        self.fuel, self.consumption = instance.vehicles.fuel, instance.vehicles.consumption
        self.reach, self.thrift = _tied(self.fuel / self.consumption), _tied(self.fuel / self.consumption**2)
        self.by_reach = np.lexsort((self.thrift, self.reach))
        self.rank = np.empty(len(self), np.int64)
        """For each place, the position by thrift. Ties keep their order, so the inversions are the crossings."""
        self.rank[np.argsort(self.thrift[self.by_reach], kind="stable")] = np.arange(len(self))
        self.overtakers = np.maximum.accumulate(self.rank) - np.arange(len(self))
        """For each place, how many later ones cross it or an earlier one, and so may turn back before it."""

    def __len__(self) -> int:
        return len(self.fuel)

    @property
    def crosses(self) -> bool:
        return bool(self.overtakers.any())

    @property
    def state_count(self) -> float:
        """The sets of remaining vehicles that the exact methods visit."""
        return float(np.exp2(np.minimum(self.overtakers, 500)).sum())

    def stretches(self, order: Ints) -> Floats:
        return self.fuel[order] / (2 * np.cumsum(self.consumption[order[::-1]])[::-1])

    def distance(self, order: Ints) -> float:
        return float(self.stretches(order).sum())

    def bound(self) -> float:
        """Lay the consumptions end to end by falling reach, and integrate reach over the consumption so far."""
        rows = self.by_reach[::-1]
        widths = self.consumption[rows]
        first = 1 + math.log(widths[0] / widths.min())
        return float(self.reach[rows] @ np.append(first, np.log1p(widths[1:] / np.cumsum(widths)[:-1]))) / 2

    def entropy(self) -> float:
        if not self.crosses:
            return 0.0
        chain: list[int] = []
        for rank in self.rank.tolist():
            at = bisect.bisect(chain, rank)
            chain[at : at + 1] = [rank]
        removed = len(self) - len(chain)
        crossing = np.count_nonzero((self.overtakers > 0) | (self.rank != np.arange(len(self))))
        return float(math.lgamma(removed + 1) + (crossing - removed) * math.log(removed + 1)) / math.log(len(self))


def _tied(ratios: Floats) -> Floats:
    """Make ratios equal that differ only by rounding, as 32 / 5.2 and 80 / 13 do."""
    rising = np.sort(ratios)
    least = rising[np.append(True, rising[1:] > rising[:-1] * (1 + 1e-15))]
    tied: Floats = least[np.searchsorted(least, ratios, side="right") - 1]
    return tied
