"""The node-weighted graph that the methods work on. Terminals weigh nothing in it, as every answer pays for them."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.algorithms.shortest_paths import spread
from spanloom_tasks.algorithms.voronoi import bridges, on_paths, regions
from spanloom_tasks.core import Context, Flags, Floats, Ints
from spanloom_tasks.design.node_steiner.model import Instance

BYTES_PER_EDGE = 160


class Graph(NamedTuple):
    u: Ints
    v: Ints
    weight: Floats
    slots: Adjacency
    """Its `edge` is the node that each slot leaves. Searches thus pay for a node on leaving it, and record parents."""

    @classmethod
    def of(cls, u: Ints, v: Ints, weight: Floats) -> Self:
        first, head, _ = adjacency(len(weight), u, v, False)
        return cls(u, v, weight, Adjacency(first, head, np.arange(len(weight)).repeat(np.diff(first))))

    def induced(self, nodes: Ints) -> "Graph":
        """The graph on these nodes, numbered by their position."""
        number = np.full(len(self.weight), -1)
        number[nodes] = np.arange(len(nodes))
        u, v = number[self.u], number[self.v]
        kept = (u >= 0) & (v >= 0)
        return Graph.of(u[kept], v[kept], self.weight[nodes])

    def search(self, sources: Ints | int) -> tuple[Floats, Ints]:
        """For each node, the least weight of a path to it from a source, itself not counted, and its parent."""
        distance, parent = np.full(len(self.weight), np.inf), np.full(len(self.weight), -1)
        distance[sources] = 0
        spread(self.slots, self.weight, distance, parent)
        return distance, parent

    def parents_within(self, allowed: Flags, root: int) -> Ints:
        """A spanning forest of the allowed nodes."""
        kept = allowed[self.u] & allowed[self.v]
        return spanning_forest(len(allowed), self.u[kept], self.v[kept], root).parent

    def contracted(self, terminals: Ints) -> Ints:
        """One terminal from each set that is joined at no cost."""
        region = regions(self.parents_within(self.weight == 0, 0))
        return terminals[np.sort(np.unique(region[terminals], return_index=True)[1])]


class Gaps(NamedTuple):
    """A minimum spanning forest of the terminals, where two are as far apart as the lightest path between them."""

    parent: Ints
    """Leads from each node to its nearest terminal."""
    middles: Ints
    """Two rows: the ends of the edge on which each path passes from one terminal's region to the other's."""
    ends: Ints
    """Two rows: the terminals of each path."""
    weight: Floats

    @classmethod
    def between(cls, graph: Graph, terminals: Ints) -> Self:
        distance, parent = graph.search(terminals)
        reach, region = distance + graph.weight, regions(parent)
        gap = reach[graph.u] + reach[graph.v]
        rows = bridges(region, graph.u, graph.v, gap)
        middles = np.array([graph.u[rows], graph.v[rows]])
        return cls(parent, middles, region[middles], gap[rows])

    def nodes(self, paths: Flags | slice = slice(None)) -> Flags:
        return on_paths(self.parent, self.middles[:, paths].ravel())


def network(instance: Instance, context: Context) -> Graph:
    u, v = _disk_edges(instance, context) if instance.edges is None else (instance.edges.u, instance.edges.v)
    weight = instance.nodes.weight.copy()
    weight[instance.terminals] = 0
    return Graph.of(u[u != v], v[u != v], weight)


def _disk_edges(instance: Instance, context: Context) -> tuple[Ints, Ints]:
    """The index searches squares, which cannot overflow; the exact test follows."""
    points = np.array([instance.nodes.x, instance.nodes.y], float)
    index, reach = KDTree(points.T / 4), instance.radius * 0.2500001
    pairs = index.count_neighbors(index, reach, p=np.inf) / 2
    context.require_memory(pairs * BYTES_PER_EDGE, "use a smaller radius, or give the edges")
    context.check_time()
    u, v = index.query_pairs(reach, p=np.inf, output_type="ndarray").astype(np.int64).T
    radius, exponent = math.frexp(instance.radius)  # an exact scaling keeps squares from overflowing or vanishing
    with np.errstate(over="ignore"):
        across, up = (np.ldexp(axis[u] - axis[v], -exponent) for axis in points)
        near = across * across + up * up <= radius * radius
    context.check_time()
    return u[near], v[near]
