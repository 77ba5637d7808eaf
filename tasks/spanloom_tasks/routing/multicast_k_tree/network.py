"""What all methods start from: the shortest paths from the source, and a Steiner tree to cut into groups."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.rooted_tree import preorder_numbers, spanning_forest, subtree_sizes
from spanloom_tasks.algorithms.shortest_paths import shortest_paths, spread
from spanloom_tasks.algorithms.union_find import acyclic
from spanloom_tasks.algorithms.voronoi import bridges, on_paths, regions
from spanloom_tasks.core import Floats, Infeasible, Ints, kernel, shown
from spanloom_tasks.routing.multicast_k_tree.model import Assignment, Instance, Solution, TreeEdges


class Route(NamedTuple):
    """A group of destinations, and edge rows that join it to the source."""

    group: Ints
    rows: Ints


class Backbone(NamedTuple):
    """The Steiner tree, hung from the source. All is by node, and means nothing for nodes off the tree."""

    parent: Ints
    row: Ints
    cost: Floats
    """Of the edge to the parent."""
    rank: Ints
    """The depth-first number."""
    distance: Floats
    """From the source, in the whole network."""


class Network:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.edges, self.destinations = instance, instance.edges, instance.destinations
        self.capacity = max(1, min(instance.capacity, len(self.destinations)))
        self.graph = adjacency(len(instance.nodes), self.edges.u, self.edges.v, False)
        self.distance, self.via = shortest_paths(self.graph, self.edges.cost, instance.source)
        if (lost := self.distance[self.destinations] == np.inf).any():
            name = shown(instance.nodes.id[self.destinations[lost.argmax()]])
            raise Infeasible(f"no path leads from the source to the destination {name}")
        self.backbone, spanning_cost = self._backbone()
        farthest_first = np.sort(self.distance[self.destinations])[::-1]
        self.bound = float(max(spanning_cost / 2, farthest_first[:: self.capacity].sum()))

    def _backbone(self) -> tuple[Backbone, float]:
        """Mehlhorn's tree, and the cost of the terminals' minimum spanning tree, which is at most twice any tree's."""
        u, v, cost, source = self.edges.u, self.edges.v, self.edges.cost, self.instance.source
        reach, via = np.full(len(self.via), np.inf), np.full(len(self.via), -1)
        reach[self.destinations] = reach[source] = 0
        spread(self.graph, cost, reach, via)
        parent, reached = np.full(len(via), -1), np.flatnonzero(via >= 0)
        parent[reached] = u[via[reached]] + v[via[reached]] - reached
        gap = reach[u] + cost + reach[v]
        middles = bridges(regions(parent), u, v, gap)
        rows = np.append(middles, via[on_paths(parent, np.append(u[middles], v[middles])) & (via >= 0)])
        tree = spanning_forest(len(via), u[rows], v[rows], source)
        row, price = np.append(rows, -1)[tree.edge], np.append(cost[rows], 0)[tree.edge]
        rank = preorder_numbers(tree, subtree_sizes(tree))
        return Backbone(tree.parent, row, price, rank, self.distance), float(gap[middles].sum())

    def path(self, node: int, via: Ints | None = None) -> Ints:
        """The edge rows from the node back to the source, or to the origin of another search."""
        return _path(self.via if via is None else via, self.edges.u, self.edges.v, int(node))

    def cost(self, routes: list[Route]) -> float:
        return float(self.edges.cost[_joined([route.rows for route in routes])].sum())

    def solution(self, routes: list[Route]) -> Solution:
        """Paths that overlap, or that close a cycle, are thinned to trees."""
        groups, rows = [route.group for route in routes], [route.rows for route in routes]
        tree, served = (np.arange(len(routes)).repeat(list(map(len, parts))) for parts in (rows, groups))
        u, v = self.edges.u[_joined(rows)], self.edges.v[_joined(rows)]
        copies, number = np.unique(np.append(tree << 32 | u, tree << 32 | v), return_inverse=True)
        kept = acyclic(len(copies), number[: len(u)], number[len(u) :])
        return Solution(
            assignment=Assignment(destination=_joined(groups), tree=served),
            tree_edges=TreeEdges(tree=tree[kept], u=u[kept], v=v[kept]),
        )


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.empty(0, np.int64), *parts])


@kernel
def _path(via: Ints, u: Ints, v: Ints, start: int) -> Ints:
    count, node = 0, start
    while via[node] >= 0:
        count, node = count + 1, u[via[node]] + v[via[node]] - node
    rows, node = np.empty(count, np.int64), start
    for step in range(count):
        rows[step], node = via[node], u[via[node]] + v[via[node]] - node
    return rows
