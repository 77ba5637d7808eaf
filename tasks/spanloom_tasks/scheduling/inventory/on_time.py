"""Which jobs can be on time when the store limits how far the line may work ahead.

Both dynamic programs take the jobs in due order, and keep the earliest end for each count of jobs on time.
"""

import numpy as np

from spanloom_tasks.core import Flags, Ints, kernel
from spanloom_tasks.scheduling._best import Allowance
from spanloom_tasks.scheduling._knapsack import Knapsack
from spanloom_tasks.scheduling.inventory.line import Line

NEVER = 2**62


class OnTime:
    """Work done ahead of a due time, for jobs due no earlier, is in the store or belongs to the job then running.

    So the jobs on time could also run in due order without a store, each from a `release` that far ahead of its due.
    """

    def __init__(self, line: Line) -> None:
        self._line, possible = line, line.duration <= line.due
        fits = possible & (line.size <= line.capacity)
        stored = Knapsack(line.size[fits], line.duration[fits]).most(0, np.array([line.capacity]))[0]
        forced_start = np.where(possible & ~fits, line.due - line.duration, NEVER)
        running = np.minimum(line.due - line.duration[fits].max(initial=0), forced_start)
        self._release = np.maximum(np.minimum.accumulate(running[::-1])[::-1] - stored, 0)
        self._counts = np.maximum(np.arange(len(line)) - line.due.searchsorted(self._release, "right"), 0) + 1.0
        """The most counts that are live at each job: of those that end by its release, only the highest matters."""

    def most(self, allowance: Allowance) -> int:
        """No schedule has more jobs on time."""
        allowance.spend(self._counts.sum() / 4)
        return _most(self._line.duration, self._line.due, self._release, self._ends())

    def order(self, allowance: Allowance) -> Ints:
        """Due order for many jobs that are on time with the true store, and then the others."""
        line, links = self._line, int(self._counts.sum()) + 1
        allowance.spend(self._counts @ self._counts / 4, 16 * links)
        tardy, scratch = np.ones(len(line), np.bool_), np.zeros(len(line) + 1, np.int64)
        chain = np.zeros(links, np.int64), np.zeros(links, np.int64)
        _choose(line.duration, line.due, line.size, line.capacity, self._release, self._ends(), scratch, *chain, tardy)
        return np.argsort(tardy, kind="stable")

    def _ends(self) -> Ints:
        return np.append(0, np.full(len(self._line), NEVER))


@kernel
def _most(duration: Ints, due: Ints, release: Ints, ends: Ints) -> int:
    low = high = 0
    for job in range(len(due)):
        while ends[low + 1] <= release[job]:
            low += 1
        for count in range(high, low - 1, -1):
            end = max(ends[count], release[job]) + duration[job]
            if end <= due[job] and end < ends[count + 1]:
                ends[count + 1] = end
        high += ends[high + 1] < NEVER
    return high


@kernel
def _choose(
    duration: Ints, due: Ints, size: Ints, capacity: int, release: Ints, ends: Ints, last: Ints, jobs: Ints,
    before: Ints, tardy: Flags,
) -> None:  # fmt: skip
    """A count's jobs are a chain of links from its `last` one, each with a job and the link `before` it; 0 ends it."""
    low = high = links = 0
    for job in range(len(due)):
        while ends[low + 1] <= release[job]:
            low += 1
        for count in range(high, low - 1, -1):
            end, held, leaves, link = ends[count] + duration[job], size[job], due[job], last[count]
            while held <= capacity and link and due[jobs[link]] > end:
                held, leaves, link = held + size[jobs[link]], due[jobs[link]], before[link]
            end = max(end, leaves) if held > capacity else end
            if end <= due[job] and end < ends[count + 1]:
                links += 1
                jobs[links], before[links], last[count + 1], ends[count + 1] = job, last[count], links, end
        high += ends[high + 1] < NEVER
    link = last[high]
    while link:
        tardy[jobs[link]], link = False, before[link]
