"""Backtracking on the node that has the fewest colours left, in slices."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import IntMatrix, Ints, kernel

SLICE_WORK = 2_000_000
UNMET, UNCOLORED = -2, -1


def dsatur(count: int, u: Ints, v: Ints, colors: int, clique: Ints, pause: Callable[[], None]) -> Ints:
    """Each node's colour; or, if there is no colouring, `UNCOLORED` for the nodes that the search met, else `UNMET`."""
    graph, color = adjacency(count, u, v, False), np.full(count, UNMET)
    urgency, blocked = np.diff(graph.first), np.zeros((count, colors), np.int64)
    trail, used = np.full((2, count + 1), -1)
    depth = 0
    while 0 <= (depth := _advance(graph, clique, color, urgency, blocked, trail, used, depth)) < count:
        pause()
    return color


@kernel
def _advance(
    graph: Adjacency, clique: Ints, color: Ints, urgency: Ints, blocked: IntMatrix, trail: Ints, used: Ints, depth: int
) -> int:
    """`trail` holds the node at each depth, and `used` the highest colour before it.

    A node's `urgency` counts the colours that its neighbours have and, in the low bits, its uncoloured neighbours. It
    is negative while the node is on the trail.
    """
    count, colors, work = len(color), blocked.shape[1], 0
    while 0 <= depth < count and work < SLICE_WORK:
        if trail[depth] < 0:
            node, most = 0, -1
            for other in range(count):
                if urgency[other] > most:
                    node, most = other, urgency[other]
            node = trail[depth] = clique[depth] if depth < len(clique) else node
            urgency[node] -= 2**60
            color[node] = UNCOLORED
            work += count
        node = trail[depth]
        old, limit = color[node], min(used[depth] + 2, colors)  # unused colours are interchangeable
        new = old + 1
        while new < limit and blocked[node, new]:
            new += 1
        if old >= 0:
            for slot in range(graph.first[node], graph.first[node + 1]):
                other = graph.head[slot]
                blocked[other, old] -= 1
                urgency[other] -= 2**30 * (blocked[other, old] == 0) - 1
        if new < limit:
            for slot in range(graph.first[node], graph.first[node + 1]):
                other = graph.head[slot]
                urgency[other] += 2**30 * (blocked[other, new] == 0) - 1
                blocked[other, new] += 1
            color[node], used[depth + 1], depth = new, max(used[depth], new), depth + 1
        else:
            urgency[node] += 2**60
            color[node], trail[depth], depth = UNCOLORED, -1, depth - 1
        work += 10 + graph.first[node + 1] - graph.first[node]
    return depth
