"""The optimum in hindsight, and a bound on it."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, Invalid, NoOptions
from spanloom_tasks.online._makespan import MOST_COEFFICIENTS, Jobs, greedy, improve, reaches, whole_bound
from spanloom_tasks.online.hierarchical.model import Instance, Parts, Solution, solution_of, whole_parts


def lower_bound(instance: Instance, context: Context) -> float:
    """The work of the first levels, spread over their machines, is the optimum for splittable jobs."""
    context.require_memory(32.0 * instance.machines, "use fewer machines")
    jobs = instance.jobs
    work = np.cumsum(np.bincount(jobs.level - 1, jobs.size))
    spread = float((work / np.arange(1, len(work) + 1)).max(initial=0))
    return spread if instance.splittable else max(spread, float(jobs.size.max(initial=0)))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    bound, count = lower_bound(instance, context), len(instance.jobs)
    if instance.splittable and bound > 0:
        return Answer(solution_of(instance, _fill(instance, bound), 1.0), bound)
    jobs = Jobs(instance.jobs.size, np.minimum(instance.jobs.level, count), np.zeros(count))
    schedule, bound, finished = greedy(jobs, context), whole_bound(jobs, bound), True
    if not reaches(schedule, bound):
        if jobs.coefficients > MOST_COEFFICIENTS:
            raise Invalid(f"exact is meant for about 60 whole jobs, and cannot take these {count:,}; use auto")
        schedule, bound, finished = improve(jobs, schedule, bound, context.deadline)
    solution = solution_of(instance, whole_parts(instance, schedule.machine), 1.0 if finished else None)
    return Answer(solution, bound, replayable=finished)


def numbered_copies(counts: Ints) -> tuple[Ints, Ints]:
    """Each position as many times as its count says, and which copy of it each is."""
    position = np.repeat(np.arange(len(counts)), counts)
    return position, np.arange(len(position)) - (np.cumsum(counts) - counts)[position]


def _fill(instance: Instance, load: float) -> Parts:
    """Lay the jobs end to end by rising level, and cut the line into lengths of `load`."""
    order = np.argsort(instance.jobs.level, kind="stable")
    size, highest = instance.jobs.size[order], instance.jobs.level[order] - 1
    end = np.cumsum(size)
    begin = np.append(0, end[:-1])
    first = np.minimum(begin // load, highest).astype(np.int64)
    last = np.clip(np.ceil(end / load) - 1, first, highest).astype(np.int64)
    job, piece = numbered_copies(last - first + 1)
    machine = first[job] + piece
    done = np.where(machine == last[job], size[job], np.clip((machine + 1) * load - begin[job], 0, size[job]))
    amount = done - np.where(piece == 0, 0, np.roll(done, 1))
    used = amount > 0
    return Parts(job=order[job[used]], machine=machine[used], amount=amount[used])
