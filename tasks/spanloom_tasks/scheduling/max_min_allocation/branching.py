"""A depth-first search over the assignments that bring every machine up to a target."""

import numpy as np

from spanloom_tasks.core import Context, Flags, Ints, inner, kernel
from spanloom_tasks.scheduling.max_min_allocation.pool import Pool

SLICE_WORK = 2_000_000


def by_branching(pool: Pool, target: int, context: Context) -> Ints | None:
    order, count = np.lexsort((-pool.home, -pool.duration)), pool.machine_count
    duration, home, machine = pool.duration[order], pool.home[order], np.full(len(order), -1)
    lacking, supply = np.full(count, target), np.diff(pool.supply(), prepend=0)
    like_previous = np.bincount(home, minlength=count) == 0
    job, done = 0, False
    while job >= 0 and not done:
        context.check_time()
        job, done = _branch(job, duration, home, like_previous, machine, lacking, supply, SLICE_WORK // count + 1)
    choice = np.empty_like(machine)
    choice[order] = np.where(machine == count, -1, machine)
    return choice if done else None


@kernel
def _branch(
    job: int, duration: Ints, home: Ints, like_previous: Flags, machine: Ints, lacking: Ints, supply: Ints, steps: int
) -> tuple[int, bool]:
    """Place jobs, longest first, on machines that still lack load. One past the last machine stands for unused.

    Of assignments that differ only among equal jobs or alike machines, just the first is tried. The shortest jobs are
    all equal, so for them the first machine in need is as good as any.
    """
    count = len(lacking)
    for _ in range(steps):
        if job < 0:
            break
        if job == len(machine) or machine[job] < 0:
            needed, possible = _outlook(lacking, supply)
            if not needed:
                return job, True
            if not possible:
                job -= 1
                continue
            supply[home[job]] -= duration[job]
            twin = job > 0 and duration[job] == duration[job - 1] and home[job] == home[job - 1]
            number = machine[job - 1] if twin else home[job]
        else:
            if machine[job] < count:
                lacking[machine[job]] += duration[job]
            number = count + 1 if duration[job] == duration[-1] else machine[job] + 1
        while number < count and (
            lacking[number] <= 0 or (like_previous[number] and lacking[number] == lacking[number - 1])
        ):
            number += 1
        if number > count or (number == count and machine[job] >= 0):
            supply[home[job]] += duration[job]
            machine[job], job = -1, job - 1
            continue
        if number < count:
            lacking[number] -= duration[job]
        machine[job], job = number, job + 1
    return job, False


@inner
def _outlook(lacking: Ints, supply: Ints) -> tuple[bool, bool]:
    """Whether any machine lacks load, and whether the jobs left could make it up if they were fluid."""
    needed, spare = False, 0
    for number in range(len(lacking)):
        needed |= lacking[number] > 0
        spare += supply[number] - max(lacking[number], 0)
        if spare < 0:
            return True, False
    return needed, True
