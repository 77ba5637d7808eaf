"""The depot form as its algorithms see it: a connected graph, a root, and a weight on each other node."""

import math
from functools import cached_property

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.core import Floats, Ints


class Graph:
    """Lengths and weights are scaled by powers of two to at most 1, which is exact and keeps their ratios finite."""

    def __init__(self, u: Ints, v: Ints, length: Floats, weight: Floats, root: int) -> None:
        self.u, self.v, self.root, self.node_count = u, v, int(root), len(weight)
        self.terminals = np.flatnonzero(weight)
        """The nodes that must be reached. The others only lie on the way."""
        self.length, length_exponent = _scaled(length)
        self.weight, weight_exponent = _scaled(weight)
        self._exponent = length_exponent + weight_exponent

    def objective(self, cost: float) -> float:
        """A cost in the user's units."""
        return math.ldexp(cost, self._exponent)

    @cached_property
    def links(self) -> Adjacency:
        """Each node's edges, shortest first."""
        rising = np.argsort(self.length, kind="stable")
        links = adjacency(self.node_count, self.u[rising], self.v[rising], False)
        return Adjacency(links.first, links.head, rising[links.edge])

    @cached_property
    def distance(self) -> Floats:
        """From the root to each node."""
        return shortest_paths(self.links, self.length, self.root)[0]

    @cached_property
    def shortest(self) -> Floats:
        """The length of each node's shortest edge."""
        return self.length[self.links.edge[self.links.first[:-1]]]

    def edges_to(self, nodes: Ints) -> Ints:
        """The plan that reaches these nodes in order, each by its shortest edge to an earlier one."""
        place = np.full(self.node_count, self.node_count)
        place[self.root], place[nodes] = -1, np.arange(len(nodes))
        first, head, edge = self.links
        backward = np.flatnonzero(place[head] < np.repeat(place, np.diff(first)))
        return edge[backward[np.searchsorted(backward, first[nodes])]]


def graph_of(network: Network) -> Graph:
    weight = np.bincount(network.pair_v, network.pair_weight, network.node_count).astype(float, copy=False)
    return Graph(network.u, network.v, network.length, weight, network.depot)


def _scaled(values: Floats) -> tuple[Floats, int]:
    exponent = math.frexp(values.max(initial=0.0))[1]
    return np.maximum(np.ldexp(values, -exponent), 2.0**-1000 * (values > 0)), exponent
