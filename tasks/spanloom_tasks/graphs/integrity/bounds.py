"""Values that no removal beats."""

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.core import Ints, kernel


def by_degrees(degrees: Ints) -> int:
    """For a connected graph: removing a node of degree d makes at most d - 1 more pieces, which share the rest."""
    removed = np.arange(len(degrees) + 1)
    pieces = np.append(1, np.sort(degrees)[::-1] - 1).cumsum().clip(1)
    return int((removed - (removed - len(degrees)) // pieces).min())


@kernel
def degeneracy(graph: Adjacency, degree: Ints) -> int:
    """The highest least degree of any subgraph. The integrity is above it. Uses up `degree`."""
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
