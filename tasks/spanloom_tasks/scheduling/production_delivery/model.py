"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Invalid, Record, Table, Texts, field, require
from spanloom_tasks.scheduling._jobs import Schedule, amount, checked_ends, limit_totals


class Windows(Table):
    open: Ints = amount("The first time at which a job may end for this pickup.")
    close: Ints = amount("The last such time.")


class Jobs(Table):
    duration: Ints = amount("The time that it takes.", minimum=1)
    window: Ints = field("The window in which it must end.", row_of="windows")
    profit: Ints | None = amount("What it earns. By default, its duration.", default=None)
    name: Texts | None = name_column()


class Instance(Record):
    windows: Windows = field("The pickups, in order of time. Each opens after the one before has closed.")
    jobs: Jobs = field("The orders on offer.")
    machine_count: int = field("The number of identical machines.", default=1, minimum=1)

    @property
    def profit(self) -> Ints:
        return self.jobs.duration if self.jobs.profit is None else self.jobs.profit

    def validate(self) -> None:
        limit_totals(self.jobs, "duration", "profit")
        opens, closes = self.windows.open, self.windows.close
        for row in np.flatnonzero(closes < opens)[:1]:
            raise Invalid(f"windows, row {row}: it closes at {closes[row]}, before it opens at {opens[row]}")
        for row in np.flatnonzero(opens[1:] <= closes[:-1])[:1]:
            raise Invalid(f"windows, row {row + 1}: it must open after the row before closes at {closes[row]}")


class Solution(Record):
    schedule: Schedule = field("The jobs that are made.")


def check(instance: Instance, solution: Solution) -> int:
    made = solution.schedule.job
    end = checked_ends(solution.schedule, instance.jobs.duration, instance.machine_count)
    window = instance.jobs.window[made]
    require((end >= instance.windows.open[window]).all(), "a job ends before its window opens")
    require((end <= instance.windows.close[window]).all(), "a job ends after its window closes")
    return int(instance.profit[made].sum())
