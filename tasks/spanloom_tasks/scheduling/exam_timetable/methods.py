"""The four constructions, annealing and the exact search."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.core import Answer, Context, Infeasible, Ints, NoOptions, NotFound, Record, field
from spanloom_tasks.scheduling.exam_timetable.annealing import Annealing
from spanloom_tasks.scheduling.exam_timetable.branching import Branching
from spanloom_tasks.scheduling.exam_timetable.building import Builder, Draft, empty_draft, falling, total_cost
from spanloom_tasks.scheduling.exam_timetable.conflicts import School
from spanloom_tasks.scheduling.exam_timetable.model import Instance, Solution, Timetable

MOST_EXACT_EXAMS = 14
WARM_UP_ROUNDS = 6
"""The annealing that gives the exact search a timetable to beat."""
TIMETABLES_A_ROUND = 1000
"""On a tiny instance annealing ends after a round, of some 50,000 moves, for every so many timetables."""


class Attempts(Record):
    attempts: int = field("How many timetables to try to build.", default=100, minimum=1)


@dataclass(frozen=True)
class Construction:
    """The best of several attempts. After the first, each is a round."""

    order: Callable[[School, np.random.Generator], Ints]
    by_saturation: bool = False

    def __call__(self, instance: Instance, options: Attempts, context: Context) -> Answer[Solution]:
        school = School(instance, context)
        best, least, tried = None, math.inf, 0
        while tried < options.attempts and least > school.floor and (not tried or context.next_round()):
            tried += 1
            draft = empty_draft(school, self.order(school, context.rng), by_saturation=self.by_saturation)
            builder = Builder(school, draft, context, ejecting=False)
            while not (builder.complete or builder.stuck):
                if best is None:
                    context.check_time()
                elif not context.next_round():
                    break
                builder.advance()
            if builder.complete and (cost := total_cost(draft)) < least:
                best, least = draft.period, cost
        if best is None:
            school.require_no_large_clique(context)
            raise NotFound(f"none of {tried} attempts avoided a clash, which proves nothing; use anneal")
        return _answer(school, best, school.floor)


def _spun(school: School, rng: np.random.Generator) -> Ints:
    """Sorting by exponential waiting times is the same as spinning the wheel again for each exam."""
    return np.argsort(rng.exponential(size=len(school)) / school.degree, kind="stable")


roulette = Construction(_spun)
largest_degree = Construction(lambda school, rng: falling(school.degree, rng))
largest_enrolment = Construction(lambda school, rng: falling(school.enrolment, rng))
saturation = Construction(largest_degree.order, by_saturation=True)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    school = School(instance, context)
    return _exact(school, context) if len(school) <= MOST_EXACT_EXAMS else _anneal(school, context)


def anneal(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _anneal(School(instance, context), context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _exact(School(instance, context), context)


def _anneal(school: School, context: Context) -> Answer[Solution]:
    search = Annealing(school, _first_timetable(school, context), context)
    last_round = context.rounds + WARM_UP_ROUNDS + school.periods ** min(len(school), 64) // TIMETABLES_A_ROUND
    while search.cost > school.floor and context.rounds < last_round and context.next_round():
        search.advance()
    return _answer(school, search.best, school.floor, "anneal")


def _exact(school: School, context: Context) -> Answer[Solution]:
    """Annealing keeps one round in eight, as a better timetable both prunes more and is the answer if time runs out."""
    search, tree = Annealing(school, _first_timetable(school, context), context), Branching(school, costs=True)
    while search.cost > school.floor and not tree.exhausted and context.next_round():
        if context.rounds <= WARM_UP_ROUNDS or context.rounds % 8 == 0:
            search.advance()
        elif (cost := tree.advance(search.cost)) is not None:
            search.offer(tree.draft.period, cost)
    return _answer(school, search.best, search.cost if tree.exhausted else school.floor, "exact")


def _first_timetable(school: School, context: Context) -> Draft:
    """Saturation order with ejections. If that takes long, an exhaustive search runs beside it."""
    draft = empty_draft(school, falling(school.degree, context.rng), by_saturation=True)
    builder, tree = Builder(school, draft, context, ejecting=True), None
    while not builder.complete:
        if builder.steps <= len(school):
            context.check_time()
        elif not context.next_round():
            raise NotFound("found no timetable without a clash, which proves nothing; allow more periods or more time")
        elif tree is None:
            school.require_no_large_clique(context)
            tree = Branching(school, costs=False)
        elif context.rounds % 4 == 0:
            if tree.advance() is not None:
                return tree.draft
            if tree.exhausted:
                raise Infeasible(f"every timetable of {school.periods} periods has a clash")
        builder.advance()
    return draft


def _answer(school: School, chosen: Ints, bound: int, solved_by: str | None = None) -> Answer[Solution]:
    """Exams without a conflict take the periods in turn."""
    period, names = np.arange(school.instance.exam_count) % school.instance.period_count, school.instance.exam_names
    period[school.exams] = chosen
    order = np.argsort(period, kind="stable")
    timetable = Timetable(period=period[order], exam=order, name=None if names is None else names[order])
    return Answer(Solution(period=period, timetable=timetable), bound / school.student_count, solved_by=solved_by)
