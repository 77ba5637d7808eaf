"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Record, Table, Texts, field, require
from spanloom_tasks.scheduling._jobs import Timeline, amount, limit_totals, require_one_at_a_time, require_timeline


class Jobs(Table):
    duration: Ints = amount("The time that it takes.", minimum=1)
    due: Ints = amount("When it leaves the store. It is tardy if it ends later.")
    size: Ints | None = amount("The room that it takes in the store. By default, its duration.", default=None)
    name: Texts | None = name_column()


class Instance(Record):
    jobs: Jobs = field("The jobs, all ready at time 0.")
    capacity: int = field("The most that the store holds.", minimum=0)

    @property
    def size(self) -> Ints:
        return self.jobs.duration if self.jobs.size is None else self.jobs.size

    def validate(self) -> None:
        limit_totals(self.jobs, "duration", "size")


class Solution(Record):
    start: Ints = field("When each job starts.")
    tardy_count: int | None = field("The number of tardy jobs. If given, it is checked.", default=None)
    makespan: int | None = field("When the last job ends. If given, it is checked.", default=None)
    schedule: Timeline | None = field("The jobs in order of running. If given, it is checked.", default=None)


def check(instance: Instance, solution: Solution) -> int:
    jobs, start = instance.jobs, solution.start
    require(len(start) == len(jobs), "there must be one start for each job")
    end = start + jobs.duration
    require_one_at_a_time(np.zeros_like(start), start, end)
    early = end < jobs.due
    times = np.concatenate([2 * jobs.due[early], 2 * end[early] + 1])  # at one instant, goods leave before others come
    changes = np.concatenate([-instance.size[early], instance.size[early]])
    most = int(changes[np.argsort(times)].cumsum().max(initial=0))
    require(most <= instance.capacity, f"the store holds {most} at one time, which is over its capacity")
    tardy, makespan = int((end > jobs.due).sum()), int(end.max(initial=0))
    require(solution.tardy_count in (None, tardy), f"{tardy} jobs are tardy, not {solution.tardy_count}")
    require(solution.makespan in (None, makespan), f"the makespan is {makespan}, not {solution.makespan}")
    require_timeline(solution.schedule, start, end)
    return tardy * (int(jobs.due.max(initial=0)) + int(jobs.duration.sum()) + 1) + makespan
