"""Choosing jobs that identical machines run in a fixed order.

A chosen job ends at the later of its `earliest` end and the machine's last end plus its duration. A choice gives each
job's machine, or -1.
"""

from dataclasses import dataclass

import numpy as np

from spanloom_tasks.core import Flags, IntMatrix, Ints, kernel
from spanloom_tasks.scheduling._assignment import MARGIN, Assignment
from spanloom_tasks.scheduling._best import Allowance
from spanloom_tasks.scheduling._jobs import Schedule
from spanloom_tasks.scheduling._states import Frontier, Move, Trail

FRESH_MEMORY_WORK = 30
"""The units of work for a state that is written to pages not touched before."""


@dataclass(frozen=True)
class Queue:
    """Jobs in the order of running."""

    row: Ints
    duration: Ints
    earliest: Ints
    worth: Ints
    machine_count: int

    def __len__(self) -> int:
        return len(self.row)

    def ends(self, machine: Ints) -> Ints:
        """When each job ends, or 0 if it is not chosen."""
        ends = np.zeros(len(self), np.int64)
        _run(machine, self.duration, self.earliest, np.zeros(self.machine_count, np.int64), ends)
        return ends

    def schedule(self, machine: Ints) -> Schedule:
        jobs = np.argsort(machine, kind="stable")[np.count_nonzero(machine < 0) :]
        finish = self.ends(machine)[jobs]
        return Schedule(job=self.row[jobs], machine=machine[jobs], start=finish - self.duration[jobs], finish=finish)

    def add_ends(self, model: Assignment, latest: Ints, unit: float) -> IntMatrix:
        """Give a model variables for when each machine is done with the jobs up to each one."""
        placed = model.placed
        limit = np.repeat(latest / unit + MARGIN, self.machine_count)
        ends = model.variables(placed.size, upper=limit).reshape(placed.shape)
        rows = np.arange(placed.size).reshape(placed.shape)
        duration, earliest = self.duration[:, None] / unit, self.earliest[:, None] / unit
        model.rows(rows.size, (rows, ends, 1), (rows[1:], ends[:-1], -1), (rows, placed, -duration), lower=0)
        model.rows(rows.size, (rows, ends, 1), (rows, placed, -earliest), lower=0)
        return ends


@kernel
def _run(machine: Ints, duration: Ints, earliest: Ints, free: Ints, ends: Ints) -> None:
    for job in range(len(machine)):
        if machine[job] >= 0:
            ends[job] = free[machine[job]] = max(free[machine[job]] + duration[job], earliest[job])


class OneMachine:
    """The undominated pairs of end and worth, both rising. A step merges two sorted lists, so it needs no sort."""

    def __init__(self, allowance: Allowance) -> None:
        self.ends, self.worth, self._tags = (np.zeros(1, np.int64) for _ in range(3))
        self._allowance, self._trail = allowance, Trail(2)
        self._buffers = [np.empty((3, 0), np.int64)] * 2

    def __len__(self) -> int:
        return len(self.ends)

    def advance(self, duration: int, earliest: int, latest: int, worth: int) -> None:
        self._allowance.spend(1000 + len(self), self._trail.memory + 200 * len(self))
        self._buffers.reverse()
        if self._buffers[0].shape[1] < 2 * len(self):
            self._allowance.spend(FRESH_MEMORY_WORK * len(self))
            self._buffers[0] = np.empty((3, 4 * len(self)), np.int64)
        merged, tags = self._buffers[0], self._trail.shifted(self._tags)
        count = _merge(self.ends, self.worth, tags, duration, earliest, latest, worth, merged)
        self.ends, self.worth, self._tags = merged[0, :count], merged[1, :count], merged[2, :count]

    def keep(self, which: slice | Flags) -> None:
        self.ends, self.worth, self._tags = self.ends[which], self.worth[which], self._tags[which]

    def choice(self, state: int) -> Ints:
        return self._trail.moves(int(self._tags[state])) - 1


@kernel
def _merge(
    ends: Ints, worth: Ints, tags: Ints, duration: int, earliest: int, latest: int, gain: int, merged: IntMatrix
) -> int:
    skipping = taking = count = 0
    last_end = last_worth = -1
    while True:
        end = max(ends[taking] + duration, earliest) if taking < len(ends) else latest + 1
        if skipping < len(ends) and (ends[skipping] <= end or end > latest):
            end, value, tag = ends[skipping], worth[skipping], tags[skipping]
            skipping += 1
        elif end <= latest:
            value, tag = worth[taking] + gain, tags[taking] + 1
            taking += 1
        else:
            return count
        if value > last_worth:
            count += end != last_end
            merged[0, count - 1], merged[1, count - 1], merged[2, count - 1] = end, value, tag
            last_end, last_worth = end, value


class Machines(Frontier):
    """A state is the machines' ends in rising order, then the worth of the jobs left out."""

    def __init__(self, queue: Queue, allowance: Allowance) -> None:
        super().__init__([0] * (queue.machine_count + 1), queue.machine_count + 1, allowance)
        self._queue = queue

    def place(self, job: int, latest: int) -> None:
        """Leave the job out, or end it by `latest` on any machine."""
        self.advance(self._placings, job, latest)

    def _placings(self, states: IntMatrix, job: int, latest: int) -> list[Move]:
        left_out = states.copy()
        left_out[-1] += self._queue.worth[job]
        moves = [(0, np.arange(len(self)), left_out)]
        for rank in range(self._queue.machine_count):
            end = np.maximum(states[rank] + self._queue.duration[job], self._queue.earliest[job])
            parents = np.flatnonzero((end <= latest) & (states[rank] != states[rank - 1] if rank else True))
            placed = states[:, parents]
            placed[rank] = end[parents]
            placed[:-1].sort(axis=0)
            moves.append((rank + 1, parents, placed))
        return moves

    def choice(self, state: int) -> Ints:
        """Play the moves again, since each names a machine by its rank at the time."""
        queue, machine = self._queue, self.moves(state) - 1
        free = np.zeros(queue.machine_count, np.int64)
        for job in np.flatnonzero(machine >= 0):
            machine[job] = chosen = np.argsort(free, kind="stable")[machine[job]]
            free[chosen] = max(free[chosen] + queue.duration[job], queue.earliest[job])
        return machine
