"""Exam timetables without clashes that spread each student's exams."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling.exam_timetable import methods
from spanloom_tasks.scheduling.exam_timetable.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Students pick exams near their own subject, from different periods of a hidden timetable."""
    periods, student = min(size // 6 + 5, 30), np.repeat(np.arange(size * min(2 + size // 40, 20)), 4)
    exam = (student + rng.integers(0, min(8 + size // 10, 40), len(student))) % size
    kept = np.unique(student * periods + rng.integers(periods, size=size)[exam], return_index=True)[1]
    return {"exam_count": size, "period_count": periods, "enrolments": {"student": student[kept], "exam": exam[kept]}}


def _construction(name: str, run: methods.Construction, order: str) -> Method[Instance, Solution]:
    rest = "each in its cheapest period without a clash. The best of `attempts`; no guarantee, and all may fail."
    return Method(name, run, f"Places exams {order}, {rest}", methods.Attempts, randomized=True)


PROBLEM = Problem(
    id="scheduling.exam-timetable",
    summary="Timetable exams so that nobody has a clash and each student's exams are well spread",
    definition="Give each exam a period, so that no student has two exams in one. Rooms are unlimited. Two exams of a "
    "student cost 16, 8, 4, 2 or 1 when they lie 1, 2, 3, 4 or 5 periods apart. Minimize the total cost divided by the "
    "number of students who have an exam. The bound lets each student spread their exams alone, so the gap is wide "
    "even for the best timetables.",
    source='Sabar, Ayob, Kendall and Qu, "Roulette Wheel Graph Colouring for Solving Examination Timetabling Problems"',
    departures=[
        "`roulette` takes placed exams off the wheel and leaves out exams without a conflict, on which the printed "
        "loop never ends.",
        "As the paper describes it, `roulette` seldom completes a timetable on the Toronto sets, far from the "
        "published rates. `anneal` and `exact` are not in the paper.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`exact` if at most {methods.MOST_EXACT_EXAMS} exams have a conflict, else `anneal`.",
            randomized=True,
        ),
        Method(
            "anneal",
            methods.anneal,
            "Starts as `saturation`, ejecting exams where one fits nowhere. Then simulated annealing on Kempe chains "
            "and swaps of periods, in ever longer cycles. No guarantee.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Exact, by branch and bound in saturation order, with annealing for a timetable to beat. Exponential.",
            randomized=True,
        ),
        _construction("roulette", methods.roulette, "as drawn with chances in proportion to their conflicts"),
        _construction("largest-degree", methods.largest_degree, "by falling number of conflicts"),
        _construction("largest-enrolment", methods.largest_enrolment, "by falling number of students"),
        _construction("saturation", methods.saturation, "with the fewest periods left first"),
    ],
    check=check,
    sample=sample,
    scale=Scale(700, "exams", growth=None),
    practical_size="`anneal` and the constructions a few thousand exams; `exact` about 10.",
)
