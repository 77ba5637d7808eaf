"""Three exact searches. Each returns the best order and its distance.

`branch` and `by_sets` share one rule: the next to turn back is the remaining vehicle of least reach, or one that
crosses it. They name vehicles by their places in `Fleet.by_reach`.
"""

import bisect
import itertools

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from spanloom_tasks.core import Floats, Ints, kernel
from spanloom_tasks.scheduling._rounds import Sliced
from spanloom_tasks.scheduling.vehicle_exploration.fleet import Fleet

Found = tuple[Ints, float]

AT_ONCE = 7
"""All orders of this many farthest vehicles are valued in one array."""
BRANCH_SLICE, TABLE_SLICE = 1000, 2**17
PLACE_WORK = 1000
"""What `by_sets` spends on a place beside its table, in states."""


def all_orders(fleet: Fleet) -> Sliced[Found]:
    vehicles = range(len(fleet))
    far_count = min(len(fleet), AT_ONCE)
    shuffles = np.array(list(itertools.permutations(range(far_count)))).T.copy()
    best, most = fleet.by_reach, -1.0
    for turn, near in enumerate(itertools.permutations(vehicles, len(fleet) - far_count), 1):
        far = np.array([row for row in vehicles if row not in near])[shuffles]
        load, distance = np.zeros((2, far.shape[1]))
        for rows in far:
            load += fleet.consumption[rows]
            distance += fleet.fuel[rows] / load
        order = np.array([*near, *far[::-1, distance.argmax()]])
        if (reached := fleet.distance(order)) > most:
            best, most = order, reached
        if turn % 16 == 0:
            yield
    return best, most


def branch(fleet: Fleet) -> Sliced[Found]:
    """Depth first. The memo maps a set of remaining places to its best distance, its load and the first to go."""
    fuel, consumption = fleet.fuel[fleet.by_reach].tolist(), fleet.consumption[fleet.by_reach].tolist()
    no_thriftier, seen = [0] * len(fleet), 0
    for place in np.argsort(fleet.rank).tolist():
        no_thriftier[place] = seen = seen | 1 << place
    memo, stack, turn = {0: (0.0, 0.0, -1)}, [seen], 0
    while stack:
        if (turn := turn + 1) % BRANCH_SLICE == 0:
            yield
        remaining, choices = stack[-1], []
        allowed = remaining & no_thriftier[(remaining & -remaining).bit_length() - 1]
        while allowed:
            choices.append(place := allowed.bit_length() - 1)
            allowed ^= 1 << place
        if unknown := [rest for place in choices if (rest := remaining ^ 1 << place) not in memo]:
            stack += unknown
            continue
        load = memo[remaining ^ 1 << choices[0]][1] + consumption[choices[0]]
        memo[stack.pop()] = max((memo[remaining ^ 1 << at][0] + fuel[at] / load, load, at) for at in choices)
    places, remaining = [], seen
    while remaining:
        places.append(memo[remaining][2])
        remaining ^= 1 << places[-1]
    return fleet.by_reach[places], memo[seen][0] / 2


def by_sets(fleet: Fleet) -> Sliced[Found]:
    """A table for each place j, from the last: the best distance when j is the first place that remains.

    Later places all remain, but for j's overtakers, each of which is a bit of the index. The bits go by rank, so
    those that cross j are the lowest, and the states without j are the top of the table before.
    """
    by_rank = fleet.by_reach[np.argsort(fleet.rank)]
    fuel, consumption = fleet.fuel[by_rank], fleet.consumption[by_rank]
    load_from = np.append(np.cumsum(consumption[::-1])[::-1], 0)
    table, bits, work = np.zeros(1), list[int](), 0
    levels: list[tuple[int, list[int], NDArray[np.int8]]] = []
    for place in reversed(range(len(fleet))):
        rank, width = int(fleet.rank[place]), int(fleet.overtakers[place])
        bits, without = bits[:width], table[-(2**width) :]
        crossing, load = bisect.bisect(bits, rank), consumption[rank] + load_from[place + width + 1]
        table, choice = np.empty(2**width), np.empty(2**width, np.int8)
        others = fuel[bits], consumption[bits]
        for start in range(0, len(table), TABLE_SLICE):
            stop = min(start + TABLE_SLICE, len(table))
            _fill(table, choice, without, *others, 2**crossing - 1, fuel[rank], load, start, stop)
            if (work := work + PLACE_WORK + stop - start) >= TABLE_SLICE:
                work = 0
                yield
        levels.append((rank, bits, choice))
        if place:
            table = np.hstack([without.reshape(-1, 2**crossing), table.reshape(-1, 2**crossing)]).ravel()
            bits = [*bits[:crossing], rank, *bits[crossing:]]
    gone: dict[int, None] = {}
    for rank, bits, choice in reversed(levels):
        while rank not in gone:
            chosen = choice[sum(1 << bit for bit, other in enumerate(bits) if other not in gone)]
            gone[bits[chosen] if chosen >= 0 else rank] = None
    return by_rank[list(gone)], float(table[-1]) / 2


@kernel
def _fill(
    table: Floats, choice: NDArray[np.int8], without: Floats, fuel: Floats, consumption: Floats, crossing: int,
    own_fuel: float, fixed_load: float, start: int, stop: int,
) -> None:  # fmt: skip
    for state in range(start, stop):
        load, rest = fixed_load, state
        while rest:
            load += consumption[np.uint64(trailing_zeros(rest))]
            rest &= rest - 1
        share = 1 / load
        best, chosen, rest = without[state] + own_fuel * share, -1, state & crossing
        while rest:
            bit = trailing_zeros(rest)
            distance = table[np.uint64(state ^ 1 << bit)] + fuel[np.uint64(bit)] * share
            if distance > best:
                best, chosen = distance, bit
            rest &= rest - 1
        table[state], choice[state] = best, chosen
