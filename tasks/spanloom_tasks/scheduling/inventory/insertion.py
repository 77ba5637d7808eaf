"""A local search that moves one job at a time to another place in the order."""

import numpy as np

from spanloom_tasks.core import Context, Floats, Ints, inner, kernel
from spanloom_tasks.scheduling._best import Best
from spanloom_tasks.scheduling._rounds import another_round
from spanloom_tasks.scheduling.inventory.line import Line, time_order

ROUND_WORK = 200_000
PATIENCE = 40
"""The search settles after this many times n^2 moves without a better order."""


def improve(line: Line, best: Best, context: Context, rng: np.random.Generator) -> bool:
    """False if the rounds ran out before the search settled."""
    count, order, stalled = len(line), best.choice.copy(), 0
    scratch = np.empty(count, np.int64), np.empty(count), np.empty(count, np.int64)
    while not best.proven and stalled < PATIENCE * count**2:
        if not another_round(context, count):
            return False
        tries = max(2, min(ROUND_WORK // count, PATIENCE * count**2))
        sources, before = rng.integers(count, size=tries), best.value
        distances = (count ** rng.random(tries)).astype(np.int64) * rng.choice([-1, 1], tries)
        distances[0] = 0  # measures the order as it is
        targets = (sources + distances) % count
        _try_moves(sources, targets, order, line.duration, line.due, line.size, line.capacity, *scratch)
        best.offer(order)
        context.report(best.value)
        stalled = 0 if best.value < before else stalled + tries
    return True


@kernel
def _try_moves(
    sources: Ints,
    targets: Ints,
    order: Ints,
    duration: Ints,
    due: Ints,
    size: Ints,
    capacity: int,
    ends: Ints,
    dues: Floats,
    stored: Ints,
) -> None:
    """Keep each move that does no harm, so that the order drifts across the wide plateaus of the tardy count."""
    fewest, shortest = len(order) + 1, 0
    for move in range(len(sources)):
        _shift(order, sources[move], targets[move])
        tardy = time_order(order, duration, due, size, capacity, ends, dues, stored)
        if tardy < fewest or (tardy == fewest and ends[-1] <= shortest):
            fewest, shortest = tardy, ends[-1]
        else:
            _shift(order, targets[move], sources[move])


@inner
def _shift(order: Ints, source: int, target: int) -> None:
    job, step = order[source], 1 if target > source else -1
    while source != target:
        order[source] = order[source + step]
        source += step
    order[target] = job
