"""Packing jobs into the machines' rooms. A packing gives each job's machine, or -1; None means that there is none."""

from bisect import bisect_left, insort

import numpy as np

from spanloom_tasks.algorithms.bit_sets import subset_totals
from spanloom_tasks.algorithms.pacing import paced
from spanloom_tasks.core import Context, Ints, OutOfTime
from spanloom_tasks.scheduling._assignment import MARGIN, Assignment, unit_for
from spanloom_tasks.scheduling._balance import loads
from spanloom_tasks.scheduling._best import Allowance, Overgrown, fixed_chance
from spanloom_tasks.scheduling._subsets import SetTable, fullest_subset

MOST_BY_SETS, MOST_BY_HALVES = 22, 40
MOST_BITS, SHORT_BITS = 4e9, 1e8
FILLING_STEPS = 40_000
BRIEF_CUTS = 10


def best_fit(duration: Ints, rooms: Ints, context: Context) -> Ints:
    """Longest first, each job to the smallest room that is left for it."""
    left, machine = sorted(zip(rooms.tolist(), range(len(rooms)), strict=True)), np.full(len(duration), -1)
    order = np.argsort(-duration, kind="stable")
    for job, time in paced(zip(order.tolist(), duration[order].tolist(), strict=True), context):
        if (place := bisect_left(left, (time, 0))) < len(left):
            room, number = left.pop(place)
            machine[job] = number
            insort(left, (room - time, number))
    return machine


def pack_all(duration: Ints, rooms: Ints, context: Context, brief: bool) -> Ints | None:
    usable = np.flatnonzero(rooms >= duration[duration > 0].min())
    rooms = rooms[usable]
    if rooms.sum(dtype=float) < duration.sum() or rooms.max() < duration.max():
        return None
    if len(rooms) == 1:
        machine: Ints | None = np.zeros_like(duration)
    elif len(rooms) == 2 and (len(duration) <= MOST_BY_HALVES or len(duration) * float(rooms.min()) <= MOST_BITS):
        machine = in_two(duration, rooms, context)
    elif len(duration) <= MOST_BY_SETS:
        machine = by_sets(duration, rooms, context)
    elif len(duration) * rooms.sum(dtype=float) <= SHORT_BITS:
        machine = _short_jobs(duration, rooms, context, brief)
    else:
        machine = by_model(duration, rooms, context, brief)
    return None if machine is None else usable[machine]


def _short_jobs(duration: Ints, rooms: Ints, context: Context, brief: bool) -> Ints | None:
    """Subset sums are cheap here, and find the perfect fits and unusable room that an integer program misses."""
    rooms = np.array([duration[_fullest_by_bits(duration.tolist(), room, context)].sum() for room in rooms.tolist()])
    if rooms.sum() < duration.sum():
        return None
    rng = fixed_chance()
    for _ in range(FILLING_STEPS // (len(duration) * len(rooms)) + 1):
        machine, left = np.zeros_like(duration), np.argsort(-duration * rng.uniform(0.3, 1, len(duration)))
        for number in np.argsort(rooms, kind="stable"):
            taken = _fullest_by_bits(duration[left].tolist(), int(rooms[number]), context)
            machine[left[taken]], left = number, np.delete(left, taken)
        if not duration[left].any():
            return machine
    return by_model(duration, rooms, context, brief)


def in_two(duration: Ints, rooms: Ints, context: Context) -> Ints | None:
    """Fill the smaller room as far as possible."""
    small = int(rooms.argmin())
    room, machine = int(rooms[small]), np.full(len(duration), 1 - small)
    context.check_time()
    few = len(duration) <= MOST_BY_HALVES and room >= 2 ** (len(duration) // 2)
    machine[fullest_subset(duration, room) if few else _fullest_by_bits(duration.tolist(), room, context)] = small
    return machine if duration[machine != small].sum() <= rooms[1 - small] else None


def _fullest_by_bits(duration: list[int], room: int, context: Context) -> list[int]:
    """Bit s of `sums[k]` says that some of the first k jobs total s."""
    sums, within, allowance = [1], (2 << room) - 1, Allowance(context)
    for time in duration:
        allowance.spend(room / 32, len(sums) * room / 7)
        sums.append(sums[-1] | sums[-1] << time & within if time <= room else sums[-1])
    chosen, total = [], sums.pop().bit_length() - 1
    for job in reversed(range(len(duration))):
        if not sums.pop() >> total & 1:
            chosen.append(job)
            total -= duration[job]
    return chosen


def by_sets(duration: Ints, rooms: Ints, context: Context) -> Ints | None:
    """Lay the rooms end to end, and find how early on that line each set of jobs can end."""
    count, largest = len(duration), np.argsort(-rooms, kind="stable")[: len(duration)]
    rooms = rooms[largest]
    ends, work_left = rooms.cumsum(), duration.sum() - subset_totals(duration)
    starts = np.append(ends - rooms, ends[-1])
    holding = (rooms[:, None] >= duration).sum(axis=0)

    def advance(job: int, place: Ints, room: Ints) -> Ints:
        moved_on = np.where(room + 1 < holding[job], starts[room + 1], ends[-1] + 1)
        end: Ints = np.where(place + duration[job] <= ends[room], place, moved_on) + duration[job]
        return end

    table = SetTable(1 << count, [1 << job for job in range(count)], context)
    for _ in range(count):
        room = ends.searchsorted(table.values)
        for job in range(count):
            sets = np.flatnonzero(table.keys >> job & 1 == 0)
            keys, end = table.keys[sets], advance(job, table.values[sets], room[sets])
            fits = end + work_left[keys] - duration[job] <= ends[-1]
            table.offer(job, keys[fits], end[fits])
        if not table.next_layer():
            return None
    machine, place = np.empty(count, np.int64), np.zeros(1, np.int64)
    for job in table.moves((1 << count) - 1):
        place = advance(job, place, ends.searchsorted(place))
        machine[job] = largest[ends.searchsorted(place[0])]
    return machine


def by_model(duration: Ints, rooms: Ints, context: Context, brief: bool, spare: float = 0) -> Ints | None:
    """Pack all but at most `spare` of the work, or show that not all of it can be packed."""
    Assignment.admit(len(duration), len(rooms), brief)
    total, unit = duration.sum(), unit_for(rooms.max())
    allowed, size = duration[:, None] <= rooms, duration / unit
    if spare / unit < 4 * MARGIN:
        model = Assignment(allowed, brief, place_all=True)
    else:
        model = Assignment(allowed, brief, cost=-size, gap=spare / unit / 2)
    model.rows(len(rooms), (np.arange(len(rooms)), model.placed, size[:, None]), upper=rooms / unit + MARGIN)
    cuts = 0
    while not brief or cuts < BRIEF_CUTS:
        solved = model.solve(context.deadline)
        if not solved.finished:
            raise (
                OutOfTime("the time limit passed before there was a solution") if context.deadline.passed else Overgrown
            )
        machine = model.machines(solved)
        if machine is None or total - duration[machine >= 0].sum() > spare:
            return None
        load = loads(duration, machine, len(rooms))
        if (load <= rooms).all():
            return machine
        for overfull in np.flatnonzero(load > rooms):  # by less than the model can tell, so forbid that set outright
            placed = model.placed[machine == overfull][:, rooms < load[overfull]]
            model.rows(placed.shape[1], (np.arange(placed.shape[1]), placed, 1), upper=len(placed) - 1)
        cuts += 1
    raise Overgrown
