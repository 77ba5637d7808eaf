"""Dynamic and integer programs that bring every machine up to a target, or return None if that cannot be done."""

import math

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context, IntMatrix, Ints, OutOfTime
from spanloom_tasks.scheduling._assignment import Assignment, unit_for
from spanloom_tasks.scheduling._best import Allowance, Best, Overgrown
from spanloom_tasks.scheduling._states import Frontier, Move
from spanloom_tasks.scheduling._subsets import SetTable
from spanloom_tasks.scheduling.max_min_allocation.pool import Pool

MOST_BUNDLES = 50_000


def count_vectors(pool: Pool) -> float:
    """The number of ways to say how many jobs of each duration are used."""
    counts = np.unique(pool.duration[pool.duration > 0], return_counts=True)[1]
    return math.prod(map(float, counts + 1))


def by_counts(pool: Pool, target: int, context: Context) -> Ints | None:
    """Fill the machines in turn. For each vector of counts used, keep the least that loads have overshot the target."""
    if count_vectors(pool) > 2**40:
        raise Overgrown
    (sizes, available), slack = pool.kinds(), pool.slack(target)
    radix = available[:, -1] + 1
    steps = (radix.cumprod() // radix).tolist()
    table = SetTable(int(radix.prod()), steps, context)
    while len(table.keys):
        keys, waste = table.keys, table.values
        used = [(keys // step % base).astype(np.int32) for step, base in zip(steps, radix, strict=True)]
        filled, load = np.divmod(sum(size * count for size, count in zip(sizes, used, strict=True)) - waste, target)
        if filled.max() == pool.machine_count:
            return _dealt_in_turn(pool, sizes[table.moves(int(keys[filled.argmax()]))], target)
        for kind, size in enumerate(sizes):
            wasted = waste + np.maximum(load + size - target, 0)
            possible = np.flatnonzero((used[kind] < available[kind][filled]) & (wasted <= slack[filled]))
            table.offer(kind, keys[possible], wasted[possible])
        table.next_layer()
    return None


def _dealt_in_turn(pool: Pool, sizes: Ints, target: int) -> Ints:
    machines, number, load = np.empty_like(sizes), 0, 0
    for place, size in enumerate(sizes):
        machines[place], load = number, load + size
        if load >= target:
            number, load = number + 1, 0
    return pool.deal(sizes, machines)


def by_loads(pool: Pool, context: Context) -> Ints:
    """The best choice. A state is what each machine lacks of the bound, so that loads above it count as equal."""
    order, count = np.argsort(pool.duration, kind="stable"), pool.machine_count
    front = Frontier([pool.bound()] * count, count, Allowance(context))

    def placings(lacking: IntMatrix, duration: int, home: int) -> list[Move]:
        moves = []
        for number in range(home, count):
            placed = lacking.copy()
            placed[number] = np.maximum(placed[number] - duration, 0)
            moves.append((number, np.arange(len(front)), placed))
        return moves

    for job in order:
        front.advance(placings, pool.duration[job], pool.home[job])
        front.prune(list(front.states))
    machine = np.empty_like(order)
    machine[order] = front.moves(int(front.states.max(axis=0).argmin()))
    return machine


def by_bundles(pool: Pool, target: int, context: Context) -> Ints | None:
    """Count the machines of each level that get each bundle. Levels that no job tells apart count as one."""
    (sizes, available), slack = pool.kinds(), pool.slack(target)
    firsts = np.unique(pool.home)
    machine_counts = np.diff(firsts, append=pool.machine_count)
    lasts = firsts + machine_counts - 1
    bundles = [_bundles(sizes, available[:, last], target, slack[last], context) for last in lasts]
    if not all(map(len, bundles)):
        return None
    level, bundle = np.repeat(np.arange(len(firsts)), list(map(len, bundles))), np.concatenate(bundles)
    if len(bundle) > MOST_BUNDLES:
        raise Overgrown
    model = Model(presolve="off")  # on so many columns, presolve takes longest and overruns the time limit
    taking = model.variables(len(bundle), upper=machine_counts[level], integer=True)
    model.rows(len(firsts), (level, taking, 1), lower=machine_counts, upper=machine_counts)
    for number, last in enumerate(lasts):
        column, kind = np.nonzero(bundle[level <= number])
        model.rows(len(sizes), (kind, column, bundle[column, kind]), upper=available[:, last])
    solved = model.solve(context.deadline)
    if not solved.finished:
        raise OutOfTime("the time limit passed before there was a solution")
    if solved.values is None:
        return None
    dealt = np.repeat(bundle, np.rint(solved.values).astype(np.int64), axis=0)
    machines, kind = np.nonzero(dealt)
    return pool.deal(np.repeat(sizes[kind], dealt[machines, kind]), np.repeat(machines, dealt[machines, kind]))


def _bundles(sizes: Ints, available: Ints, target: int, slack: int, context: Context) -> IntMatrix:
    """The counts by size that reach the target, within the slack, and fall short without their smallest job."""
    front = Frontier([0] * (len(sizes) + 1), 1, Allowance(context))  # the counts, then the load
    to_come = (sizes * available).sum() - (sizes * available).cumsum()

    def additions(states: IntMatrix, kind: int) -> list[Move]:
        lacking, size = target - states[-1], sizes[kind]
        most = np.minimum(np.minimum(-(-np.maximum(lacking, 0) // size), (lacking + slack) // size), available[kind])
        least = np.maximum(-((to_come[kind] - lacking) // size), 0)
        choices = np.maximum(most - least + 1, 0)
        if choices.sum() > 20 * MOST_BUNDLES:
            raise Overgrown
        parents = np.repeat(np.arange(len(choices)), choices)
        grown = states[:, parents]
        grown[kind] = least[parents] + np.arange(len(parents)) - parents.searchsorted(parents)
        grown[-1] += size * grown[kind]
        return [(0, parents, grown)]

    for kind in range(len(sizes)):
        front.advance(additions, kind)
    return front.states[:-1].T


def solve_model(pool: Pool, best: Best, context: Context, brief: bool) -> None:
    machines = np.arange(pool.machine_count)
    Assignment.admit(len(pool.home), len(machines), brief)
    model, unit = Assignment(pool.home[:, None] <= machines, brief, place_all=True), unit_for(best.bound)
    least = model.variables(1, cost=-1, upper=best.bound / unit)
    model.rows(len(machines), (machines, model.placed, pool.duration[:, None] / unit), (machines, least, -1), lower=0)
    machine, bound = model.run(best, context)
    best.offer(machine)
    best.tighten(np.floor(-bound * unit))
