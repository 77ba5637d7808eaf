"""The paper's enumeration of forests in the metric closure.

With r pairs, some best forest consists of shortest paths between the pairs' ends and at most 2 r - 2 junctions. Its
stages are listed one after another, each as a walk through such nodes. Every leg is mapped back to real edges at once,
and costs nothing from then on.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.construction.lateness.network import Network, kruskal
from spanloom_tasks.construction.lateness.search import Search, path_to
from spanloom_tasks.core import Invalid

MOST_FORESTS = 1e10
MOST_REMEMBERED = 10_000_000
"""Partial forests times nodes."""
EDGES_A_ROUND = 50_000


class Partial(NamedTuple):
    built: tuple[int, ...]
    stage: int
    node: int
    """Where the stage's walk has got to."""
    junctions: int
    """How many are left to spend."""
    lateness: float
    """Of the stages done."""


def require_few_pairs(network: Network) -> None:
    pairs = len(network.due)
    in_closure = (2 * pairs - 2) * math.log(max(network.node_count, 1))
    if min(in_closure, len(network.u) * math.log(2)) > math.log(MOST_FORESTS):
        sizes = f"{pairs} independent pairs on {network.node_count} nodes"
        raise Invalid(f"few-pairs cannot list the forests of {sizes}; use exact or auto")


def enumeration(search: Search) -> Iterator[None]:
    """Offer the search every forest that may beat its best. Yields after each round's worth of work."""
    network, work = search.network, 0
    stack = [iter([Partial((), 0, int(network.stage_u[0]), 2 * len(network.due) - 2, network.floor)])]
    seen: set[tuple[tuple[int, ...], int, int, float]] = set()
    while stack:
        if (partial := next(stack[-1], None)) is None:
            stack.pop()
            continue
        key = (tuple(sorted(partial.built)), partial.stage, partial.junctions, partial.lateness)
        if key not in seen and partial.lateness < search.lateness:
            if len(seen) * network.node_count < MOST_REMEMBERED:
                seen.add(key)
            stack.append(_extensions(search, partial))
        work += (len(network.u) + 200) * (len(network.due) - partial.stage)
        if work >= EDGES_A_ROUND:
            work = 0
            yield


def _extensions(search: Search, partial: Partial) -> Iterator[Partial]:
    """Finish the stage by a shortest path, or go on to another end of a pair or a junction."""
    network, (built, stage, node, junctions, lateness) = search.network, partial
    length, last = network.length.copy(), len(network.due) - 1
    time = float(length[list(built)].sum())
    length[list(built)] = 0
    for later in range(stage + 1, last + 1):
        apart = shortest_paths(network.graph, length, int(network.stage_u[later]))[0][network.stage_v[later]]
        if time + apart - network.due[later] >= search.lateness:
            return
    target, (distance, via) = int(network.stage_v[stage]), shortest_paths(network.graph, length, node)

    def extended(end: int) -> tuple[int, ...]:
        return (*built, *(edge for edge in path_to(network, via, end) if length[edge]))

    late = time - network.due[stage]
    if stage == last:
        if max(lateness, late + distance[target]) < search.lateness:
            turn = np.full(len(length), len(length))
            turn[list(extended(target))] = np.arange(len(extended(target)))
            search.offer(kruskal(network, turn))
        return
    done = max(lateness, late + distance[target])
    yield Partial(extended(target), stage + 1, int(network.stage_u[stage + 1]), junctions, done)
    through = late + distance + shortest_paths(network.graph, length, target)[0]
    is_end = np.isin(np.arange(len(distance)), [network.stage_u, network.stage_v])
    stops = np.flatnonzero((distance > 0) & (is_end | ((np.diff(network.graph.first) > 2) & (junctions > 0))))
    for stop in stops[np.argsort(through[stops], kind="stable")].tolist():
        if not distance[target] or through[stop] >= search.lateness:
            return
        yield Partial(extended(stop), stage, stop, junctions - (not is_end[stop]), lateness)
