"""Lists the small sets of sessions that can share a wavelength, and covers the sessions greedily."""

import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.core import Context, Flags, IntMatrix, Ints, inner, kernel
from spanloom_tasks.routing.ring_grooming.ring import Plan, Ring, find_slots

SESSIONS_PER_ROUND = 100_000


def cover_greedily(ring: Ring, largest: int, context: Context) -> tuple[Plan, bool]:
    """The plan, and whether all sets were listed. Prices never change, so one pass by rising price is the greedy."""
    count = ring.session_count
    listed = sum(size * math.comb(count, size) for size in range(1, min(largest, count, 64) + 1))
    context.require_memory(12 * min(listed, 2**70), "lower max_set_size, or use greedy-merge")
    shelves: dict[tuple[float, int], list[IntMatrix]] = {}
    complete = True
    for sets, price in _fitting_sets(ring, largest):
        if sets.shape[1] > 1 and not (complete := context.next_round()):
            break
        for value in np.unique(price).tolist():
            shelves.setdefault((value / sets.shape[1], -sets.shape[1]), []).append(sets[price == value])
    plan, served = Plan(np.zeros(count, np.int64), np.zeros(count, np.int64)), np.zeros(count, bool)
    for key in sorted(shelves):
        for sets in shelves[key]:
            _take(ring, sets, served, plan)
    return plan, complete


def _fitting_sets(ring: Ring, largest: int) -> Iterator[tuple[IntMatrix, Ints]]:
    """Batches of sets of one size, with their prices. Only a set that fits is extended."""
    count = ring.session_count
    pending = [np.empty((1, 0), np.int64)]
    while pending:
        parents = pending.pop()
        step = max(1, SESSIONS_PER_ROUND // max(1, count * (parents.shape[1] + 1) ** 2 // 8))
        if len(parents) > step:
            pending.append(parents[step:])
        parent, added = np.nonzero(parents[:step].max(axis=1, initial=-1)[:, None] < np.arange(count))
        sets = np.column_stack([parents[parent], added])
        price = _prices(ring, sets)
        sets = sets[price > 0]
        yield sets, price[price > 0]
        if len(sets) and sets.shape[1] < largest:
            pending.append(sets)


@kernel
def _prices(ring: Ring, sets: IntMatrix) -> Ints:
    """0 for a set that does not fit."""
    price, slots = np.zeros(len(sets), np.int64), np.empty(sets.shape[1], np.int64)
    last_set = np.zeros(ring.node_count, np.int64)
    for row in range(len(sets)):
        sessions = sets[row]
        if len(sessions) > ring.capacity and (
            _overloaded(ring, sessions) or (ring.fixed_slots and not find_slots(ring, sessions, slots, True))
        ):
            continue
        for session in sessions:
            for tap in range(ring.first[session], ring.first[session + 1]):
                price[row] += last_set[ring.tap_node[tap]] <= row
                last_set[ring.tap_node[tap]] = row + 1
        if not ring.by_multiplexers:
            price[row] = 1
    return price


@inner
def _overloaded(ring: Ring, sessions: Ints) -> bool:
    for starting in sessions:
        load = 0
        for other in sessions:
            load += (ring.start[starting] - ring.start[other]) % ring.node_count < ring.length[other]
        if load > ring.capacity:
            return True
    return False


@kernel
def _take(ring: Ring, sets: IntMatrix, served: Flags, plan: Plan) -> None:
    """Give a wavelength to each set in turn of which no session is served."""
    slots = np.zeros(sets.shape[1], np.int64)
    for row in range(len(sets)):
        sessions, fresh = sets[row], True
        for session in sessions:
            fresh &= not served[session]
        if fresh:
            if ring.fixed_slots:
                find_slots(ring, sessions, slots, True)
            for index, session in enumerate(sessions):
                served[session], plan.wavelength[session], plan.slot[session] = True, sessions[0], slots[index]
