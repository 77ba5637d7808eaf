"""Builds a timetable one exam at a time, each in its cheapest period without a clash."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, below, stream
from spanloom_tasks.core import Context, Ints, inner, kernel
from spanloom_tasks.scheduling.exam_timetable.conflicts import REACH, Conflicts, School, Shared, penalty

SLICE_WORK = 2_000_000
PLACED = 2**62
"""Taken off the urgency of an exam while it has a period."""


class Draft(NamedTuple):
    """A timetable without clashes, in which some exams may have no period."""

    period: Ints
    """-1 for an exam without one."""
    shared: Shared
    urgency: Ints
    """The unplaced exam with the most comes next."""
    per_closed_period: int
    """The urgency that an exam gains with each period that it can no longer take."""


def empty_draft(school: School, order: Ints, *, by_saturation: bool) -> Draft:
    """Exams will come in this order; or by saturation, with the order breaking ties."""
    urgency = np.empty(len(school), np.int64)
    urgency[order] = np.arange(len(school))[::-1]
    return Draft(np.full(len(school), -1), school.empty_table(), urgency, len(school) * by_saturation)


def falling(values: Ints, rng: np.random.Generator) -> Ints:
    """The positions by falling value, with ties in random order."""
    return np.argsort(rng.random(len(values)) - values, kind="stable")


class Builder:
    """Fills a draft in slices. An exam that fits nowhere ends the attempt, or else ejects those in its way."""

    def __init__(self, school: School, draft: Draft, context: Context, *, ejecting: bool) -> None:
        self.draft, self.stuck, self.steps = draft, False, 0
        self._school, self._ejecting, self._chance = school, ejecting, stream(context.rng)
        self._trouble = np.ones(len(school), np.int64)

    @property
    def complete(self) -> bool:
        return bool((self.draft.period >= 0).all())

    def advance(self) -> None:
        steps = 1 + SLICE_WORK // (len(self._school) + 40 * self._school.periods)
        self.steps += steps
        self.stuck = not _fill(self._school.conflicts, self.draft, self._trouble, self._ejecting, steps, self._chance)


def total_cost(draft: Draft) -> int:
    rows, columns = np.arange(len(draft.period)), draft.period + REACH
    return sum(int(draft.shared[rows, columns + apart].sum()) << (REACH - apart) for apart in range(1, REACH + 1))


@inner
def most_urgent(draft: Draft) -> int:
    """The next exam to place, or -1 if none is left."""
    chosen, most = -1, -1
    for exam in range(len(draft.urgency)):
        if draft.urgency[exam] > most:
            chosen, most = exam, draft.urgency[exam]
    return chosen


@inner
def mark(conflicts: Conflicts, draft: Draft, exam: int, period: int, sign: int) -> None:
    """Put the exam into the period if `sign` is 1, and take it out if -1."""
    draft.period[exam] = period if sign > 0 else -1
    draft.urgency[exam] -= sign * PLACED
    for slot in range(conflicts.first[exam], conflicts.first[exam + 1]):
        other = conflicts.other[slot]
        before = draft.shared[other, REACH + period]
        after = draft.shared[other, REACH + period] = before + sign * conflicts.students[slot]
        if before == 0 or after == 0:
            draft.urgency[other] += sign * draft.per_closed_period


@kernel
def _fill(conflicts: Conflicts, draft: Draft, trouble: Ints, ejecting: bool, steps: int, chance: Stream) -> bool:
    """Place up to `steps` exams. False if one fits nowhere and may not eject others."""
    price = np.empty(draft.shared.shape[1] - 2 * REACH, np.int64)
    for _ in range(steps):
        exam = most_urgent(draft)
        if exam < 0:
            break
        for period in range(len(price)):
            price[period] = PLACED if draft.shared[exam, REACH + period] else penalty(draft.shared, exam, period)
        chosen = _cheapest(price, chance)
        if price[chosen] == PLACED:
            if not ejecting:
                return False
            chosen = _make_room(conflicts, draft, exam, trouble, price, chance)
        mark(conflicts, draft, exam, chosen, 1)
    return True


@inner
def _make_room(conflicts: Conflicts, draft: Draft, exam: int, trouble: Ints, price: Ints, chance: Stream) -> int:
    """Clear a period for the exam. Those that were often stuck are dear to eject, which breaks cycles."""
    trouble[exam] += 1
    for period in range(len(price)):
        price[period] = 0
    for slot in range(conflicts.first[exam], conflicts.first[exam + 1]):
        if draft.period[conflicts.other[slot]] >= 0:
            price[draft.period[conflicts.other[slot]]] += trouble[conflicts.other[slot]]
    chosen = _cheapest(price, chance)
    for slot in range(conflicts.first[exam], conflicts.first[exam + 1]):
        if draft.period[conflicts.other[slot]] == chosen:
            mark(conflicts, draft, int(conflicts.other[slot]), chosen, -1)
    return chosen


@inner
def _cheapest(price: Ints, chance: Stream) -> int:
    chosen, ties = 0, 1
    for period in range(1, len(price)):
        if price[period] < price[chosen]:
            chosen, ties = period, 1
        elif price[period] == price[chosen]:
            ties += 1
            if below(chance, ties) == 0:
                chosen = period
    return chosen
