"""The data and the checker."""

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.algorithms.ties import agree
from spanloom_tasks.core import Floats, Ints, Record, Role, Table, Texts, field, require
from spanloom_tasks.online._shared import LARGEST_SUM, ratio_field


class Jobs(Table):
    release: Floats = field("Its earliest start.", minimum=0)
    duration: Floats = field("How long it runs.", above=0)
    name: Texts | None = name_column()


class Instance(Record):
    machines: int = field("How many identical machines there are.", minimum=1)
    jobs: Jobs = field("The bookings, in the order that they are made.")

    def validate(self) -> None:
        require_summable(self.jobs.release, "releases", LARGEST_SUM)
        require_summable(self.jobs.duration, "durations", LARGEST_SUM)


class Slots(Table):
    job: Ints = field("The job.", row_of="jobs")
    machine: Ints = field("Its machine.", role=Role.MACHINE)
    start: Floats = field("When it starts.", role=Role.START)
    finish: Floats = field("When it ends.", role=Role.FINISH)


class Solution(Record):
    assignment: Ints = field("For each job, its machine, from 0.")
    starts: Floats = field("For each job, its start.")
    ratio: float | None = ratio_field()
    schedule: Slots | None = field("The same as a table, a row for each job, for exports and charts.", default=None)


def solution_of(instance: Instance, machines: Ints, starts: Floats, ratio: float | None) -> Solution:
    slots = Slots(job=np.arange(len(starts)), machine=machines, start=starts, finish=starts + instance.jobs.duration)
    return Solution(assignment=machines, starts=starts, ratio=ratio, schedule=slots)


def check(instance: Instance, solution: Solution) -> float:
    jobs, machine, start = instance.jobs, solution.assignment, solution.starts
    require(len(machine) == len(start) == len(jobs), "there must be a machine and a start for each job")
    require(((machine >= 0) & (machine < instance.machines)).all(), "a job is on a machine that does not exist")
    require((start >= jobs.release).all(), "a job starts before its release")
    finish = start + jobs.duration
    order = np.lexsort((finish, start, machine))
    earlier, later = order[:-1], order[1:]
    rounding = np.minimum(2e-9 * finish, 2e-6 * jobs.duration) + np.spacing(finish)
    overlap = (machine[earlier] == machine[later]) & ((finish - rounding)[earlier] > start[later])
    require(not overlap.any(), "two jobs overlap on a machine")
    if (slots := solution.schedule) is not None:
        columns = (slots.job, np.arange(len(jobs))), (slots.machine, machine), (slots.start, start)
        same = all(np.array_equal(*pair) for pair in columns) and agree(slots.finish, finish, 1e-12)
        require(same, "the schedule table differs from the assignment and starts")
    return float(finish.max(initial=0))
