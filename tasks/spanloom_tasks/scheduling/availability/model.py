"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Invalid, Record, Role, Table, Texts, field, require
from spanloom_tasks.scheduling._jobs import amount, limit_totals, require_one_at_a_time

NEVER = 2**62


class Jobs(Table):
    duration: Ints = amount("The up time that it needs.")
    name: Texts | None = name_column()


class Downtimes(Table):
    machine: Ints = field("The machine, from 0.", minimum=0, role=Role.MACHINE)
    start: Ints = amount("When it stops.", role=Role.START)
    end: Ints = amount("When it is up again. Null if it never is.", null=NEVER, role=Role.FINISH)


class Instance(Record):
    jobs: Jobs = field("The jobs, all ready at time 0.")
    machine_count: int = field("The number of identical machines.", minimum=1, maximum=1_000_000)
    downtimes: Downtimes = field("The planned stops, in any order. They may overlap.", default=())

    def validate(self) -> None:
        limit_totals(self.jobs, "duration")
        machine, start, end = self.downtimes.machine, self.downtimes.start, self.downtimes.end
        for row in np.flatnonzero(machine >= self.machine_count)[:1]:
            raise Invalid(f"downtimes, row {row}: machine {machine[row]} is outside 0 to {self.machine_count - 1}")
        for row in np.flatnonzero(end < start)[:1]:
            raise Invalid(f"downtimes, row {row}: it ends at {end[row]}, before it starts at {start[row]}")


class Stretches(Table):
    job: Ints = field("The job's row.", row_of="jobs")
    machine: Ints = field("Its machine.", role=Role.MACHINE)
    start: Ints = field("When it starts or resumes.", role=Role.START)
    finish: Ints = field("When it ends or pauses.", role=Role.FINISH)


class Solution(Record):
    machine: Ints = field("Each job's machine, from 0.")
    finish: Ints | None = field("When each machine is done. If given, it is checked.", default=None)
    schedule: Stretches | None = field("Each unbroken stretch of work on a job. If given, it is checked.", default=None)


def check(instance: Instance, solution: Solution) -> int:
    machine, stops = solution.machine, instance.downtimes
    require(len(machine) == len(instance.jobs), "there must be one machine for each job")
    require(((machine >= 0) & (machine < instance.machine_count)).all(), "a job's machine does not exist")
    finish, down_until = np.zeros(instance.machine_count, np.int64), [0] * instance.machine_count
    np.add.at(finish, machine, instance.jobs.duration)
    for start, end, stopped in sorted(
        zip(stops.start.tolist(), stops.end.tolist(), stops.machine.tolist(), strict=True)
    ):
        if start < finish[stopped] and end > down_until[stopped]:
            require(end != NEVER, f"machine {stopped} stops for good before its jobs are done")
            finish[stopped] += end - max(start, down_until[stopped])
            down_until[stopped] = end
    require(solution.finish is None or np.array_equal(solution.finish, finish), "a machine's finish is wrong")
    if solution.schedule is not None:
        _check_stretches(instance, solution.schedule, machine, finish)
    return int(finish.max())


def _check_stretches(instance: Instance, work: Stretches, machine: Ints, finish: Ints) -> None:
    require(np.array_equal(work.machine, machine[work.job]), "the schedule has a job on another machine")
    require(((work.start < work.finish) & (work.finish <= finish[work.machine])).all(), "a stretch is empty or late")
    require_one_at_a_time(work.machine, work.start, work.finish)
    done = np.bincount(work.job, work.finish - work.start, len(machine))
    require(np.array_equal(done, instance.jobs.duration), "a job's stretches do not add up to its duration")
    stops = instance.downtimes
    times = np.concatenate([work.start, work.finish, stops.start, stops.end])
    machines = np.concatenate([work.machine, work.machine, stops.machine, stops.machine])
    order, counts = np.lexsort((times, machines)), [len(work), len(work), len(stops), len(stops)]
    busy, down = (np.repeat(change, counts)[order].cumsum()[:-1] > 0 for change in ([1, -1, 0, 0], [0, 0, 1, -1]))
    require(not (busy & down & (np.diff(times[order]) > 0)).any(), "a job runs while its machine is down")
