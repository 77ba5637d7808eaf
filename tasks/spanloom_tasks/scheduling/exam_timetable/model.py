"""The data of an exam timetable, and its checker."""

import numpy as np

from spanloom_tasks.core import Ints, Invalid, Labels, Record, Role, Table, Texts, field, require
from spanloom_tasks.core.numbering import Numbering, distinct

MOST_EXAMS = 10_000_000


class Enrolments(Table):
    student: Labels = field("The student's id.")
    exam: Ints = field("The exam, from 0. A table file may give its name or code instead.", minimum=0)


class Instance(Record):
    exam_count: int = field("The number of exams.", minimum=0, maximum=MOST_EXAMS, role=Role.COUNT)
    period_count: int = field("The number of periods.", minimum=1)
    enrolments: Enrolments = field("Who sits what. Repeated rows count once.", role=Role.MEMBERSHIPS)
    exam_names: Texts | None = field("A name for each exam.", default=None, role=Role.NAME)

    def validate(self) -> None:
        exam, count = self.enrolments.exam, self.exam_count
        if (beyond := exam >= count).any():
            row = beyond.argmax()
            raise Invalid(f"enrolments, row {row}, column exam: {exam[row]} is none of {count} exams counted from 0")
        if self.exam_names is not None and len(self.exam_names) != count:
            raise Invalid(f"exam_names has {len(self.exam_names)} names for {count} exams")

    def sittings(self) -> tuple[Ints, Ints, int]:
        """The student, from 0, and the exam of each distinct enrolment; and the number of students."""
        ids, width = distinct(self.enrolments.student), max(self.exam_count, 1)
        codes = np.sort(Numbering(ids).rows(self.enrolments.student) * width + self.enrolments.exam)
        student, exam = np.divmod(codes[np.diff(codes, prepend=-1) > 0], width)
        return student, exam, len(ids)


class Timetable(Table):
    period: Ints = field("The period.")
    exam: Ints = field("The exam.")
    name: Texts | None = field("Its name, where exams have names.", default=None, role=Role.NAME)


class Solution(Record):
    timetable: Timetable | None = field("The exams, period by period. If given, it is checked.", default=None)
    period: Ints = field("Each exam's period, from 0.", minimum=0)


def check(instance: Instance, solution: Solution) -> float:
    """Sort each student's periods. Only the next five of them can lie within five periods of one."""
    period = solution.period
    require(len(period) == instance.exam_count, "period must have one entry for each exam")
    require(((period >= 0) & (period < instance.period_count)).all(), "a period does not exist")
    if (listed := solution.timetable) is not None:
        require(np.array_equal(np.sort(listed.exam), np.arange(len(period))), "timetable must list each exam once")
        require((period[listed.exam] == listed.period).all(), "timetable and period disagree")
        if instance.exam_names is not None and listed.name is not None:
            require((instance.exam_names[listed.exam] == listed.name).all(), "timetable misnames an exam")
    student, exam, student_count = instance.sittings()
    order = np.lexsort((period[exam], student))
    student, when, total = student[order], period[exam[order]], 0
    for step in range(1, 6):
        apart = (when[step:] - when[:-step])[student[step:] == student[:-step]]
        require(apart.all(), "a student has two exams in one period")
        total += int((32 >> apart[apart <= 5]).sum())
    return total / max(student_count, 1)
