"""The jobs that can run, in the order in which a machine runs them, with a first choice and a bound."""

import heapq
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.algorithms.pacing import paced
from spanloom_tasks.core import Context, Floats, Ints, Sense
from spanloom_tasks.scheduling._best import Best
from spanloom_tasks.scheduling._knapsack import nested_shares, whole_worth
from spanloom_tasks.scheduling._selection import Queue
from spanloom_tasks.scheduling.production_delivery.model import Instance


@dataclass(frozen=True)
class Orders(Queue):
    """By window, and longest first within one. `earliest` and `latest` are the ends of each job's window."""

    latest: Ints

    @classmethod
    def of(cls, instance: Instance) -> "Orders":
        jobs, windows = instance.jobs, instance.windows
        rows = np.lexsort((-jobs.duration, jobs.window))
        rows = rows[(jobs.duration <= windows.close[jobs.window])[rows]]
        window, machine_count = jobs.window[rows], max(1, min(instance.machine_count, len(rows)))
        profit = instance.profit[rows]
        return cls(rows, jobs.duration[rows], windows.open[window], profit, machine_count, windows.close[window])

    def part(self, jobs: Ints) -> "Orders":
        """Some of the jobs, for one machine."""
        return Orders(self.row[jobs], self.duration[jobs], self.earliest[jobs], self.worth[jobs], 1, self.latest[jobs])

    def profit(self, machine: Ints) -> int:
        return int(self.worth[machine >= 0].sum())

    def idle_until(self) -> Ints:
        """After each job, the time before which no later job gains from a free machine."""
        starts = np.append(self.earliest - self.duration, self.latest[-1:])
        return np.minimum.accumulate(starts[::-1])[::-1][1:]

    def shares(self) -> Floats:
        """The best fractions of the jobs, if the work due by each close need only fit the machines' time until then."""
        return nested_shares(self.duration, self.worth, self.latest.astype(float) * self.machine_count)

    def nothing(self) -> Best:
        """The empty choice, with the bound of `shares`."""
        bound = min(self.worth.sum(), whole_worth((self.shares() * self.worth).sum()))
        return Best(Sense.MAXIMIZE, self.profit, np.full(len(self), -1), int(bound))

    def list_schedule(self, context: Context) -> Ints:
        """Give each job that `shares` favours to the machine that is free first, if it then ends in time."""
        machine = np.full(len(self), -1)
        free = [(0, number) for number in range(self.machine_count)]
        jobs = np.flatnonzero(self.shares() > 0)
        columns = (column.tolist() for column in (jobs, self.duration[jobs], self.earliest[jobs], self.latest[jobs]))
        for job, duration, earliest, latest in paced(zip(*columns, strict=True), context):
            time, number = free[0]
            if time + duration <= latest:
                machine[job] = number
                heapq.heapreplace(free, (max(time + duration, earliest), number))
        return machine
