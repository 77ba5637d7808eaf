"""Branch and bound over the tasks in the order in which they end, and over their docks.

That order settles the loading order too. A resource is a dock, or in an open shop also a job. Loads are kept in units
of work, so that equal states are equal to the bit and the memo of failed states finds them.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.bit_sets import subset_totals
from spanloom_tasks.core import FloatMatrix, Floats, Ints, inner, kernel
from spanloom_tasks.scheduling._rounds import Sliced
from spanloom_tasks.scheduling.cross_docking.subsets import makespans, outside
from spanloom_tasks.scheduling.cross_docking.terminal import Terminal, Visits

SLICE_STEPS = 100_000
MOST_SPLIT = 13
"""Up to so many jobs, the bound knows how soon each set of them can be unloaded, which takes 3^n steps a dock."""
MEMO_BITS = 20


class Shop(NamedTuple):
    work: Floats
    uses: Ints
    """In an open shop, the two resources of each task in turn. Else empty."""
    speeds: Floats
    last_alike: Ints
    """Docks of one speed stand together, by rising load. For each resource, the last of its kind."""
    members: Ints
    """The set of tasks that can use each resource."""
    waiting: Floats
    """For each set of tasks done, the loading that cannot start yet."""
    floor: Floats
    """For each such set, a bound on the makespan."""
    tails: FloatMatrix
    """In an open shop, for each resource and set, a bound on the time from when the resource is free to the end."""


class Path(NamedTuple):
    """Each array has an entry for each depth."""

    done: Ints
    tried: Ints
    """How many pairs of a task and a dock have been tried."""
    now: Floats
    makespan: Floats
    begin: Floats
    loads: FloatMatrix


def memory(terminal: Terminal) -> float:
    """An upper estimate of the tables' bytes."""
    count = int(np.count_nonzero(terminal.task_work))
    return 8.0 * 2.0 ** min(count, 100) * (6 + (2 * count if terminal.is_open_shop else 0))


class Branching:
    def __init__(self, terminal: Terminal, tasks: Ints) -> None:
        """Tasks are tried in the order of the list."""
        self._terminal, self._tasks = terminal, tasks[terminal.task_work[tasks] > 0]
        self._docks = np.argsort(-terminal.speeds, kind="stable")[: len(self._tasks)]
        self._depth = 0

    @property
    def exhausted(self) -> bool:
        return self._depth < 0

    def prepare(self) -> Sliced[float]:
        """Build the tables, and return their bound."""
        terminal, count = self._terminal, len(self._tasks)
        bits = np.bincount(terminal.task_job[self._tasks], 2.0 ** np.arange(count), len(terminal.work))
        waiting = yield from outside(terminal.by_outbound(bits.astype(float)).astype(np.int64), terminal.loading, count)
        self._shop = shop = yield from (self._open_shop if terminal.is_open_shop else self._uniform_shop)(waiting)
        (done, tried), (now, makespan, begin) = np.zeros((2, count + 1), np.int64), np.zeros((3, count + 1))
        self._path = Path(done, tried, now, makespan, begin, np.zeros((count + 1, len(shop.speeds))))
        self._path.makespan[0] = terminal.loading.sum()
        self._memo = np.zeros((2 ** min(count + 6, MEMO_BITS), len(shop.speeds) + 2))
        return float(max(shop.floor[0], self._path.makespan[0]))

    def _uniform_shop(self, waiting: Floats) -> Sliced[Shop]:
        work, speeds = self._terminal.task_work[self._tasks], self._terminal.speeds[self._docks]
        total = subset_totals(work)
        if len(work) <= MOST_SPLIT:
            done_by = yield from _best_splits(total, speeds)
        else:
            done_by = np.maximum(total / speeds.sum(), subset_totals(work, np.maximum) / speeds[0])
        floor = yield from makespans(done_by, waiting)
        last_alike, members = np.searchsorted(-speeds, -speeds, side="right") - 1, np.full(len(speeds), len(total) - 1)
        return Shop(work, np.empty(0, np.int64), speeds, last_alike, members, waiting, floor, np.empty((0, 0)))

    def _open_shop(self, waiting: Floats) -> Sliced[Shop]:
        terminal, work = self._terminal, self._terminal.task_work[self._tasks]
        pairs = np.column_stack([terminal.task_dock[self._tasks], ~terminal.task_job[self._tasks]])
        resources, uses = np.unique(pairs.ravel(), return_inverse=True)
        using = (pairs == resources[:, None, None]).any(axis=2)
        done_by, tails = np.zeros(len(waiting)), np.empty((len(resources), len(waiting)))
        for tail, own in zip(tails, using, strict=True):
            load = subset_totals(work * own)
            tail[:] = (yield from makespans(load, waiting)) - load
            done_by = np.maximum(done_by, load)
        floor = yield from makespans(done_by, waiting)
        members = using @ (1 << np.arange(len(work)))
        return Shop(work, uses, np.ones(len(tails)), np.arange(len(tails)), members, waiting, floor, tails)

    def advance(self, target: float) -> Visits | None:
        """Search on for a makespan of at most `target`, which must never rise."""
        self._depth = _descend(self._shop, self._path, self._memo, self._depth, target)
        return self._visits() if self._depth == len(self._tasks) else None

    def _visits(self) -> Visits:
        """Jobs without work come first, at the first dock."""
        terminal, docks = self._terminal, self._docks.tolist()
        dock, start = np.zeros(len(terminal.task_job), np.int64), np.zeros(len(terminal.task_job))
        chosen, slots = np.divmod(self._path.tried[:-1] - 1, 1 if terminal.is_open_shop else len(docks))
        start[self._tasks[chosen]] = self._path.begin[:-1]
        if terminal.is_open_shop:
            dock = terminal.task_dock
        else:
            for task, slot in zip(self._tasks[chosen], slots, strict=True):
                dock[task] = docks[slot]
                docks.insert(self._shop.last_alike[slot], docks.pop(slot))
        return Visits(terminal.task_job, dock, start, start + terminal.task_work / terminal.speeds[dock])


