"""The methods: the same refusals, then one search or both."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, NoOptions, NotFound
from spanloom_tasks.graphs.hamiltonian_decomposition import backtracking, exchanges, factors, obstacles
from spanloom_tasks.graphs.hamiltonian_decomposition.model import Cycles, Instance, Matching, Solution

EXACT_EDGES = 1_000
PATIENCE = 500

Round = tuple[str, Ints | None]
"""The search that did a round, and the factors if it has found them."""


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _run(instance, _by_turns(instance, context), context)


def local_search(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _run(instance, islice(_local(instance, context), PATIENCE + instance.neighbours.size // 2), context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _run(instance, _exact(instance, context), context)


def _local(instance: Instance, context: Context) -> Iterator[Round]:
    neighbours = instance.neighbours
    start = factors.split(neighbours, obstacles.required_matching(neighbours, context), context)
    for done, found in enumerate(exchanges.search(start, neighbours.shape[1] // 2, context)):
        # Most searches end before this test would. A family is symmetric, and by Mader's theorem has no narrow cut.
        if found is None and done == neighbours.size // 200 and not instance.family:
            obstacles.require_wide_cuts(neighbours, context)
        yield "local-search", found


def _exact(instance: Instance, context: Context) -> Iterator[Round]:
    neighbours = instance.neighbours
    if neighbours.shape[1] <= 2:  # the graph is its own only factor
        yield "exact", neighbours[None, :, [0, -1]]
    context.require_memory(backtracking.memory(neighbours), "use local-search")
    obstacles.required_matching(neighbours, context)
    obstacles.require_wide_cuts(neighbours, context)
    for found in backtracking.search(neighbours):
        yield "exact", found


def _by_turns(instance: Instance, context: Context) -> Iterator[Round]:
    proof = _exact(instance, context)
    for done in _local(instance, context):
        yield done
        if instance.neighbours.size <= 2 * EXACT_EDGES:
            yield next(proof)


def _run(instance: Instance, rounds: Iterator[Round], context: Context) -> Answer[Solution]:
    obstacles.require_connected(instance.neighbours)
    context.check_time()
    for name, found in rounds:
        if found is not None:
            return Answer(_solution(instance, found), solved_by=name)
        if not context.next_round():
            context.check_time()
            break
    raise NotFound("the search ended without a decomposition, which does not prove that there is none")


def _solution(instance: Instance, found: Ints) -> Solution:
    (count, degree), ids = instance.neighbours.shape, instance.ids
    visits = []
    for factor in found[: degree // 2]:
        both, before, node = factor.sum(axis=1).tolist(), int(factor[0].max()), 0
        for _ in range(count):
            visits.append(node)
            before, node = node, both[node] - before
    cycle, step = np.divmod(np.arange(len(visits)), count)
    partner = found[-1, :, 0]
    first = np.flatnonzero((np.arange(count) < partner) & (degree % 2 == 1))
    return Solution(
        cycles=Cycles(cycle=cycle, step=step, node=ids[np.array(visits, np.int64)]),
        matching=Matching(u=ids[first], v=ids[partner[first]]),
        node_count=count,
        degree=degree,
    )
