"""Offline scheduling of whole jobs for the least makespan, with releases and with levels that limit the machines."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.ties import TIE, settled_bound
from spanloom_tasks.core import Context, Deadline, Floats, Ints
from spanloom_tasks.online._shared import slice_length

MOST_COEFFICIENTS = 200_000
"""Past this size HiGHS neither proves anything nor keeps a time limit."""


class Jobs(NamedTuple):
    size: Floats
    level: Ints
    """A job may use the machines numbered below this."""
    release: Floats

    @property
    def coefficients(self) -> float:
        """The size of the integer program."""
        return float(self.level @ (2.0 + np.unique(self.release, return_inverse=True)[1]))


class Schedule(NamedTuple):
    machine: Ints
    start: Floats
    makespan: float


class Improved(NamedTuple):
    schedule: Schedule
    bound: float
    finished: bool


def greedy(jobs: Jobs, context: Context) -> Schedule:
    """By rising level, then release, then largest first: each job on the allowed machine that is free first."""
    order = np.lexsort((-jobs.size, jobs.release, jobs.level))
    machines, starts = np.zeros(len(order), np.int64), np.zeros(len(order))
    ends: list[tuple[float, int]] = []
    for first, end in slices(len(order), context, slice_length(200)):
        rows = order[first:end]
        for job, size, level, release in zip(rows.tolist(), *(column[rows].tolist() for column in jobs), strict=True):
            free, machine = (0.0, len(ends)) if len(ends) < level else heapq.heappop(ends)
            machines[job], starts[job] = machine, max(free, release)
            heapq.heappush(ends, (max(free, release) + size, machine))
    return Schedule(machines, starts, float((starts + jobs.size).max(initial=0)))


def reaches(schedule: Schedule, bound: float) -> bool:
    return schedule.makespan <= bound * (1 + TIE)


def whole_bound(jobs: Jobs, bound: float) -> float:
    """The bound, rounded up if every schedule worth having ends at a whole time."""
    return max(bound, math.ceil(bound * (1 - TIE))) if all_whole(jobs.size, jobs.release) else bound


def improve(jobs: Jobs, known: Schedule, bound: float, deadline: Deadline, gap: float = 0.0) -> Improved:
    """Solve the assignment program from a known schedule, until the relative `gap` or the deadline.

    A machine does best to run its jobs in release order. It then ends at the largest sum of a release and the sizes
    of its jobs that are released no earlier.
    """
    origin = float(jobs.release.min())
    whole = all_whole(jobs.size, jobs.release) and known.makespan - origin <= 1e6
    unit = 1.0 if whole else (known.makespan - origin) / 1e4
    offsets = np.cumsum(jobs.level) - jobs.level
    job = np.repeat(np.arange(len(jobs.size)), jobs.level)
    machine = np.arange(len(job)) - offsets[job]
    releases = np.unique(jobs.release)
    count = int(jobs.level.max()) * len(releases)

    model = Model(mip_rel_gap=gap)
    chosen = model.variables(len(job), upper=1, integer=True)
    makespan = model.variables(1, cost=1, lower=(bound - origin) / unit, integer=whole)
    model.rows(len(jobs.size), (job, chosen, 1), lower=1, upper=1)
    choice, release = np.nonzero(jobs.release[job, None] >= releases)
    model.rows(
        count,
        (machine[choice] * len(releases) + release, chosen[choice], jobs.size[job[choice]] / unit),
        (np.arange(count), makespan, -1),
        upper=np.resize((origin - releases) / unit, count),
    )
    start = np.append(machine == known.machine[job], (known.makespan - origin) / unit)
    solved = model.solve(deadline, start)

    best = known
    if solved.values is not None:
        found = _in_release_order(jobs, machine[solved.values[chosen] > 0.5])
        best = found if found.makespan < known.makespan else known
    proven = origin + settled_bound(solved.bound * unit, best.makespan - origin)
    return Improved(best, max(bound, proven), solved.finished)


def _in_release_order(jobs: Jobs, machines: Ints) -> Schedule:
    starts, ends = np.zeros(len(machines)), np.zeros(machines.max() + 1)
    for job in np.argsort(jobs.release, kind="stable"):
        starts[job] = max(ends[machines[job]], jobs.release[job])
        ends[machines[job]] = starts[job] + jobs.size[job]
    return Schedule(machines, starts, float(ends.max()))
