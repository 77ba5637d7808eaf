"""A planar embedding in compiled loops, by Brandes, "The Left-Right Planarity Test"."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.forest_sums import sums_to_root
from spanloom_tasks.core import Context, IntMatrix, Ints, inner, kernel

NONE = -1
"""No edge. Arrays by edge have a spare last entry, so that writing to it does no harm."""


class _Search(NamedTuple):
    """A depth-first search, which directs tree edges away from the root and back edges towards it."""

    height: Ints
    parent: Ints
    """The tree edge into each node."""
    tail: Ints
    head: Ints
    low: Ints
    """For each edge, the least height that a back edge from it or beyond it returns to."""
    relative_to: Ints
    """The edge whose side decides each edge's side."""
    flipped: Ints
    """Whether an edge lies on the side opposite to that one's."""


def embedding(node_count: int, u: Ints, v: Ints, context: Context) -> Ints | None:
    """The half-edges of a simple graph, node by node and clockwise round each; or None if it is not planar.

    Half-edge 2e leaves `u[e]`, and 2e + 1 leaves `v[e]`. O(m log m).
    """
    count = len(u)
    height, parent = np.full((2, node_count), NONE)
    tail, head, low, second_low, relative_to, bottom, lowest = np.full((7, count + 1), NONE)
    search = _Search(height, parent, tail, head, low, relative_to, np.zeros(count + 1, np.int64))
    graph = adjacency(node_count, u, v, False)
    _orient(graph, graph.first.copy(), search, second_low)
    context.check_time()
    tail, head = tail[:count], head[:count]
    nesting = 2 * low[:count] + (second_low[:count] < height[tail])
    first = np.append(0, np.bincount(tail, minlength=node_count).cumsum())
    pairs = np.empty((count + 1, 4), np.int64)
    if not _choose_sides(first, first.copy(), np.lexsort((nesting, tail)), search, pairs, bottom, lowest):
        return None
    context.check_time()
    side = 1 - 2 * (sums_to_root(relative_to[:count], search.flipped[:count]) % 2)
    leaving = np.lexsort((side * nesting, tail))
    place, beside, visit = np.empty((3, count), np.int64)
    place[leaving] = np.arange(count)
    _visit(first, first.copy(), leaving, search, beside, visit)
    context.check_time()
    # Round a node: the edge into it, then each edge out between the back edges that return to its left and right.
    in_tree = parent[head] == np.arange(count)
    arrival = np.where(in_tree, NONE, 3 * beside + 1 + side)
    order = np.lexsort((np.tile(-visit, 2), np.append(3 * place + 1, arrival), np.append(tail, head)))
    outward = 2 * np.arange(count) + (tail != u)
    return np.append(outward, outward ^ 1)[order]


@kernel
def _orient(graph: Adjacency, cursor: Ints, search: _Search, second_low: Ints) -> None:
    height, parent, tail, head, low = search.height, search.parent, search.tail, search.head, search.low
    for root in range(len(height)):
        node = root
        if height[root] != NONE:
            continue
        height[root] = 0
        while node != root or cursor[node] < graph.first[node + 1]:
            if cursor[node] == graph.first[node + 1]:
                edge = parent[node]
                node = tail[edge]
            else:
                edge, other = graph.edge[cursor[node]], graph.head[cursor[node]]
                cursor[node] += 1
                if tail[edge] != NONE:
                    continue
                tail[edge], head[edge], low[edge], second_low[edge] = node, other, height[node], height[node]
                if height[other] == NONE:
                    parent[other], height[other], node = edge, height[node] + 1, other
                    continue
                low[edge] = height[other]
            above = parent[node]
            if low[edge] < low[above]:
                low[above], second_low[above] = low[edge], min(low[above], second_low[edge])
            else:
                second_low[above] = min(second_low[above], low[edge] if low[edge] > low[above] else second_low[edge])


