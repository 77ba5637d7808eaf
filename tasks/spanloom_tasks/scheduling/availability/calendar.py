"""The machines' stops, and what follows from them for loads and times."""

from bisect import bisect_left

import numpy as np

from spanloom_tasks.core import Context, Infeasible, Ints, NotFound, inner, kernel
from spanloom_tasks.scheduling._balance import loads
from spanloom_tasks.scheduling.availability.model import NEVER, Instance, Solution, Stretches

SLICE_WORK = 2_000_000


class Calendar:
    """The union of the downtimes, by machine and then time. Machine i has the stops from `first[i]` to `first[i + 1]`.

    A machine's room at a time is its up time until then.
    """

    def __init__(self, instance: Instance) -> None:
        self.duration, self.machine_count = instance.jobs.duration, instance.machine_count
        self.total, self._divisor = int(self.duration.sum()), max(1, int(np.gcd.reduce(self.duration)))
        self._machine, self._start, self._end, self._down_by_end = _merged_stops(instance)
        self._first = self._machine.searchsorted(np.arange(self.machine_count + 1))
        self._up_before = self._end - self._down_by_end
        self.downtime = self._by_machine(self._end - self._start)
        self.horizon = self.total + int(np.where(self._end < NEVER, self._end, 0).max(initial=0))
        """No machine that finishes at all finishes later."""

    def _by_machine(self, times: Ints) -> Ints:
        totals = np.zeros(self.machine_count, np.int64)
        np.add.at(totals, self._machine, times)
        return totals

    def rooms(self, time: int) -> Ints:
        """Rounded down to loads that the durations' common divisor allows, and to their total."""
        rooms = np.minimum(time - self._by_machine(np.clip(time, self._start, self._end) - self._start), self.total)
        return np.asarray(rooms - rooms % self._divisor)

    def finish_of(self, machine: int, load: Ints) -> Ints:
        stops = slice(self._first[machine], self._first[machine + 1])
        finish: Ints = load + np.append(0, self._down_by_end[stops])[self._up_before[stops].searchsorted(load)]
        return finish

    def finishes(self, machine: Ints) -> Ints:
        load = loads(self.duration, machine, self.machine_count)
        return load + self._by_machine((self._end - self._start) * (self._up_before < load[self._machine]))

    def makespan(self, machine: Ints) -> int:
        """One past the horizon if a machine never finishes."""
        return min(int(self.finishes(machine).max()), self.horizon + 1)

    def bound(self) -> int:
        """The first time at which the rooms hold all the work, and one of them the longest job."""
        longest = self.duration.max(initial=0)

        def suffices(time: int) -> bool:
            rooms = self.rooms(time)
            return bool(rooms.sum(dtype=float) >= self.total and rooms.max() >= longest)

        if not suffices(self.horizon):
            raise Infeasible("the machines stop for good before they have had the time for all the jobs")
        return bisect_left(range(self.horizon), True, key=suffices)

    def longest_first(self, context: Context) -> Ints:
        order, machine = np.argsort(-self.duration, kind="stable"), np.empty(len(self.duration), np.int64)
        load, finish = np.zeros((2, self.machine_count), np.int64)
        step = SLICE_WORK // self.machine_count
        for first in range(0, len(order), step):
            if first:
                context.check_time()
            jobs = order[first : first + step]
            _place(jobs, self.duration, self._first, self._up_before, self._down_by_end, load, finish, machine)
        return machine

    def solution(self, machine: Ints) -> Solution:
        finish = self.finishes(machine)
        if finish.max() > self.horizon:
            raise NotFound("no way was found to fit the jobs before the machines stop for good; exact may find one")
        return Solution(machine=machine, finish=finish, schedule=self._stretches(machine))

    def _stretches(self, machine: Ints) -> Stretches:
        """Lay the machines' loads end to end, and cut that line wherever a job begins or a machine stops."""
        jobs, load = np.argsort(machine, kind="stable"), loads(self.duration, machine, self.machine_count)
        job_ends, offset = self.duration[jobs].cumsum(), load.cumsum() - load
        met = np.flatnonzero(self._up_before < load[self._machine])
        pauses = offset[self._machine[met]] + self._up_before[met]
        cuts = np.unique(np.concatenate([[0], job_ends, pauses]))
        job = jobs[job_ends.searchsorted(cuts[:-1], "right")]
        last_stop = pauses.searchsorted(cuts[:-1], "right")
        same_machine = np.append(-1, self._machine[met])[last_stop] == machine[job]
        start = cuts[:-1] - offset[machine[job]] + np.append(0, self._down_by_end[met])[last_stop] * same_machine
        return Stretches(job=job, machine=machine[job], start=start, finish=start + np.diff(cuts))


def _merged_stops(instance: Instance) -> Ints:
    """Four rows: each stop's machine, start and end, and the machine's time down by that end."""
    stops, merged = instance.downtimes, [[-1, 0, 0, 0]]
    order = np.lexsort((stops.start, stops.machine))
    for machine, start, end in np.stack([stops.machine, stops.start, stops.end], 1)[order].tolist():
        last = merged[-1]
        if last[0] == machine and start <= last[2]:
            last[2:] = max(last[2], end), last[3] + max(end - last[2], 0)
        elif start < end:
            merged.append([machine, start, end, end - start + (last[3] if last[0] == machine else 0)])
    return np.ascontiguousarray(np.array(merged)[1:].T)


@kernel
def _place(
    jobs: Ints, duration: Ints, first: Ints, up_before: Ints, down: Ints, load: Ints, finish: Ints, machine: Ints
) -> None:
    for job in jobs:
        chosen, soonest = 0, NEVER + NEVER // 2
        for number in range(len(load)):
            if finish[number] + duration[job] < soonest:
                end = _finish(load[number] + duration[job], first[number], first[number + 1], up_before, down)
                if end < soonest:
                    chosen, soonest = number, end
        machine[job], finish[chosen] = chosen, soonest
        load[chosen] += duration[job]


@inner
def _finish(load: int, first: int, end: int, up_before: Ints, down: Ints) -> int:
    low = first
    while low < end:
        middle = (low + end) // 2
        low, end = (middle + 1, end) if up_before[middle] < load else (low, middle)
    return load + (down[low - 1] if low > first else 0)
