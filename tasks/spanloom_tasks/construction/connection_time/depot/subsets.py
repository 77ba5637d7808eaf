"""The dynamic program over all sets of nodes reached: O(2^n n) time and O(2^n) memory."""

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.construction.connection_time.depot.graph import Graph
from spanloom_tasks.core import Context, FloatMatrix, Floats, Ints, kernel

MOST_NODES = 22
SETS_PER_ROUND = 2**17


def best_by_subsets(graph: Graph, context: Context) -> tuple[Ints, float] | None:
    """The nodes of an optimal plan and its cost, or None if the rounds run out. The first slice needs no round."""
    nodes = np.delete(np.arange(graph.node_count), graph.root)
    matrix = np.full((graph.node_count, graph.node_count), np.inf)
    matrix[graph.u, graph.v] = matrix[graph.v, graph.u] = graph.length
    # A set's shortest edges and waiting weight are put together from tables for its low and its high bits.
    low, high = np.array_split(nodes, 2)
    tables = *_half_tables(graph, matrix[:, nodes], low), *_half_tables(graph, matrix[:, nodes], high)
    rest, choice = np.empty(2 ** len(nodes)), np.empty(2 ** len(nodes), np.int8)
    for end in range(len(rest), 0, -SETS_PER_ROUND):
        if end < len(rest) and not context.next_round():
            return None
        _fill(*tables, len(low), max(0, end - SETS_PER_ROUND), end, rest, choice)
    order, reached = [], 0
    while (bit := int(choice[reached])) >= 0:
        order.append(nodes[bit])
        reached |= 1 << bit
    return np.array(order), float(rest[0])


def _half_tables(graph: Graph, lengths: FloatMatrix, half: Ints) -> tuple[FloatMatrix, Floats]:
    near, waiting = np.empty((2 ** len(half), lengths.shape[1])), np.zeros(2 ** len(half))
    near[0] = lengths[graph.root]
    for bit, node in enumerate(half):
        size = 1 << bit
        np.minimum(near[:size], lengths[node], out=near[size : 2 * size])
        waiting[size : 2 * size] = waiting[:size]
        waiting[:size] += graph.weight[node]
    return near, waiting


@kernel
def _fill(
    near_low: FloatMatrix,
    waiting_low: Floats,
    near_high: FloatMatrix,
    waiting_high: Floats,
    low_bits: int,
    start: int,
    end: int,
    rest: Floats,
    choice: NDArray[np.int8],
) -> None:
    """For each set from `end` - 1 down to `start`: the least cost still to come, and the next node's bit or -1."""
    for reached in range(end - 1, start - 1, -1):
        low, high = reached & ((1 << low_bits) - 1), reached >> low_bits
        waiting, best, best_bit = waiting_low[low] + waiting_high[high], np.inf, -1
        for bit in range(near_low.shape[1] if waiting else 0):
            if not (reached >> bit) & 1:
                cost = min(near_low[low, bit], near_high[high, bit]) * waiting + rest[reached | (1 << bit)]
                if cost < best:
                    best, best_bit = cost, bit
        rest[reached], choice[reached] = best if waiting else 0.0, best_bit
