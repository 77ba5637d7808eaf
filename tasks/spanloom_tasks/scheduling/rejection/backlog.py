"""The jobs in order of release, with bounds and quick schedules."""

import heapq
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.algorithms.pacing import paced
from spanloom_tasks.core import Context, Flags, Floats, Ints, Sense
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling._knapsack import Knapsack, nested_shares
from spanloom_tasks.scheduling._selection import Queue
from spanloom_tasks.scheduling.rejection.model import Instance, Solution

RELAXING_WORK = 30
"""The units of work for a job in one fractional knapsack."""


@dataclass(frozen=True)
class Backlog(Queue):
    """By release, and longest first within one. A job's `worth` is its penalty."""

    budget: int

    @classmethod
    def of(cls, instance: Instance) -> "Backlog":
        jobs = instance.jobs
        rows = np.lexsort((-jobs.duration, jobs.release))
        duration, machine_count = jobs.duration[rows], max(1, min(instance.machine_count, len(rows)))
        budget = min(instance.budget, int(jobs.penalty.sum()))
        return cls(rows, duration, jobs.release[rows] + duration, jobs.penalty[rows], machine_count, budget)

    @property
    def release(self) -> Ints:
        return self.earliest - self.duration

    def makespan(self, machine: Ints) -> int:
        return int(self.ends(machine).max(initial=0))

    def solution(self, machine: Ints) -> Solution:
        return Solution(schedule=self.schedule(machine), rejected=np.sort(self.row[machine < 0]))

    def bound(self) -> int:
        """The work that the budget cannot buy off must be shared, and the jobs that it cannot must end."""
        work = self.duration.sum() - Knapsack(self.worth, self.duration).most(0, np.array([self.budget]))[0]
        latest_first = np.argsort(-self.earliest)
        kept = latest_first[self.worth[latest_first].cumsum() > self.budget]
        return int(max(-(-work // self.machine_count), self.earliest[kept].max(initial=0)))

    def first_choice(self, context: Context) -> Best:
        """Reject by duration per penalty, or all that the bound asks for first."""
        bound = self.bound()
        best = Best(Sense.MINIMIZE, self.makespan, self.list_schedule(self.earliest > bound, context), bound)
        if (self.earliest > bound).any() and not best.proven:
            with best.trying():
                best.offer(self.list_schedule(np.zeros(len(self), np.bool_), context))
        return best

    def list_schedule(self, rejected: Flags, context: Context) -> Ints:
        """Spend the rest of the budget by duration per penalty. Other jobs go to the machine that is free first."""
        rejected, left = rejected.copy(), self.budget - int(self.worth[rejected].sum())
        jobs = np.argsort(self.worth / np.maximum(self.duration, 1e-9), kind="stable")
        jobs = jobs[~rejected[jobs]]
        for job, penalty in zip(jobs.tolist(), self.worth[jobs].tolist(), strict=True):
            if penalty <= left:
                rejected[job], left = True, left - penalty
        machine, jobs = np.where(rejected, -1, 0), np.flatnonzero(~rejected)
        if self.machine_count > 1:
            free = [(0, number) for number in range(self.machine_count)]
            columns = jobs.tolist(), self.duration[jobs].tolist(), self.earliest[jobs].tolist()
            for job, duration, earliest in paced(zip(*columns, strict=True), context):
                time, number = free[0]
                machine[job] = number
                heapq.heapreplace(free, (max(time + duration, earliest), number))
        return machine

    def relax(self, best: Best, allowance: Allowance, context: Context) -> None:
        """Bisect on the makespan, with jobs that may be rejected in part: once for a bound, once for a schedule."""

        def shares(makespan: int) -> Floats:
            """The work released from any time on must fit the machines' time from then."""
            allowance.spend(RELAXING_WORK * len(self))
            fits = self.earliest <= makespan
            room = np.maximum(makespan - self.release, 0).astype(float) * self.machine_count
            return nested_shares((self.duration * fits)[::-1], self.worth[::-1], room[::-1])[::-1] * fits

        def affordable_in_part(makespan: int) -> bool:
            return bool(((1 - shares(makespan)) * self.worth).sum() <= self.budget + 1e-12 * self.worth.sum())

        low, high = best.bound, best.value
        best.tighten(low := low + bisect_left(range(low, high), True, key=affordable_in_part))
        low += bisect_left(range(low, high), True, key=lambda time: self.worth[shares(time) < 1].sum() <= self.budget)
        if self.worth[rejected := shares(low) < 1].sum() <= self.budget:
            best.offer(self.list_schedule(rejected, context))
