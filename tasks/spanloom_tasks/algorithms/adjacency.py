"""A graph as arrays that kernels can walk."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Ints, kernel


class Adjacency(NamedTuple):
    """The links out of node a fill the slots `first[a]` to `first[a + 1] - 1`, in the order of their rows."""

    first: Ints
    head: Ints
    """The node that each slot leads to."""
    edge: Ints
    """The row of each slot's edge."""


@kernel
def adjacency(node_count: int, u: Ints, v: Ints, directed: bool) -> Adjacency:
    """Index the edges by their ends, in O(n + m). Arcs are indexed by `u` alone."""
    first = np.zeros(node_count + 2, np.int64)
    for row in range(len(u)):
        first[u[row] + 2] += 1
        if not directed:
            first[v[row] + 2] += 1
    for node in range(node_count):
        first[node + 2] += first[node + 1]
    head = np.empty(first[-1], np.int64)
    edge = np.empty(first[-1], np.int64)
    for row in range(len(u)):
        a, b = u[row], v[row]
        for _ in range(1 if directed else 2):
            slot = first[a + 1]
            first[a + 1] += 1
            head[slot], edge[slot] = b, row
            a, b = b, a
    return Adjacency(first[:-1], head, edge)
