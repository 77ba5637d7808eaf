"""The online rules. Both fill a gap if they can, and differ in the machine that they extend if not."""

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Answer, Context, FloatMatrix, Floats, Ints, Invalid, NoOptions, kernel
from spanloom_tasks.online._lightest import idle_machines, lightest, load_of, set_load
from spanloom_tasks.online._shared import slice_length
from spanloom_tasks.online.release_times.gaps import BEGIN, END, MACHINE, Links, first_fitting, insert, no_gaps, refresh
from spanloom_tasks.online.release_times.model import Instance, Jobs, Solution, solution_of
from spanloom_tasks.online.release_times.offline import lower_bound


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    rule = two_machine if instance.machines == 2 and not _equal_durations(instance.jobs) else list_rule
    return rule(instance, options, context)


def list_rule(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    ratio = 1.5 if _equal_durations(instance.jobs) else 3 - 1 / instance.machines
    machines, starts = _book_all(instance, np.empty(0), context)
    return Answer(solution_of(instance, machines, starts, ratio), lower_bound(instance), solved_by="list")


def two_machine(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.machines != 2:
        raise Invalid(f"two-machine needs exactly 2 machines, not {instance.machines}; use list")
    jobs = instance.jobs
    ceilings = np.maximum(2 * np.maximum.accumulate(jobs.release + jobs.duration), np.cumsum(jobs.duration))
    machines, starts = _book_all(instance, ceilings, context)
    return Answer(solution_of(instance, machines, starts, 2.0), lower_bound(instance), solved_by="two-machine")


def _equal_durations(jobs: Jobs) -> bool:
    return not len(jobs) or bool(jobs.duration.max() <= jobs.duration.min() * (1 + TIE))


def _book_all(instance: Instance, ceilings: Floats, context: Context) -> tuple[Ints, Floats]:
    jobs, count = instance.jobs, len(instance.jobs)
    ends = idle_machines(min(instance.machines, count + 1))
    times, links = no_gaps(count)
    machines, starts, stack = np.empty(count, np.int64), np.empty(count), np.empty(count + 1, np.int64)
    for first, end in slices(count, context, slice_length(500)):
        _book(first, end, jobs.release, jobs.duration, ceilings, ends, times, links, stack, machines, starts)
    return machines, starts


@kernel
def _book(
    first: int,
    end: int,
    release: Floats,
    duration: Floats,
    ceilings: Floats,
    ends: Floats,
    times: FloatMatrix,
    links: Links,
    stack: Ints,
    machines: Ints,
    starts: Floats,
) -> None:
    """Book some jobs. `ceilings` is empty for the list rule, and else twice a bound on the optimum after each job."""
    for job in range(first, end):
        gap = first_fitting(times, links, stack, release[job], duration[job])
        if gap:
            machine, start = links[gap, MACHINE], max(times[gap, BEGIN], release[job])
            idle_from, idle_to = start + duration[job], times[gap, END]
            times[gap, END] = start
            refresh(times, links, gap)
        else:
            if len(ceilings):
                end_0, end_1 = ends[2], ends[3]  # the two leaves
                after_both = release[job] > max(end_0, end_1) * (1 + TIE)
                piles_on = end_0 > end_1 * (1 + TIE) and end_0 + duration[job] <= ceilings[job] * (1 + TIE)
                machine = 0 if after_both or piles_on else 1
            else:
                machine = lightest(ends)
            idle_from = load_of(ends, machine)
            start = idle_to = max(idle_from, release[job])
            set_load(ends, machine, start + duration[job])
        machines[job], starts[job] = machine, start
        if idle_from < idle_to:
            gap = job + 1
            times[gap, BEGIN], times[gap, END], links[gap, MACHINE] = idle_from, idle_to, machine
            insert(times, links, gap)
