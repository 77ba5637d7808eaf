"""The methods."""

from bisect import bisect_left

import numpy as np

from spanloom_tasks.core import Answer, Context, Infeasible, Ints, Invalid, NoOptions, OutOfTime, Sense
from spanloom_tasks.scheduling._balance import Balance
from spanloom_tasks.scheduling._best import Best, fixed_chance, refusing
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.availability import packing
from spanloom_tasks.scheduling.availability.calendar import Calendar
from spanloom_tasks.scheduling.availability.merging import Merging
from spanloom_tasks.scheduling.availability.model import Instance, Solution

FEW_JOBS = 12
"""Up to here the exact test is quicker than a search."""


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(Calendar(instance), context, context.rng, brief=True)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(Calendar(instance), context, fixed_chance(), brief=False)


def longest_first(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    calendar = Calendar(instance)
    bound = calendar.bound()
    return Answer(calendar.solution(calendar.longest_first(context)), bound)


def merge_prune(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    calendar = Calendar(instance)
    bound = calendar.bound()
    with refusing("raise epsilon or use auto"):
        machine = Merging(calendar, options.epsilon, context).shortest()
    return Answer(calendar.solution(machine), bound)


def subset_sum(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    calendar = Calendar(instance)
    if calendar.downtime.all():
        raise Invalid("subset-sum needs a machine with no downtime; use merge-prune or auto")
    duration, always_up = calendar.duration, calendar.downtime.argmin()
    spare = options.epsilon * calendar.total / calendar.machine_count
    best = Best(Sense.MINIMIZE, calendar.makespan, np.full(len(duration), always_up), calendar.bound())

    def passes(machine: Ints) -> bool:
        best.offer(np.where(machine < 0, always_up, machine))
        return bool(duration[machine < 0].sum() <= spare)

    def passes_by_best_fit(time: int) -> bool:
        context.check_time()
        return passes(packing.best_fit(duration, calendar.rooms(time), context))

    with refusing("raise epsilon or use auto"):
        passing = bisect_left(range(calendar.total), True, best.bound, key=passes_by_best_fit)
        while best.bound < passing and best.value > (1 + options.epsilon) * best.bound:
            time = (best.bound + passing) // 2
            machine = packing.by_model(duration, calendar.rooms(time), context, False, spare)
            if machine is not None and passes(machine):
                passing = time
            else:
                best.tighten(time + 1)
    return best.answer(calendar.solution(best.choice))


def _optimize(calendar: Calendar, context: Context, rng: np.random.Generator, brief: bool) -> Answer[Solution]:
    bound = calendar.bound()
    best = Best(Sense.MINIMIZE, calendar.makespan, calendar.longest_first(context), bound)
    if len(calendar.duration) <= FEW_JOBS or _rebalance(calendar, best, context, rng) or not brief:
        with best.trying():
            best.bisect(lambda time: packing.pack_all(calendar.duration, calendar.rooms(time), context, brief))
    if best.bound > calendar.horizon:
        raise Infeasible("the jobs cannot be shared so that they fit before the machines stop for good")
    if best.value > calendar.horizon and not best.replayable:
        raise OutOfTime("the time limit passed before the jobs were fitted in ahead of the machines' last stops")
    return best.answer(calendar.solution(best.choice))


def _rebalance(calendar: Calendar, best: Best, context: Context, rng: np.random.Generator) -> bool:
    """Bisect on the makespan by local search, from the bound up. False if the rounds ran out."""
    time = low = best.bound
    while time < best.value:
        balance = Balance(calendar.duration, best.choice, calendar.rooms(time))
        settled = balance.lower(context, rng)
        best.offer(balance.machine)
        context.report(best.value)
        if not settled:
            return False
        low = time + 1 if best.value > time else low
        time = (low + best.value + 1) // 2 if best.value - low > 1 else low
    return True
