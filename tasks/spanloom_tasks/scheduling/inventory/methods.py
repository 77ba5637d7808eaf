"""The methods."""

from contextlib import suppress

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions, Sense
from spanloom_tasks.scheduling._best import AUTO_WORK, Allowance, Best, Overgrown, fixed_chance
from spanloom_tasks.scheduling.inventory.insertion import improve
from spanloom_tasks.scheduling.inventory.line import Line
from spanloom_tasks.scheduling.inventory.model import Instance, Solution
from spanloom_tasks.scheduling.inventory.on_time import OnTime
from spanloom_tasks.scheduling.inventory.subsets import MOST_JOBS, prove


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(Line(instance), context, context.rng)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.jobs) > MOST_JOBS:
        raise Invalid(f"exact takes at most {MOST_JOBS} jobs, not {len(instance.jobs)}; use auto")
    return _optimize(Line(instance), context, fixed_chance(), always_prove=True)


def due_order(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    line = Line(instance)
    order = np.arange(len(line))
    return Answer(line.solution(order, line.ends(order)), line.bound(line.fewest_tardy(context).sum()))


def pivot(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    line = Line(instance)
    order, ends, bound = np.arange(len(line)), line.pivot_ends(), line.bound(line.fewest_tardy(context).sum())
    if ends is None:
        return Answer(line.solution(order, line.ends(order)), bound, solved_by="due-order")
    return Answer(line.solution(order, ends), bound)


def _optimize(line: Line, context: Context, rng: np.random.Generator, always_prove: bool = False) -> Answer[Solution]:
    best = Best(Sense.MINIMIZE, line.cost, np.arange(len(line)), line.least_makespan)
    with best.trying():
        tardy = line.fewest_tardy(context)
        best.tighten(line.bound(tardy.sum()))
        best.offer(np.argsort(tardy, kind="stable"))
        if not best.proven:
            best.offer(line.dropping_order(context))
        if not best.proven and len(line) > MOST_JOBS:
            on_time = OnTime(line)
            with suppress(Overgrown):
                best.tighten(line.bound(len(line) - on_time.most(Allowance(context, AUTO_WORK))))
                best.offer(on_time.order(Allowance(context, AUTO_WORK)))
        if (improve(line, best, context, rng) or always_prove) and not best.proven:
            prove(line, best, context)
    return best.answer(line.solution(best.choice, line.ends(best.choice)))
