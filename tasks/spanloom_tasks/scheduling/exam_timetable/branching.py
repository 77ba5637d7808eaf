"""Branch and bound in saturation order, in slices. Without costs it decides whether there is any timetable."""

import numpy as np

from spanloom_tasks.core import Ints, inner, kernel
from spanloom_tasks.scheduling.exam_timetable.building import Draft, empty_draft, mark, most_urgent
from spanloom_tasks.scheduling.exam_timetable.conflicts import REACH, Conflicts, School, penalty

SLICE_WORK = 1_000_000
UNREACHED = 2**60


class Branching:
    def __init__(self, school: School, *, costs: bool) -> None:
        self.draft = empty_draft(school, np.argsort(-school.degree, kind="stable"), by_saturation=True)
        self._school, self._costs = school, costs
        self._path, self._spent = np.full(len(school) + 1, -1), np.zeros(len(school) + 1, np.int64)
        self._depth = 0

    @property
    def exhausted(self) -> bool:
        return self._depth < 0

    def advance(self, to_beat: int = UNREACHED) -> int | None:
        """Search on. If that meets a cheaper timetable, it stands in `draft`, and its cost is returned."""
        school = self._school
        self._depth = _descend(school.conflicts, self.draft, self._path, self._spent, self._depth, to_beat, self._costs)
        return int(self._spent[-1]) if self._depth == len(school) else None


@kernel
def _descend(conflicts: Conflicts, draft: Draft, path: Ints, spent: Ints, depth: int, to_beat: int, costs: bool) -> int:
    """Return the depth reached: -1 at the end, and the number of exams at a timetable.

    `path` holds the exam of each depth, or -1 where none is chosen yet, and `spent` the cost of those above it.
    """
    count, periods = len(draft.period), draft.shared.shape[1] - 2 * REACH
    depth = min(depth, count - 1)
    for _ in range(1 + SLICE_WORK // (count * (periods if costs else 2))):
        if path[depth] < 0:
            path[depth] = most_urgent(draft)
        exam = path[depth]
        period = draft.period[exam]
        if period >= 0:
            mark(conflicts, draft, exam, period, -1)
        period += 1
        end = _periods_to_try(draft, depth, periods, costs)
        while period < end and (
            draft.shared[exam, REACH + period] or spent[depth] + penalty(draft.shared, exam, period) >= to_beat
        ):
            period += 1
        if period >= end:
            path[depth] = -1
            depth -= 1
        else:
            mark(conflicts, draft, exam, period, 1)
            spent[depth + 1] = spent[depth] + penalty(draft.shared, exam, period)
            if not costs or _leaves_room(draft, periods, to_beat - spent[depth + 1]):
                depth += 1
        if depth < 0 or depth == count:
            break
    return depth


@inner
def _periods_to_try(draft: Draft, depth: int, periods: int, costs: bool) -> int:
    """A timetable costs as much as its mirror image; and without costs, all unused periods are alike."""
    if costs:
        return periods if depth else (periods + 1) // 2
    last = -1
    for period in draft.period:
        last = max(last, period)
    return min(last + 2, periods)


@inner
def _leaves_room(draft: Draft, periods: int, room: int) -> bool:
    """Whether the unplaced exams, each in its cheapest period, add less than `room`."""
    for exam in range(len(draft.period)):
        if draft.period[exam] < 0 and room > 0:
            least = UNREACHED
            for period in range(periods):
                if not draft.shared[exam, REACH + period]:
                    least = min(least, penalty(draft.shared, exam, period))
            room -= least
    return room > 0