def _best_splits(total: Floats, speeds: Floats) -> Sliced[Floats]:
    """How soon each set of jobs can be unloaded, by adding one dock at a time."""
    part, rest = np.zeros((2, 1), np.int64)
    for bit in 1 << np.arange(len(total).bit_length() - 1):
        part, rest = np.concatenate([part, part | bit, part]), np.concatenate([rest, rest, rest | bit])
    soonest: Floats = total / speeds[0]
    for speed in speeds[1:]:
        np.minimum.at(soonest, part | rest, np.maximum(soonest[rest], total[part] / speed))
        if len(part) > 10_000:
            yield
    return soonest


@kernel
def _descend(shop: Shop, path: Path, memo: FloatMatrix, depth: int, target: float) -> int:
    """Return the depth reached: -1 at the end, and the number of tasks at a schedule within the target."""
    count, choices = len(shop.work), 1 if len(shop.uses) else len(shop.speeds)
    depth = min(depth, count - 1)
    for _ in range(SLICE_STEPS):
        task, slot = divmod(path.tried[depth], choices)
        if task == count or max(path.makespan[depth], shop.floor[path.done[depth]]) > target:
            if task == count and path.makespan[depth] <= target:
                _recalled(path, memo, depth, True)
            depth -= 1
        elif path.done[depth] >> task & 1 or shop.floor[path.done[depth] | 1 << task] > target:
            path.tried[depth] = (task + 1) * choices
        else:
            path.tried[depth] += 1
            if _extended(shop, path, depth, task, slot, target) and not _recalled(path, memo, depth + 1, False):
                depth += 1
        if depth < 0 or depth == count:
            break
    return depth


@inner
def _extended(shop: Shop, path: Path, depth: int, task: int, slot: int, target: float) -> bool:
    """Write the next depth, at which the task has ended, unless it would end out of order or miss the target."""
    loads, dock, job = path.loads, slot, slot
    if len(shop.uses):
        dock, job = shop.uses[2 * task], shop.uses[2 * task + 1]
    elif slot and shop.last_alike[slot - 1] >= slot and loads[depth, slot - 1] == loads[depth, slot]:
        return False
    before = max(loads[depth, dock], loads[depth, job])
    end, done = (before + shop.work[task]) / shop.speeds[dock], path.done[depth] | 1 << task
    makespan = max(path.makespan[depth], end + shop.waiting[path.done[depth]])
    if end < path.now[depth] or makespan > target:
        return False
    for resource in range(len(shop.speeds)):
        load = loads[depth, resource + (dock <= resource < shop.last_alike[dock])]
        if resource == shop.last_alike[dock] or resource == shop.last_alike[job]:
            load = before + shop.work[task]
        if len(shop.tails) and load + shop.tails[resource, done] > target:
            return False
        loads[depth + 1, resource] = load if shop.members[resource] & ~done else 0.0
    path.begin[depth], path.tried[depth + 1] = before / shop.speeds[dock], 0
    path.done[depth + 1], path.now[depth + 1], path.makespan[depth + 1] = done, end, makespan
    return True


@inner
def _recalled(path: Path, memo: FloatMatrix, depth: int, note: bool) -> bool:
    """Whether this state has failed before, when no less was open to it. With `note`, record that it has now."""
    code = path.done[depth] * 0x2545F4914F6CDD1D
    for resource in range(path.loads.shape[1]):
        code = (code ^ code >> 29 ^ int(path.loads[depth, resource])) * 0x2545F4914F6CDD1D
    row = code >> 32 & len(memo) - 1
    if note:
        memo[row, 0], memo[row, 1] = path.done[depth], path.now[depth]
    known = memo[row, 0] == path.done[depth] and memo[row, 1] <= path.now[depth]
    for resource in range(path.loads.shape[1]):
        if note:
            memo[row, resource + 2] = path.loads[depth, resource]
        known = known and memo[row, resource + 2] == path.loads[depth, resource]
    return bool(known)
