"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Record, Table, Texts, field, require
from spanloom_tasks.scheduling._jobs import Schedule, amount, checked_ends, limit_totals


class Jobs(Table):
    duration: Ints = amount("The time that it takes.")
    penalty: Ints = amount("The cost of rejecting it.")
    release: Ints = amount("The first time at which it may start.", default=0)
    name: Texts | None = name_column()


class Instance(Record):
    jobs: Jobs = field("The jobs to run or to reject.")
    budget: int = field("The most that the penalties may add up to.", minimum=0)
    machine_count: int = field("The number of identical machines.", default=1, minimum=1)

    def validate(self) -> None:
        limit_totals(self.jobs, "duration", "penalty")


class Solution(Record):
    schedule: Schedule = field("The accepted jobs.")
    rejected: Ints = field("The rows of the other jobs.", row_of="jobs")


def check(instance: Instance, solution: Solution) -> int:
    jobs, schedule = instance.jobs, solution.schedule
    listed = np.bincount(np.concatenate([schedule.job, solution.rejected]), minlength=len(jobs))
    require((listed == 1).all(), "each job must be either scheduled or rejected, once")
    spent = int(jobs.penalty[solution.rejected].sum())
    require(spent <= instance.budget, f"the penalties add up to {spent}, which is over the budget")
    require((schedule.start >= jobs.release[schedule.job]).all(), "a job starts before its release")
    return int(checked_ends(schedule, jobs.duration, instance.machine_count).max(initial=0))
