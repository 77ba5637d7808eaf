"""A local search that moves and swaps jobs among the machines and the rejected."""

import numpy as np

from spanloom_tasks.core import Context, IntMatrix, Ints, kernel
from spanloom_tasks.scheduling._balance import Balance
from spanloom_tasks.scheduling._best import Best
from spanloom_tasks.scheduling._rounds import another_round
from spanloom_tasks.scheduling.rejection.backlog import Backlog

ROUND_WORK = 1_000_000
MOST_PATIENCE = 30


def improve(backlog: Backlog, best: Best, context: Context, rng: np.random.Generator) -> bool:
    """False if the rounds ran out before the search settled."""
    count, machines, machine = len(backlog), backlog.machine_count, best.choice.copy()
    if not best.proven and machines > 1 and not backlog.release.any():
        balance = Balance(backlog.duration, machine, np.full(machines, best.bound))
        settled = balance.lower(context, rng)
        best.offer(machine := balance.machine)
        if not settled:
            return False
    tries = max(1, min(ROUND_WORK // max(count, 1), 10 * count**2))
    stalled, free = 0, np.empty(machines, np.int64)
    while not best.proven and stalled < min(10 * count**2 // tries, MOST_PATIENCE):
        if not another_round(context, count):
            return False
        moves, before = rng.integers([-1, 0, -count], [machines, count, count], (tries, 3)), best.value
        left = backlog.budget - int(backlog.worth[machine < 0].sum())
        _try_moves(moves, machine, backlog.duration, backlog.earliest, backlog.worth, left, free)
        best.offer(machine)
        context.report(best.value)
        stalled = 0 if best.value < before else stalled + 1
    return True


@kernel
def _try_moves(
    moves: IntMatrix, machine: Ints, duration: Ints, earliest: Ints, penalty: Ints, left: int, free: Ints
) -> None:
    """A move is a machine, a job to go there, and a partner (if not negative) with which it swaps places instead.

    It stays if the makespan is lower, or equal with no greater sum of squared ends. The first pass only measures.
    """
    least, least_squares = 2**62, 0.0
    for move in range(-1, len(moves)):
        job, partner = moves[move, 1], moves[move, 2] if moves[move, 2] >= 0 else moves[move, 1]
        source, partner_source = machine[job], machine[partner]
        target = source if move < 0 else partner_source if partner != job else moves[move, 0]
        rejecting = (target < 0) * 1 - (source < 0) * 1
        cost = rejecting * (penalty[job] - (penalty[partner] if partner != job else 0))
        if move >= 0 and (cost > left or target == source):
            continue
        if move >= 0:
            machine[partner], machine[job] = source, target
        for number in range(len(free)):
            free[number] = 0
        for other in range(len(machine)):
            if machine[other] >= 0:
                free[machine[other]] = max(free[machine[other]] + duration[other], earliest[other])
        makespan, squares = 0, 0.0
        for end in free:
            makespan, squares = max(makespan, end), squares + float(end) * end
        if makespan < least or (makespan == least and squares <= least_squares):
            least, least_squares, left = makespan, squares, left - cost
        else:
            machine[partner], machine[job] = partner_source, source
