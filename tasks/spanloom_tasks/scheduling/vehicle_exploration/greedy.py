"""Builds an order from the far end, and improves one by adjacent swaps."""

import numpy as np

from spanloom_tasks.core import Context, Floats, Ints, kernel
from spanloom_tasks.scheduling._rounds import Sliced
from spanloom_tasks.scheduling.vehicle_exploration.fleet import Fleet

SLICE_WORK = 2_000_000
SQUARE, CANDIDATES, EXCHANGE = range(3)
"""With s placed, the greatest fuel / (consumption + s)^2; the same among candidates; and reach / (consumption + s)."""


class Convoy:
    """`rows` starts with the vehicles placed, the farthest first."""

    def __init__(self, fleet: Fleet, rule: int, farthest: int | None = None) -> None:
        self._fleet, self._rule, self._rows, self._placed = fleet, rule, np.arange(len(fleet)), 0
        if farthest is not None:
            self._rows[[0, farthest]], self._placed = (farthest, 0), 1

    def build(self) -> Sliced[Ints]:
        fleet, rows = self._fleet, self._rows
        load = float(fleet.consumption[rows[: self._placed]].sum())
        while True:
            start, self._placed = self._placed, min(self._placed + 1 + SLICE_WORK // len(fleet), len(fleet))
            ratios = fleet.reach, fleet.thrift
            load = _place(fleet.fuel, fleet.consumption, *ratios, rows, start, self._placed, load, self._rule)
            if self._placed == len(fleet):
                return rows[::-1].copy()
            yield

    def so_far(self) -> Ints:
        """The order in which the vehicles not yet placed turn back first, by reach."""
        placed, by_reach = self._rows[: self._placed], self._fleet.by_reach
        return np.concatenate([by_reach[~np.isin(by_reach, placed)], placed[::-1]])


def candidates(fleet: Fleet) -> list[int]:
    return np.flatnonzero(fleet.reach >= fleet.reach[fleet.thrift.argmax()]).tolist()


@kernel
def _place(
    fuel: Floats, consumption: Floats, reach: Floats, thrift: Floats, rows: Ints, start: int, stop: int, load: float,
    rule: int,
) -> float:  # fmt: skip
    """Fill the positions from `start` to `stop`, and return the consumption placed. Ties go to the lowest row."""
    for position in range(start, stop):
        least_reach = 0.0
        if rule == CANDIDATES:
            leader = rows[position]
            for at in range(position, len(rows)):
                if thrift[rows[at]] > thrift[leader] or (thrift[rows[at]] == thrift[leader] and rows[at] < leader):
                    leader = rows[at]
            least_reach = reach[leader]
        chosen, best = position, -1.0
        for at in range(position, len(rows)):
            row = np.uint64(rows[at])
            total = consumption[row] + load
            key = fuel[row] / (total * (consumption[row] if rule == EXCHANGE else total))
            if key >= best and reach[row] >= least_reach and (key > best or rows[at] < rows[chosen]):
                chosen, best = at, key
        rows[position], rows[chosen] = rows[chosen], rows[position]
        load += consumption[rows[position]]
    return load


def swapped(fleet: Fleet, order: Ints, context: Context) -> Ints:
    """Swap neighbours while that gains. A swap changes no other pair's load, so every other pair goes at once."""
    rows, changed = order[::-1].copy(), True
    while changed and context.next_round():
        changed = False
        for parity in 0, 1:
            far = np.arange(parity, len(rows) - 1, 2)
            beyond = np.append(0, np.cumsum(fleet.consumption[rows]))[far]
            far_key, near_key = (
                fleet.reach[at] / (fleet.consumption[at] + beyond) for at in (rows[far], rows[far + 1])
            )
            far = far[near_key > far_key * (1 + 1e-12)]
            rows[far], rows[far + 1] = rows[far + 1], rows[far]
            changed |= len(far) > 0
    return rows[::-1].copy()
