"""The earliest end for each set of jobs done and count of tardy ones among them."""

import numpy as np

from spanloom_tasks.algorithms.bit_sets import subset_totals
from spanloom_tasks.core import Context, Ints
from spanloom_tasks.scheduling._best import Best, Overgrown
from spanloom_tasks.scheduling._subsets import SetTable
from spanloom_tasks.scheduling.inventory.line import Line

MOST_JOBS = 21


def prove(line: Line, best: Best, context: Context) -> None:
    """A key has a bit for each job done, with the tardy count above them. Sets that cannot beat `best` are dropped."""
    count = len(line)
    if count > MOST_JOBS:
        raise Overgrown
    steps = [(1 << job) + (tardy << count) for tardy in (0, 1) for job in range(count)]
    table = SetTable((best.value // line.tardy_cost + 2) << count, steps, context)
    fits_from, work_left = _fitting_times(line), line.total - subset_totals(line.duration)
    for _ in range(count):
        keys, ends = table.keys, table.values
        done, tardy = keys & (1 << count) - 1, keys >> count
        for job in range(count):
            tardy += (done >> job & 1 == 0) & (ends > line.due[job] - line.duration[job])
        hopeful = tardy * line.tardy_cost + np.maximum(ends + work_left[done], line.least_makespan) < best.value
        keys, ends, done = keys[hopeful], ends[hopeful], done[hopeful]
        for job in range(count):
            sets = np.flatnonzero(done >> job & 1 == 0)
            end = np.maximum(ends[sets] + line.duration[job], fits_from[done[sets] | 1 << job])
            late = end > line.due[job]
            table.offer(job, keys[sets[~late]], end[~late])
            table.offer(job + count, keys[sets[late]], end[late])
        if not table.next_layer():
            break
    else:
        best.offer(np.array(table.moves(int(table.keys[0]))) % count)
    best.tighten(best.value)


def _fitting_times(line: Line) -> Ints:
    """For each set, the first time from which those of its jobs that are not yet due fit the store."""
    sizes, times = np.zeros(1, np.int64), np.zeros(1, np.int64)
    for size, due in zip(line.size[::-1], line.due[::-1], strict=True):
        with_job = np.maximum(times, due * (sizes + size > line.capacity))
        sizes, times = np.stack([sizes, sizes + size], 1).ravel(), np.stack([times, with_job], 1).ravel()
    return times
