"""The optimum in hindsight, and a bound on it."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.online._makespan import MOST_COEFFICIENTS, Jobs, greedy, improve, reaches, whole_bound
from spanloom_tasks.online.release_times.model import Instance, Solution, solution_of


def lower_bound(instance: Instance) -> float:
    """The jobs released from any time on must be shared out after it, by their durations and by their number.

    With equal durations this is the optimum.
    """
    order = np.argsort(-instance.jobs.release)
    release, duration = instance.jobs.release[order], instance.jobs.duration[order]
    most_on_one = np.arange(len(order)) // instance.machines + 1
    shared = np.maximum(np.cumsum(duration) / instance.machines, most_on_one * np.minimum.accumulate(duration))
    return float((release + np.maximum(duration, shared)).max(initial=0))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    count = len(instance.jobs)
    jobs = Jobs(instance.jobs.duration, np.full(count, min(instance.machines, count)), instance.jobs.release)
    schedule, bound, finished = greedy(jobs, context), whole_bound(jobs, lower_bound(instance)), True
    if not reaches(schedule, bound):
        if jobs.coefficients > MOST_COEFFICIENTS:
            raise Invalid(f"exact is meant for about 40 jobs, and cannot take these {count:,}; use list")
        schedule, bound, finished = improve(jobs, schedule, bound, context.deadline)
    solution = solution_of(instance, schedule.machine, schedule.start, 1.0 if finished else None)
    return Answer(solution, bound, replayable=finished)
