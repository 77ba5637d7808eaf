"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Record, Table, Texts, field, require
from spanloom_tasks.scheduling._jobs import Timeline, amount, limit_totals, require_timeline


class Jobs(Table):
    duration: Ints = amount("The least time that it must spend in the machine.")
    due: Ints = amount("It is tardy if it ends after this time.")
    weight: Ints = amount("The cost if it is tardy.")
    name: Texts | None = name_column()


class Instance(Record):
    jobs: Jobs = field("The jobs, all ready at time 0.")

    def validate(self) -> None:
        limit_totals(self.jobs, "duration", "weight")


class Solution(Record):
    batch: Ints = field("Each job's batch number. Batches run in rising order of their numbers.")
    schedule: Timeline | None = field("When each job's batch runs. If given, it is checked.", default=None)


def check(instance: Instance, solution: Solution) -> int:
    jobs = instance.jobs
    require(len(solution.batch) == len(jobs), "there must be one batch number for each job")
    require((solution.batch >= 0).all(), "a batch number is negative")
    numbers, batch = np.unique(solution.batch, return_inverse=True)
    length = np.zeros(len(numbers), np.int64)
    np.maximum.at(length, batch, jobs.duration)
    end = length.cumsum()[batch]
    require_timeline(solution.schedule, end - length[batch], end)
    return int(jobs.weight[end > jobs.due].sum())
