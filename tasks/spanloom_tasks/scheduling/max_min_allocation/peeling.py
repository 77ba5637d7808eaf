"""Setting aside the jobs that satisfy a machine alone."""

import numpy as np

from spanloom_tasks.core import Context, Infeasible, Ints
from spanloom_tasks.scheduling.max_min_allocation.model import Instance, Placements, Solution
from spanloom_tasks.scheduling.max_min_allocation.pool import Pool


class Peeled:
    """Each job that reaches the bound takes its home machine, or the next one free.

    `rest` is what remains, or None if any choice for it will do. The optimum is the lesser of its optimum and `bound`.
    """

    def __init__(self, instance: Instance, context: Context) -> None:
        jobs, level = instance.jobs, instance.machines.level
        self._rows = np.argsort(-level, kind="stable")
        self._whole = Pool(jobs.duration, (-level[self._rows]).searchsorted(-jobs.level), len(level))
        for row in np.flatnonzero(self._whole.home == len(level))[:1]:
            raise Infeasible(f"job {row} has level {jobs.level[row]}, and every machine's level is higher")
        self._jobs, self._machines = np.arange(len(jobs)), np.arange(len(level))
        self._machine, self.bound = np.full(len(jobs), -1), self._whole.bound()
        self.rest = self._peel(context)

    def _peel(self, context: Context) -> Pool | None:
        while len(self._machines):
            home = self._machines.searchsorted(self._whole.home[self._jobs])
            self._jobs, home = self._jobs[home < len(self._machines)], home[home < len(self._machines)]
            rest = Pool(self._whole.duration[self._jobs], home, len(self._machines))
            bound = rest.bound()
            self.bound, long = min(self.bound, bound), np.flatnonzero(rest.duration >= bound)
            if bound == 0 or not len(long):
                return rest if bound else None
            context.check_time()
            long, turn = long[np.argsort(home[long], kind="stable")], np.arange(len(long))
            taken = turn + np.maximum.accumulate(home[long] - turn)
            taken = taken[taken < len(self._machines)]
            self._machine[self._jobs[long[: len(taken)]]] = self._machines[taken]
            self._jobs, self._machines = np.delete(self._jobs, long), np.delete(self._machines, taken)
        return None

    def solution(self, choice: Ints | None, context: Context | None = None) -> Solution:
        """From a choice for the rest. Without a context, the deadline cannot cost it."""
        machine, duration = self._machine.copy(), self._whole.duration
        if choice is not None:
            machine[self._jobs[choice >= 0]] = self._machines[choice[choice >= 0]]
        machine = self._rows[self._whole.completed(machine, context)]
        job = np.argsort(machine, kind="stable")
        before = duration[job].cumsum() - duration[job]
        start = before - before[machine[job].searchsorted(machine[job])]
        schedule = Placements(job=job, machine=machine[job], start=start, finish=start + duration[job])
        return Solution(machine=machine, schedule=schedule)
