"""What the problems on a simple undirected graph share."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import require_simple
from spanloom_tasks.core import (
    Floats,
    Ints,
    Invalid,
    Labels,
    NodeTable,
    Record,
    Role,
    field,
    kernel,
    shown,
)


class GraphInstance(Record):
    """A simple graph with at least one node. A subclass may declare either table again, with more columns."""

    edges: Ends = field("The links: no loops, and none twice.", default=(), role=Role.EDGES)
    nodes: Places = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)

    def validate(self) -> None:
        require_graph(self.nodes, self.edges)

    @cached_property
    def degrees(self) -> Ints:
        return degrees(len(self.nodes), self.edges.u, self.edges.v)

    @cached_property
    def graph(self) -> Adjacency:
        return adjacency(len(self.nodes), self.edges.u, self.edges.v, False)


def require_graph(nodes: NodeTable, edges: Ends) -> None:
    """Raise `Invalid` unless the graph is simple and has a node. Readers of network files mend what this objects to."""
    if not len(nodes):
        raise Invalid("the graph has no nodes")
    require_simple(nodes.id, edges.u, edges.v)


def degrees(node_count: int, u: Ints, v: Ints) -> Ints:
    return np.bincount(u, minlength=node_count) + np.bincount(v, minlength=node_count)


def regular_degree(ids: Labels, u: Ints, v: Ints, table: str = "edges") -> int:
    """The degree that all nodes share. Raises `Invalid` if they differ, or if there is no edge."""
    if not len(u):
        raise Invalid(f"{table}: there is no edge")
    degree = degrees(len(ids), u, v)
    if odd_one := (degree != degree[0]).argmax():
        found = f"node {shown(ids[0])} has degree {degree[0]} and node {shown(ids[odd_one])} has {degree[odd_one]}"
        raise Invalid(f"{table}: not regular, as {found}")
    return int(degree[0])


@kernel
def degeneracy(graph: Adjacency, degree: Ints) -> int:
    """The highest least degree of any subgraph. Uses up `degree`."""
    queue, peeled, found, level = np.empty(len(degree), np.int64), 0, 0, -1
    while found < len(degree):
        level += 1
        for node in range(len(degree)):
            if degree[node] == level:
                queue[found] = node
                found += 1
        while peeled < found:
            for slot in range(graph.first[queue[peeled]], graph.first[queue[peeled] + 1]):
                other = graph.head[slot]
                degree[other] -= 1
                if degree[other] == level:
                    queue[found] = other
                    found += 1
            peeled += 1
    return level


def adjacency_matrix(node_count: int, u: Ints, v: Ints, weight: Floats | Ints | None = None) -> Any:
    """The symmetric matrix of a graph without loops, in compressed rows. Parallel edges add up."""
    values = np.ones(2 * len(u), np.int64) if weight is None else np.tile(weight, 2)
    return sparse.csr_array((values, (np.append(u, v), np.append(v, u))), shape=(node_count, node_count))


def random_edges(node_count: int, edge_count: int, rng: np.random.Generator) -> dict[str, Ints]:
    """The edge table of a uniformly random simple graph on 0..n-1: complete, if it cannot have that many edges."""
    pairs = node_count * (node_count - 1) // 2
    drawn = rng.choice(pairs, min(edge_count, pairs), replace=False)
    reach, start = np.divmod(drawn, node_count)  # pairs are numbered by their distance round a ring
    return {"u": start, "v": (start + reach + 1) % node_count}
