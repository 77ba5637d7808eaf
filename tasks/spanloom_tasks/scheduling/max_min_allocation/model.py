"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Invalid, Record, Role, Table, Texts, field, require
from spanloom_tasks.scheduling._jobs import Schedule, amount, checked_ends, limit_totals


class Jobs(Table):
    duration: Ints = amount("The load that it brings: its time, or its value.")
    level: Ints = field("The highest level of machine that it may go to.", minimum=0)
    name: Texts | None = name_column()


class Machines(Table):
    level: Ints = field("It takes only jobs of at least this level.", minimum=0)
    name: Texts | None = name_column()


class Instance(Record):
    jobs: Jobs = field("The work or goods to share.")
    machines: Machines = field("Those who receive them.")

    def validate(self) -> None:
        limit_totals(self.jobs, "duration")
        if not len(self.machines):
            raise Invalid("machines has no rows; there must be at least one machine")


class Placements(Schedule):
    machine: Ints = field("Its machine's row.", row_of="machines", role=Role.MACHINE)


class Solution(Record):
    machine: Ints = field("The row of each job's machine.", row_of="machines")
    schedule: Placements | None = field("Each machine's jobs back to back. If given, it is checked.", default=None)


def check(instance: Instance, solution: Solution) -> int:
    jobs, machine = instance.jobs, solution.machine
    require(len(machine) == len(jobs), "there must be one machine for each job")
    require((instance.machines.level[machine] <= jobs.level).all(), "a job is on a machine above its level")
    if (schedule := solution.schedule) is not None:
        checked_ends(schedule, jobs.duration, len(instance.machines))
        agrees = len(schedule) == len(jobs) and np.array_equal(schedule.machine, machine[schedule.job])
        require(agrees, "the schedule must list each job on its machine")
    load = np.zeros(len(instance.machines), np.int64)
    np.add.at(load, machine, jobs.duration)
    return int(load.min())
