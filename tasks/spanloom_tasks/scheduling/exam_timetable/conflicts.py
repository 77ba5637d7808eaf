"""The graph of exams that share students, and the table from which every method reads its costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spanloom_tasks.core import Context, Infeasible, Ints, inner
from spanloom_tasks.scheduling.exam_timetable.model import Instance

REACH = 5
"""Exams more periods apart than this cost nothing."""
CLIQUE_SEEDS = 100

Shared = NDArray[np.int32]
"""Cell [e, REACH + p] counts the students that exam e shares with the exams in period p. The margins hold zeros."""


class Conflicts(NamedTuple):
    """The exams that conflict with exam e fill the slots `first[e]` to `first[e + 1] - 1`."""

    first: Ints
    other: NDArray[np.uint32]
    students: NDArray[np.int32]


class School:
    """An instance as the methods see it: only the exams that have a conflict, and costs as whole totals."""

    def __init__(self, instance: Instance, context: Context) -> None:
        student, exam, student_count = instance.sittings()
        self.instance, self.student_count = instance, max(student_count, 1)
        taken = np.bincount(student, minlength=1)
        if taken.max() > instance.period_count:
            raise Infeasible(f"a student has {taken.max()} exams, and there are {instance.period_count} periods")
        context.require_memory(40 * min(int(taken @ taken), instance.exam_count**2), "split the exams into sessions")
        self.exams = np.flatnonzero(np.bincount(exam[taken[student] > 1]))
        sits = sparse.csc_array((np.ones(len(exam), np.int32), (student, exam)), (len(taken), instance.exam_count))
        sits = sits[:, self.exams]
        self.enrolment = np.diff(sits.indptr)
        both = sparse.csr_array(sits.T @ sits)
        both.setdiag(0)
        both.eliminate_zeros()
        both.sort_indices()
        self.conflicts = Conflicts(both.indptr.astype(np.int64), both.indices.astype(np.uint32), both.data)
        self.degree = np.diff(self.conflicts.first)
        # With this many periods every exam finds one that costs nothing, so more are of no use.
        self.periods = min(instance.period_count, (2 * REACH + 1) * int(self.degree.max(initial=0)) + 1)
        context.require_memory(len(self) * (32 * self.periods + len(self) / 8), "split the exams into sessions")
        self.floor = int(np.bincount(taken) @ _cheapest_spreads(int(taken.max()), self.periods, context))
        """No timetable costs less."""

    def __len__(self) -> int:
        return len(self.exams)

    def empty_table(self) -> Shared:
        return np.zeros((len(self), self.periods + 2 * REACH), np.int32)

    def require_no_large_clique(self, context: Context) -> None:
        """Raise `Infeasible` if a greedy search finds more exams in mutual conflict than there are periods."""
        first, other, _ = self.conflicts
        for seed in np.argsort(-self.degree, kind="stable")[:CLIQUE_SEEDS]:
            clique, common = [seed], other[first[seed] : first[seed + 1]]
            while len(common) and not context.deadline.passed:
                clique.append(exam := common[self.degree[common].argmax()])
                common = np.intersect1d(common, other[first[exam] : first[exam + 1]], assume_unique=True)
            if len(clique) > self.periods:
                exams, names = np.sort(self.exams[clique]), self.instance.exam_names
                shown = ", ".join(map(str, (exams if names is None else names[exams])[:40]))
                raise Infeasible(f"{len(clique)} exams all conflict with each other, so each needs a period: {shown}")


def _cheapest_spreads(most: int, periods: int, context: Context) -> Ints:
    """The least cost of 0 to `most` exams for one student alone, by a DP on which of the last periods are taken."""
    if periods > (REACH + 1) * (most - 1):
        return np.zeros(most + 1, np.int64)
    # The latest period is the highest bit, so that a pattern's value is the cost of one more exam now.
    patterns = np.arange(2**REACH)[:, None]
    least = np.full((2**REACH, most + 1), 2**60)
    least[0, 0] = 0
    for _ in range(periods):
        context.check_time()
        taking = np.pad(least[:, :-1] + patterns, ((0, 0), (1, 0)), constant_values=2**60)
        least = np.concatenate([np.minimum(rows[::2], rows[1::2]) for rows in (least, taking)])
    spreads: Ints = least.min(axis=0)
    return spreads


@inner
def penalty(shared: Shared, exam: int, period: int) -> int:
    """What the exam would cost in this period, beside the exams that are placed."""
    row, total = np.uint64(exam), 0
    for far in range(REACH):  # unsigned indexes spare Numba's test for negative ones
        before, after = np.uint64(period + far), np.uint64(period + 2 * REACH - far)
        total += (shared[row, before] + shared[row, after]) << far
    return total
