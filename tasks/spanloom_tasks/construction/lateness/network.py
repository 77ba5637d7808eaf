"""The reduced problem that every method works on, and the lateness of a spanning forest.

On a fixed forest it is best to build the pairs' paths in order of due date, so only the forest is open. A pair that
earlier pairs join anyway is never the latest. Those that remain, fewer than the nodes, are the *stages*.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.union_find import find, singletons, union
from spanloom_tasks.construction._network import reduced
from spanloom_tasks.construction._schedule import Steps, needed_rows, timed
from spanloom_tasks.construction.lateness.model import Instance, Solution
from spanloom_tasks.core import Flags, Floats, Ints, kernel


class Network(NamedTuple):
    graph: Adjacency
    u: Ints
    v: Ints
    length: Floats
    row: Ints
    """Each edge's row in the instance."""
    stage_u: Ints
    stage_v: Ints
    due: Floats
    floor: float
    """The lateness of the earliest pair at time 0, which no plan beats."""

    @property
    def node_count(self) -> int:
        return len(self.graph.first) - 1


class Forest(NamedTuple):
    """A spanning forest. `survey` fills in the rest from `chosen`."""

    chosen: Flags
    stage: Ints
    """For each edge, the first stage whose path uses it, or else the number of stages."""
    late: Floats
    """For each stage, its finish less its due date."""
    order: Ints
    parent: Ints
    up: Ints
    """The edge to each node's parent."""
    depth: Ints

    @property
    def lateness(self) -> float:
        return float(self.late.max(initial=-np.inf))


def network_of(instance: Instance) -> Network:
    pairs = instance.pairs
    small = reduced(instance.nodes.id, instance.edges, pairs.u, pairs.v)
    by_due = np.argsort(pairs.due, kind="stable")
    by_due = by_due[small.site[pairs.u[by_due]] != small.site[pairs.v[by_due]]]
    a, b = small.site[pairs.u[by_due]], small.site[pairs.v[by_due]]
    new = joining(small.node_count, a, b, np.arange(len(a)))
    graph, floor = adjacency(small.node_count, small.u, small.v, False), float(-pairs.due.min())
    return Network(graph, small.u, small.v, small.length, small.row, a[new], b[new], pairs.due[by_due[new]], floor)


def solution_of(instance: Instance, network: Network, forest: Forest) -> Solution:
    rows = network.row[np.argsort(forest.stage, kind="stable")[: np.count_nonzero(forest.stage < len(network.due))]]
    rows, built = needed_rows(len(instance.nodes), instance.edges, rows, instance.pairs.u, instance.pairs.v)
    return Solution(schedule=Steps(**timed(instance.edges, rows[built:])))


def kruskal(network: Network, *keys: Floats | Ints) -> Forest:
    """The spanning forest that takes the edges by their first key, then their second, and so on."""
    return forest_of(network, joining(network.node_count, network.u, network.v, np.lexsort(keys[::-1])))


def forest_of(network: Network, chosen: Flags) -> Forest:
    by_node = (np.empty(network.node_count, np.int64) for _ in range(4))
    forest = Forest(chosen, np.empty(len(chosen), np.int64), np.empty(len(network.due)), *by_node)
    survey(network, forest)
    return forest


@kernel
def joining(node_count: int, u: Ints, v: Ints, order: Ints) -> Flags:
    """Which links, taken in this order, join two components."""
    sets, joins = singletons(node_count), np.zeros(len(u), np.bool_)
    for link in order:
        joins[link] = union(sets, u[link], v[link]) >= 0
    return joins


@kernel
def survey(network: Network, forest: Forest) -> None:
    """Root the forest and build each stage's path, skipping what stands. Near linear."""
    _root(network.graph, forest)
    for edge in range(len(forest.stage)):
        forest.stage[edge] = len(network.due)
    tops, time = singletons(len(forest.order)), 0.0
    for stage in range(len(network.due)):
        a, b = find(tops, network.stage_u[stage]), find(tops, network.stage_v[stage])
        while a != b:
            if forest.depth[a] < forest.depth[b]:
                a, b = b, a
            forest.stage[forest.up[a]], tops[a] = stage, forest.parent[a]
            time += network.length[forest.up[a]]
            a = find(tops, a)
        forest.late[stage] = time - network.due[stage]


@kernel
def _root(graph: Adjacency, forest: Forest) -> None:
    chosen, _, _, order, parent, up, depth = forest
    for node in range(len(order)):
        depth[node] = -1
    found = root = 0
    for position in range(len(order)):
        if position == found:
            while depth[root] >= 0:
                root += 1
            order[found], parent[root], up[root], depth[root] = root, -1, -1, 0
            found += 1
        node = order[position]
        for slot in range(graph.first[node], graph.first[node + 1]):
            edge = graph.edge[slot]
            if chosen[edge] and edge != up[node]:
                child = graph.head[slot]
                order[found], parent[child], up[child], depth[child] = child, node, edge, depth[node] + 1
                found += 1