@kernel
def _choose_sides(
    first: Ints, cursor: Ints, leaving: Ints, search: _Search, pairs: IntMatrix, bottom: Ints, lowest: Ints
) -> bool:
    """Keep a stack of pairs of intervals of back edges, which must lie on opposite sides.

    A row of `pairs` holds the lowest and highest edge on the left, then those on the right. `bottom` is the stack's
    size when an edge is met, and `lowest` the back edge that gives it its `low`.
    """
    size = 0
    for root in range(len(search.height)):
        node = root
        while search.height[root] == 0 and (node != root or cursor[node] < first[node + 1]):
            if cursor[node] == first[node + 1]:
                edge = search.parent[node]
                node = search.tail[edge]
                size = _drop_returned(search, pairs, size, edge)
            else:
                edge = leaving[cursor[node]]
                cursor[node], bottom[edge] = cursor[node] + 1, size
                if search.parent[search.head[edge]] == edge:
                    node = search.head[edge]
                    continue
                pairs[size, 0], pairs[size, 1], pairs[size, 2], pairs[size, 3] = NONE, NONE, edge, edge
                lowest[edge], size = edge, size + 1
            if search.low[edge] >= search.height[node]:
                continue
            if edge == leaving[first[node]]:
                lowest[search.parent[node]] = lowest[edge]
                continue
            size = _merge(search, pairs, size, bottom[edge], edge, lowest[search.parent[node]])
            if size < 0:
                return False
    return True


@inner
def _merge(search: _Search, pairs: IntMatrix, size: int, bottom: int, edge: int, lowest: int) -> int:
    """Put the edge's back edges on one side, and earlier ones that return higher on the other. -1 if impossible."""
    low, relative_to = search.low, search.relative_to
    left_low = left_high = right_low = right_high = NONE
    while size > bottom:
        size -= 1
        own = 2 if pairs[size, 1] == NONE else 0
        if pairs[size, 3 - own] != NONE:
            return -1
        if low[pairs[size, own]] > low[lowest]:
            relative_to[right_low], right_low = pairs[size, own + 1], pairs[size, own]
            right_high = pairs[size, own + 1] if right_high == NONE else right_high
        else:
            relative_to[pairs[size, own]] = lowest
    while size and max(low[pairs[size - 1, 1]], low[pairs[size - 1, 3]]) > low[edge]:
        size -= 1
        clashing = 2 if low[pairs[size, 3]] > low[edge] else 0
        if low[pairs[size, 3 - clashing]] > low[edge]:
            return -1
        if pairs[size, 2 - clashing] != NONE:
            relative_to[right_low], right_low = pairs[size, 3 - clashing], pairs[size, 2 - clashing]
        relative_to[left_low], left_low = pairs[size, clashing + 1], pairs[size, clashing]
        left_high = pairs[size, clashing + 1] if left_high == NONE else left_high
    pairs[size, 0], pairs[size, 1], pairs[size, 2], pairs[size, 3] = left_low, left_high, right_low, right_high
    return size + (left_high != NONE or right_high != NONE)


@inner
def _drop_returned(search: _Search, pairs: IntMatrix, size: int, edge: int) -> int:
    """Take the back edges that end at the tree edge's tail off the stack, and tie it to the highest that remains."""
    node, low = search.tail[edge], search.low
    while size:
        top = size - 1
        for side in range(0, 4, 2):
            while search.head[pairs[top, side + 1]] == node:
                pairs[top, side + 1] = search.relative_to[pairs[top, side + 1]]
        if pairs[top, 1] != NONE or pairs[top, 3] != NONE:
            break
        search.flipped[pairs[top, 0]], size = 1, top
    if size:
        top = size - 1
        for side in range(0, 4, 2):
            if pairs[top, side + 1] == NONE:
                search.relative_to[pairs[top, side]], search.flipped[pairs[top, side]] = pairs[top, 2 - side], 1
                pairs[top, side] = NONE
        if low[edge] < search.height[node]:
            search.relative_to[edge] = pairs[top, 1 if low[pairs[top, 1]] > low[pairs[top, 3]] else 3]
    return size


@kernel
def _visit(first: Ints, cursor: Ints, leaving: Ints, search: _Search, beside: Ints, visit: Ints) -> None:
    """Search once more, in the final order. Note when each edge is met, and which edge its head was left by."""
    clock = 0
    for root in range(len(search.height)):
        node = root
        while search.height[root] == 0 and (node != root or cursor[node] < first[node + 1]):
            if cursor[node] == first[node + 1]:
                node = search.tail[search.parent[node]]
                continue
            edge = leaving[cursor[node]]
            cursor[node], clock = cursor[node] + 1, clock + 1
            beside[edge], visit[edge] = cursor[search.head[edge]] - 1, clock
            if search.parent[search.head[edge]] == edge:
                node = search.head[edge]
