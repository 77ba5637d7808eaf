"""Tables over the subsets of some jobs, and the DP that finds their best order.

The makespan is the greatest, over the moments at which an unloading ends, of that moment plus the loading that was
still waiting just before. On one dock the moment depends only on the set done, so the DP is exact. Elsewhere, a
bound on that moment makes the DP a bound.
"""

import numpy as np

from spanloom_tasks.algorithms.bit_sets import subset_totals
from spanloom_tasks.core import Floats, Ints, kernel
from spanloom_tasks.scheduling._rounds import Sliced
from spanloom_tasks.scheduling.cross_docking.terminal import Terminal

SLICE_STATES = 2**17


def outside(sets: Ints, values: Floats, bits: int) -> Sliced[Floats]:
    """For each subset, the total value of the sets that it does not contain."""
    inside = np.bincount(sets, values, 2**bits).astype(float)
    for bit in range(bits):
        halves = inside.reshape(-1, 2, 2**bit)
        halves[:, 1] += halves[:, 0]
        if len(inside) > SLICE_STATES:
            yield
    rest: Floats = inside[-1] - inside
    return rest


def makespans(done_by: Floats, waiting: Floats) -> Sliced[Floats]:
    """For each set done, the least makespan that the best order of the others allows."""
    table = done_by.copy()
    for stop in range(len(table) - 1, 0, -SLICE_STATES):
        _fill(table, done_by, waiting, max(stop - SLICE_STATES, 0), stop)
        if len(table) > SLICE_STATES // 8:
            yield
    return table


@kernel
def _fill(table: Floats, done_by: Floats, waiting: Floats, start: int, stop: int) -> None:
    for done in range(stop - 1, start - 1, -1):
        least, rest = np.inf, len(table) - 1 - done
        while rest:
            grown = np.uint64(done | rest & -rest)
            least = min(least, max(done_by[grown] + waiting[done], table[grown]))
            rest &= rest - 1
        table[done] = least


def best_loading_order(terminal: Terminal) -> Sliced[tuple[Ints, float]]:
    """The order of the outbound jobs if the docks worked as one, and its makespan: a bound, and exact on one dock."""
    count, speed = len(terminal.loading), terminal.speeds.sum()
    needers = terminal.by_inbound((1 << np.arange(count)).astype(float)).astype(np.int64)
    done_by = (yield from outside(needers, terminal.work, count))[::-1] / speed
    waiting = subset_totals(terminal.loading)[::-1].copy()
    table = yield from makespans(done_by, waiting)
    order, done = [], 0
    for _ in range(count):
        grown = {job: done | 1 << job for job in range(count) if not done >> job & 1}
        order.append(min((max(done_by[to] + waiting[done], table[to]), job) for job, to in grown.items())[1])
        done = grown[order[-1]]
    return np.array(order, np.int64), float(max(table[0], terminal.work.sum() / speed))
