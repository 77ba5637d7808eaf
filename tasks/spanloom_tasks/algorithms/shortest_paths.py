"""Dijkstra's algorithm, for lengths that are not negative."""

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.core import Floats, Ints, kernel


@kernel
def spread(graph: Adjacency, length: Floats, distance: Floats, via: Ints) -> None:
    """Lower `distance` along the edges from every node where it is finite, in O(m log m).

    `via` gets the row of the last edge on the way to each node that was lowered.
    """
    keys = np.empty(len(graph.head) + len(distance))
    items = np.empty(len(keys), np.int64)
    size = 0
    for node in range(len(distance)):
        if distance[node] < np.inf:
            size = push(keys, items, size, distance[node], node)
    while size:
        reach, node = keys[0], items[0]
        size = pop(keys, items, size)
        if reach > distance[node]:
            continue
        for slot in range(graph.first[node], graph.first[node + 1]):
            head, further = graph.head[slot], reach + length[graph.edge[slot]]
            if further < distance[head]:
                distance[head], via[head] = further, graph.edge[slot]
                size = push(keys, items, size, further, head)


@kernel
def shortest_paths(graph: Adjacency, length: Floats, source: int) -> tuple[Floats, Ints]:
    """Each node's distance from the source (infinite if unreachable) and the last edge on the way (or -1)."""
    distance = np.empty(len(graph.first) - 1)
    via = np.empty(len(distance), np.int64)
    distance[:] = np.inf
    via[:] = -1
    distance[source] = 0.0
    spread(graph, length, distance, via)
    return distance, via
