"""The jobs in due order, the best timing of an order, and the bound."""

import heapq
from collections import deque
from typing import SupportsInt

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.pacing import paced
from spanloom_tasks.core import Context, Flags, Floats, Ints, kernel
from spanloom_tasks.scheduling._jobs import Timeline
from spanloom_tasks.scheduling.inventory.model import Instance, Solution


class Line:
    """Jobs are numbered by rising due time, then longer first, then by row."""

    def __init__(self, instance: Instance) -> None:
        jobs = instance.jobs
        self._rows = rows = np.lexsort((-jobs.duration, jobs.due))
        self.duration, self.due, self.size = jobs.duration[rows], jobs.due[rows], instance.size[rows]
        self.capacity, self.total = instance.capacity, int(self.duration.sum())
        self.tardy_cost = int(self.due.max(initial=0)) + self.total + 1
        self.overflowing = np.flatnonzero(self.size[::-1].cumsum()[::-1] > self.capacity)
        """The jobs that do not fit the store together with all later ones."""
        self.least_makespan = max(self.total, int(self.due[self.overflowing].max(initial=0)))

    def __len__(self) -> int:
        return len(self._rows)

    def ends(self, order: Ints) -> Ints:
        """When the job at each place of the order ends, at the earliest."""
        ends, dues, stored = np.empty(len(self), np.int64), np.empty(len(self)), np.empty(len(self), np.int64)
        time_order(order, self.duration, self.due, self.size, self.capacity, ends, dues, stored)
        return ends

    def cost(self, order: Ints) -> int:
        ends = self.ends(order)
        return int((ends > self.due[order]).sum()) * self.tardy_cost + int(ends.max(initial=0))

    def solution(self, order: Ints, ends: Ints) -> Solution:
        schedule = Timeline(job=self._rows[order], start=ends - self.duration[order], finish=ends)
        start = np.empty_like(ends)
        start[schedule.job] = schedule.start
        tardy_count, makespan = int((ends > self.due[order]).sum()), int(ends.max(initial=0))
        return Solution(start=start, tardy_count=tardy_count, makespan=makespan, schedule=schedule)

    def fewest_tardy(self, context: Context) -> Flags:
        """Moore and Hodgson's tardy jobs, which are fewest if the store is ignored."""
        tardy, time, count = np.zeros(len(self), np.bool_), 0, len(self)
        if (self.duration.cumsum() <= self.due).all():
            return tardy
        longest: list[int] = []
        for job, (duration, due) in paced(
            enumerate(zip(self.duration.tolist(), self.due.tolist(), strict=True)), context
        ):
            time += duration
            if time <= due:
                heapq.heappush(longest, job - duration * count)
            else:
                shortening, dropped = divmod(heapq.heappushpop(longest, job - duration * count), count)
                tardy[dropped], time = True, time + shortening
        return tardy

    def dropping_order(self, context: Context) -> Ints:
        """Due order, but with each job that the waits for the store would make tardy put off until the end."""
        put_off, time, held = np.zeros(len(self), np.bool_), 0, 0
        store: deque[tuple[int, int]] = deque()
        columns = self.duration.tolist(), self.due.tolist(), self.size.tolist()
        for job, (duration, due, size) in paced(enumerate(zip(*columns, strict=True)), context):
            if time + duration > due:
                put_off[job] = True
                continue
            store.append((due, size))
            time, held = time + duration, held + size
            while held > self.capacity:
                leaves, freed = store.popleft()
                time, held = max(time, leaves), held - freed
        return np.argsort(put_off, kind="stable")

    def bound(self, tardy_count: SupportsInt) -> int:
        return int(tardy_count) * self.tardy_cost + self.least_makespan

    def pivot_ends(self) -> Ints | None:
        """The ends in due order around a pivot that ends at its due time, if they are feasible."""
        if not len(self.overflowing):
            return None
        done = self.duration.cumsum()
        slack, pivot = self.due - done, self.overflowing[-1]
        pivot += slack[pivot:].argmin()
        idle = np.minimum.accumulate(slack[::-1])[::-1]
        idle[pivot:] = slack[pivot]
        ends, sizes = done + idle, np.append(0, self.size.cumsum())
        stored = sizes[1:] - sizes[self.due.searchsorted(ends, "right")]
        return None if idle[0] < 0 or stored.max() > self.capacity else ends


@kernel
def time_order(
    order: Ints, duration: Ints, due: Ints, size: Ints, capacity: int, ends: Ints, dues: Floats, stored: Ints
) -> int:
    """Fill in the ends, and count the tardy jobs. A job ends no sooner than enough goods have left the store."""
    time = held = count = tardy = 0
    for place in range(len(order)):
        job = order[place]
        time += duration[job]
        tardy += time > due[job]
        if time < due[job]:
            count = push(dues, stored, count, float(due[job]), job)
            held += size[job]
        while held > capacity:
            time, held = max(time, due[stored[0]]), held - size[stored[0]]
            count = pop(dues, stored, count)
        ends[place] = time
    return tardy
