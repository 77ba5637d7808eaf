"""The methods. Each dynamic program starts from a local search, and keeps only states that may beat it."""

from dataclasses import replace

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.scheduling._best import AUTO_WORK, Allowance, Best, fixed_chance, refusing
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.rejection.backlog import Backlog
from spanloom_tasks.scheduling.rejection.model import Instance, Solution
from spanloom_tasks.scheduling.rejection.states import Search, solve_model
from spanloom_tasks.scheduling.rejection.swaps import improve

AUTO_EPSILON = 0.1
ADVICE = "raise epsilon or use auto"


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    backlog = Backlog.of(instance)
    best = _start(backlog, context)
    if improve(backlog, best, context, context.rng):
        machines = backlog.machine_count
        with best.trying():
            search(backlog, best, Allowance(context, 3 * AUTO_WORK if machines == 1 else AUTO_WORK / 2))
        if machines <= 2 and best.value > (1 + AUTO_EPSILON) * best.bound:
            with best.trying():
                search(backlog, best, Allowance(context, AUTO_WORK), AUTO_EPSILON)
        if not best.proven:
            with best.trying():
                solve_model(backlog, best, context, brief=True)
    return best.answer(backlog.solution(best.choice))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    backlog = Backlog.of(instance)
    best = _searched_start(backlog, context)
    with best.trying():
        search(backlog, best, Allowance(context) if backlog.machine_count <= 3 else Allowance(context, AUTO_WORK / 2))
    if not best.proven:
        with best.trying():
            solve_model(backlog, best, context, brief=False)
    return best.answer(backlog.solution(best.choice))


def fptas_trim(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    backlog = Backlog.of(instance)
    with refusing(ADVICE):
        best = _searched_start(backlog, context)
        search(backlog, best, Allowance(context), options.epsilon)
    return best.answer(backlog.solution(best.choice))


def fptas_release(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    if instance.machine_count > 1:
        raise Invalid("fptas-release is for one machine; use fptas-trim")
    return fptas_trim(instance, options, context)


def fptas_scale(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    if instance.jobs.release.any():
        raise Invalid("fptas-scale needs every release to be 0; use fptas-trim")
    backlog = Backlog.of(instance)
    with refusing(ADVICE):
        best = _searched_start(backlog, context)
        guess_longest(backlog, best, options.epsilon, context)
    return best.answer(backlog.solution(best.choice))


def _start(backlog: Backlog, context: Context) -> Best:
    best = backlog.first_choice(context)
    if not best.proven and backlog.release.any():
        with best.trying():
            backlog.relax(best, Allowance(context, AUTO_WORK), context)
    return best


def _searched_start(backlog: Backlog, context: Context) -> Best:
    best = _start(backlog, context)
    improve(backlog, best, context, fixed_chance())
    return best


def search(backlog: Backlog, best: Best, allowance: Allowance, epsilon: float = 0) -> None:
    """Bring the best choice within 1 + epsilon of the optimum."""
    if not best.proven:
        best.offer(Search(backlog, best.value - 1, allowance).shortest(epsilon / (2 * len(backlog))))
        best.tighten(best.value / (1 + epsilon))


def guess_longest(backlog: Backlog, best: Best, epsilon: float, context: Context) -> None:
    """For each guess of the longest accepted job, reject the longer ones, and solve the rest rounded down."""
    if backlog.worth[backlog.duration > 0].sum() <= backlog.budget:
        best.offer(np.where(backlog.duration > 0, -1, 0))
    for longest in np.unique(backlog.duration[backlog.duration > 0]).tolist():
        if best.proven or longest >= best.value:
            break
        context.check_time()
        jobs = np.flatnonzero(backlog.duration <= longest)
        budget = backlog.budget - int(backlog.worth[backlog.duration > longest].sum())
        if budget < 0:
            continue
        unit = max(1, epsilon * longest / (len(backlog) + 1))
        duration = (backlog.duration[jobs] / unit).astype(np.int64)
        rounded = replace(
            backlog, row=jobs, duration=duration, earliest=duration, worth=backlog.worth[jobs], budget=budget
        )
        if rounded.bound() * unit >= best.value:
            continue
        guess = _searched_start(rounded, context)
        search(rounded, guess, Allowance(context))
        machine = np.full(len(backlog), -1)
        machine[jobs] = guess.choice
        best.offer(machine)
        best.replayable &= guess.replayable
    best.tighten(best.value / (1 + epsilon))
