"""Kempe-chain moves at a fixed temperature.

Sending an exam to another period sends back the exams that it clashes with there, and so on; a chain of one exam is a
plain move. Pricing an exam takes twenty table cells, and finding its clashes one pass over two rows of bits.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from spanloom_tasks.algorithms.chance import Stream, uniform
from spanloom_tasks.core import Ints, inner, kernel
from spanloom_tasks.scheduling.exam_timetable.building import Draft
from spanloom_tasks.scheduling.exam_timetable.conflicts import REACH, Conflicts, School, Shared, penalty

Bits = NDArray[np.uint64]

TOLERANCES = -np.log((np.arange(1024) + 0.5) / 1024)
"""Quantiles of the rise in cost that a move may bring, in units of the temperature."""
SWAP_EVERY = 2048
PATIENT_EVERY = 64
"""One chain in so many is followed to its end, however dear its first exams are."""

# What each step takes, in nanoseconds or so. Rounds of equal work then last about equally long on any instance.
TRY_WORK, EXAM_WORK, WORD_WORK, UPDATE_WORK = 10, 14, 1, 2


class State(NamedTuple):
    period: Ints
    shared: Shared
    clashes: Bits
    """For each exam, the set of those that it conflicts with."""
    members: Bits
    """For each period, the set of its exams that are not in the chain."""
    chain: Ints


def starting_state(school: School, draft: Draft) -> State:
    exams = np.arange(len(school))
    clashes = _sets(len(school), np.repeat(exams, school.degree), school.conflicts.other.astype(np.int64), len(school))
    members = _sets(school.periods, draft.period, exams, len(school))
    return State(draft.period.copy(), draft.shared.copy(), clashes, members, exams)


def _sets(count: int, owner: Ints, exam: Ints, exam_count: int) -> Bits:
    sets = np.zeros((count, exam_count // 64 + 1), np.int64)
    np.add.at(sets, (owner, exam >> 6), 1 << (exam & 63))
    return sets.view(np.uint64)


@kernel
def wander(
    conflicts: Conflicts, state: State, pool: Ints, temperature: float, patience: float, work: int, chance: Stream
) -> int:
    """Try chains from the exams in `pool` until the work is spent, and return the change in cost.

    A chain is given up once it is dearer, by `patience`, than the move may be. Most would be refused in the end.
    """
    periods, change, tries = len(state.members), 0, 0
    while work > 0:
        tries += 1
        bits = int(uniform(chance) * 2.0**53)
        exam = pool[np.uint64((bits >> 30) * len(pool) >> 23)]
        source = state.period[np.uint64(exam)]
        target = (bits >> 10 & 0xFFFFF) * (periods - 1) >> 20
        target += target >= source
        allowed = temperature * TOLERANCES[bits & 1023]
        limit = allowed + patience if tries % PATIENT_EVERY else np.inf
        work -= TRY_WORK
        if _rise(state.shared, exam, source, target) > limit:
            continue
        size = _take(state, exam, source, 0) if tries % SWAP_EVERY else _take_both(state, source, target)
        size, rise, spent = _follow(state, size, source + target, limit)
        work -= spent
        if rise <= allowed:
            change += rise
            work -= _exchange(conflicts, state, size, source + target)
        for link in range(size):
            _flip(state, state.chain[link], state.period[np.uint64(state.chain[link])])
    return change


@inner
def _rise(shared: Shared, exam: int, source: int, target: int) -> int:
    """The exam's share of a chain's change in cost. The exams that it meets in `target` stay as far away as before."""
    kept = 2**REACH >> min(abs(source - target), REACH + 1)
    met = shared[np.uint64(exam), np.uint64(REACH + target)]
    return int(penalty(shared, exam, target) - penalty(shared, exam, source) + kept * met)


@inner
def _flip(state: State, exam: int, period: int) -> None:
    state.members[np.uint64(period), np.uint64(exam >> 6)] ^= np.uint64(1) << np.uint64(exam & 63)


@inner
def _take(state: State, exam: int, period: int, size: int) -> int:
    _flip(state, exam, period)
    state.chain[np.uint64(size)] = exam
    return size + 1


@inner
def _take_both(state: State, source: int, target: int) -> int:
    """Chain all exams of two periods, which swaps them."""
    size = 0
    for exam in range(len(state.period)):
        if state.period[exam] == source or state.period[exam] == target:
            size = _take(state, exam, state.period[exam], size)
    return size


@inner
def _follow(state: State, size: int, period_sum: int, limit: float) -> tuple[int, int, int]:
    """Extend the chain until it closes or its rise passes the limit. Returns its size, that rise and the work done."""
    link = rise = work = 0
    while link < size:
        exam = state.chain[np.uint64(link)]
        source = state.period[np.uint64(exam)]
        target = period_sum - source
        link, rise, work = link + 1, rise + _rise(state.shared, exam, source, target), work + EXAM_WORK
        if rise > limit:
            break
        if state.shared[np.uint64(exam), np.uint64(REACH + target)]:
            work += WORD_WORK * state.members.shape[1]
            for word in range(state.members.shape[1]):
                met = state.clashes[np.uint64(exam), word] & state.members[np.uint64(target), word]
                while met:
                    size = _take(state, 64 * word + int(np.int64(trailing_zeros(met))), target, size)
                    met &= met - np.uint64(1)
    return size, rise, work


@inner
def _exchange(conflicts: Conflicts, state: State, size: int, period_sum: int) -> int:
    """Send each exam of the chain to the other period, and return the work done."""
    work = 0
    for link in range(size):
        exam = state.chain[link]
        source = state.period[exam]
        target = state.period[exam] = period_sum - source
        for slot in range(conflicts.first[exam], conflicts.first[exam + 1]):
            other, students = conflicts.other[np.uint64(slot)], conflicts.students[np.uint64(slot)]
            state.shared[other, np.uint64(REACH + source)] -= students
            state.shared[other, np.uint64(REACH + target)] += students
        work += UPDATE_WORK * (conflicts.first[exam + 1] - conflicts.first[exam])
    return work
