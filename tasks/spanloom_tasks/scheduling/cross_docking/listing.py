"""Turns a list of tasks into an unloading, and improves the list."""

import numpy as np

from spanloom_tasks.core import Context, Floats, Ints, kernel
from spanloom_tasks.scheduling._rounds import Sliced, in_rounds, in_time
from spanloom_tasks.scheduling.cross_docking.terminal import Terminal, Visits, johnson

SLICE_WORK = 5_000_000
ROUND_WORK, MOVE_WORK = 50_000, 500
"""In tasks and needs handled. A move costs this much beside them."""


def unload(terminal: Terminal, tasks: Ints, context: Context) -> Visits:
    """Each job takes the dock where it ends first; an open shop starts whichever operation can start soonest."""
    return in_time(_unloading(terminal, tasks), context)


def _unloading(terminal: Terminal, tasks: Ints) -> Sliced[Visits]:
    count, docks = len(tasks), len(terminal.speeds)
    job, work, start, free = terminal.task_job[tasks], terminal.task_work[tasks], np.empty(count), np.zeros(docks)
    if terminal.is_open_shop:
        dock, job_free, now = terminal.task_dock[tasks], np.zeros(len(terminal.work)), 0.0
        following = _chained(dock, docks)
    else:
        dock = np.empty(count, np.int64)
    steps = 1 + SLICE_WORK // (min(docks**2, count + docks) if terminal.is_open_shop else docks)
    for done in range(0, count, steps):
        if done:
            yield
        if terminal.is_open_shop:
            now = _start_soonest(job, work, following, free, job_free, start, now, min(steps, count - done))
        else:
            _end_soonest(work, terminal.speeds, free, dock, start, done, min(done + steps, count))
    return Visits(job, dock, start, start + work / terminal.speeds[dock])


@kernel
def _end_soonest(work: Floats, speeds: Floats, free: Floats, dock: Ints, start: Floats, first: int, stop: int) -> None:
    for task in range(first, stop):
        chosen, end = 0, np.inf
        for other in range(len(free)):
            if free[other] + work[task] / speeds[other] < end:
                chosen, end = other, free[other] + work[task] / speeds[other]
        dock[task], start[task], free[chosen] = chosen, free[chosen], end


def _chained(dock: Ints, docks: int) -> Ints:
    """The next task at the same dock, or -1. After the tasks' entries comes one for each dock, with its first task."""
    order = np.roll(np.arange(len(dock) + docks), docks)
    order = order[np.argsort(np.append(np.arange(docks), dock), kind="stable")]
    following = np.full(len(order), -1)
    following[order[:-1]] = np.where(order[1:] < len(dock), order[1:], -1)
    return following


@kernel
def _start_soonest(
    job: Ints, work: Floats, following: Ints, free: Floats, job_free: Floats, start: Floats, now: float, steps: int
) -> float:
    """A dock's search ends at the first job that is not busy elsewhere, so it meets at most one job for each dock."""
    for _ in range(steps):
        chosen, chosen_dock, chosen_link, soonest = -1, -1, -1, np.inf
        for dock in range(len(free)):
            link, opens = len(job) + dock, max(now, free[dock])
            while following[link] >= 0 and opens <= soonest:
                task = following[link]
                begin = max(opens, job_free[job[task]])
                if begin < soonest or (begin == soonest and task < chosen):
                    chosen, chosen_dock, chosen_link, soonest = task, dock, link, begin
                if begin == opens:
                    break
                link = task
        following[chosen_link], start[chosen], now = following[chosen], soonest, soonest
        free[chosen_dock] = job_free[job[chosen]] = soonest + work[chosen]
    return now


class ListSearch:
    """Holds the best unloading so far. It keeps every change to its list that does not lengthen the makespan."""

    def __init__(self, terminal: Terminal, context: Context) -> None:
        self._terminal, self._context = terminal, context
        self.tasks = terminal.johnson_list()
        self.best = unload(terminal, self.tasks, context)
        self.makespan = self._list_makespan = terminal.makespan(self.best)
        self.idle_moves = 0
        """The moves since the list last got better."""
        self._first_need = np.append(0, np.cumsum(terminal.need_count))

    def offer(self, visits: Visits) -> float:
        if (makespan := self._terminal.makespan(visits)) < self.makespan:
            self.best, self.makespan = visits, makespan
            self._context.report(makespan)
        return makespan

    def try_list(self, tasks: Ints) -> None:
        if (visits := in_rounds(_unloading(self._terminal, tasks), self._context)) is None:
            return
        makespan = self.offer(visits)
        self.idle_moves = 0 if makespan < self._list_makespan * (1 - 1e-12) else self.idle_moves + 1
        if makespan <= self._list_makespan:
            self.tasks, self._list_makespan = tasks, makespan

    def try_outbound_johnson(self) -> None:
        """Johnson's rule from the other side: each outbound job bears a share of the unloading that it needs."""
        terminal = self._terminal
        shares = terminal.by_outbound(terminal.work / np.maximum(terminal.needer_count, 1))
        self.try_list(terminal.list_for(johnson(shares / terminal.speeds.sum(), terminal.loading)))

    def advance(self) -> None:
        """Swap two tasks, or gather all that an outbound job needs at one place."""
        terminal = self._terminal
        moves = 1 + ROUND_WORK // (MOVE_WORK + len(self.tasks) + len(terminal.needed))
        limits = 2, len(self.tasks), len(self.tasks), max(len(terminal.loading), 1)
        for gather, here, there, outbound in self._context.rng.integers(limits, size=(moves, 4)).tolist():
            tasks = self.tasks.copy()
            if gather and len(terminal.loading):
                needed = np.zeros(len(terminal.work), bool)
                needed[terminal.needed[self._first_need[outbound] : self._first_need[outbound + 1]]] = True
                moved = needed[terminal.task_job[tasks]]
                rest = tasks[~moved]
                tasks = np.concatenate([rest[:there], tasks[moved], rest[there:]])
            else:
                tasks[here], tasks[there] = tasks[there], tasks[here]
            self.try_list(tasks)
