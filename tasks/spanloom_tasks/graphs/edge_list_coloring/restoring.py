"""Colours the peeled edges, last first. A single edge has a free colour, and each edge of a 4-cycle has two."""

import numpy as np

from spanloom_tasks.core import Context, Flags, IntMatrix, Ints, inner, kernel
from spanloom_tasks.graphs.edge_list_coloring.lists import Lists
from spanloom_tasks.graphs.edge_list_coloring.model import Instance
from spanloom_tasks.graphs.edge_list_coloring.peeling import Peeled

SLICE_WORK = 2_000_000
EMPTY = -1


def put_back(instance: Instance, lists: Lists, peeled: Peeled, core_colors: Ints, context: Context) -> Ints:
    """Every edge's colour."""
    color = np.full(len(instance.edges), -1)
    color[peeled.core] = core_colors
    ends, order = np.column_stack([instance.edges.u, instance.edges.v]), np.append(peeled.core, peeled.removed[::-1])
    taken = np.full(2 ** (3 * len(order)).bit_length(), EMPTY)
    lowest, free, done = np.zeros(len(instance.nodes), np.int64), np.empty((4, 2), np.int64), 0
    while done < len(order):
        context.check_time()
        done = _color(ends, lists, order, peeled.in_square, color, taken, lowest, free, done)
    return color


@kernel
def _color(
    ends: IntMatrix,
    lists: Lists,
    order: Ints,
    in_square: Flags,
    color: Ints,
    taken: Ints,
    lowest: Ints,
    free: IntMatrix,
    done: int,
) -> int:
    """`taken` is a hash set of the colours at each node, and `lowest` each node's lowest free colour."""
    width, work = len(lists.palette), 0
    while done < len(order) and work < SLICE_WORK:
        size = 4 if in_square[order[done]] else 1
        for side in range(size if color[order[done]] < 0 else 0):
            edge = order[done + side]
            u, v, place, found = ends[edge, 0], ends[edge, 1], lists.start[edge], 0
            if lists.length[edge] == width:  # or a hub's edges would each pass over all the colours of those before
                place += max(lowest[u], lowest[v])
            while found < min(size, 2):
                option, place, work = lists.colors[place], place + 1, work + 1
                if taken[_slot(taken, u * width + option)] == taken[_slot(taken, v * width + option)] == EMPTY:
                    free[side, found], found = option, found + 1
            color[edge] = free[side, 0]
        for choice in range(16 if size == 4 else 0):
            a, b, c, d = free[0, choice & 1], free[1, choice >> 1 & 1], free[2, choice >> 2 & 1], free[3, choice >> 3]
            if a != b and b != c and c != d and d != a:
                color[order[done]], color[order[done + 1]], color[order[done + 2]], color[order[done + 3]] = a, b, c, d
        for end in range(2 * done, 2 * (done + size)):
            node = ends[order[end // 2], end % 2]
            key = node * width + color[order[end // 2]]
            taken[_slot(taken, key)] = key
            while lowest[node] < width and taken[_slot(taken, node * width + lowest[node])] != EMPTY:
                lowest[node] += 1
        done, work = done + size, work + 4
    return done


@inner
def _slot(table: Ints, key: int) -> int:
    """Where the key is, or would go."""
    slot = key * 0x2545F4914F6CDD1D >> 30 & len(table) - 1
    while table[slot] != key and table[slot] != EMPTY:
        slot = slot + 1 & len(table) - 1
    return slot
