"""The data and the checker."""

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.algorithms.ties import TIE, agree
from spanloom_tasks.core import Floats, Ints, Invalid, Record, Role, Table, Texts, field, require
from spanloom_tasks.online._shared import LARGEST_SUM, ratio_field


class Jobs(Table):
    size: Floats = field("The work that it brings.", minimum=0)
    level: Ints = field("How many machines it may use, counting from machine 0.", minimum=1)
    name: Texts | None = name_column()


class Instance(Record):
    machines: int = field("How many equally fast machines there are. Machine 0 can do every job.", minimum=1)
    splittable: bool = field("Whether a job may be divided among its machines.", default=False)
    jobs: Jobs = field("The jobs, in order of arrival.")

    def validate(self) -> None:
        require_summable(self.jobs.size, "sizes", LARGEST_SUM)
        if (over := self.jobs.level > self.machines).any():
            row = int(over.argmax())
            raise Invalid(
                f"jobs, row {row}, column level: {self.jobs.level[row]} is above the {self.machines} machines"
            )


class Parts(Table):
    job: Ints = field("The job.", row_of="jobs")
    machine: Ints = field("The machine, from 0.", role=Role.MACHINE)
    amount: Floats = field("How much of the job's size it does.")


class Solution(Record):
    parts: Parts = field("Who does what: one row for each job, unless jobs are splittable.")
    loads: Floats = field("Each machine's total.")
    ratio: float | None = ratio_field()


def solution_of(instance: Instance, parts: Parts, ratio: float | None) -> Solution:
    loads = np.zeros(instance.machines)
    np.add.at(loads, parts.machine, parts.amount)
    return Solution(parts=parts, loads=loads, ratio=ratio)


def whole_parts(instance: Instance, machines: Ints) -> Parts:
    return Parts(job=np.arange(len(machines)), machine=machines, amount=instance.jobs.size)


def check(instance: Instance, solution: Solution) -> float:
    jobs, parts = instance.jobs, solution.parts
    require(((parts.machine >= 0) & (parts.machine < jobs.level[parts.job])).all(), "a job's level forbids its machine")
    require((parts.amount >= 0).all(), "an amount is negative")
    if not instance.splittable:
        require((np.bincount(parts.job, minlength=len(jobs)) == 1).all(), "each job must have exactly one part")
    require(agree(np.bincount(parts.job, parts.amount, len(jobs)), jobs.size, TIE), "a job's parts do not add up to it")
    require(len(solution.loads) == instance.machines, "there must be a load for each machine")
    loads = np.bincount(parts.machine, parts.amount, instance.machines)
    require(agree(solution.loads, loads), "a load is not the sum of the machine's parts")
    return float(loads.max())
