"""Finds the sets of nodes that a fractional forest does not enter enough."""

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.construction.lateness.groups import Groups
from spanloom_tasks.construction.lateness.network import Network
from spanloom_tasks.core import Deadline, Flags, FloatMatrix, Floats, Ints, kernel

TRICKLE = 1e-7
"""Less flow than this counts as none."""
SHORTFALL = 1e-3
"""A set is short if it lacks more than this of its unit of flow."""
CREEP = 0.3
"""Spread over all arcs as extra capacity, so that the cuts found have few arcs."""
NESTED = 3
"""How many sets, one around the other, are sought for each node."""


def short_sets(
    network: Network, groups: Groups, arcs: Floats, shares: FloatMatrix, deadline: Deadline
) -> tuple[NDArray[np.bool_], Ints]:
    """The sets, one a row, and the group that each fails. Some are missed if the deadline passes.

    Arc 2 e runs along edge e and arc 2 e + 1 against it. Group g draws `shares[g, r]` of its flow from root r.
    """
    terminals = np.flatnonzero(groups.rank >= 0)
    supply = np.zeros((len(shares), network.node_count))
    supply[:, groups.roots] = shares
    sets = np.zeros((len(terminals), NESTED, network.node_count), np.bool_)
    for terminal, found in zip(terminals.tolist(), sets, strict=True):
        if not deadline.passed:
            room = arcs + CREEP / len(arcs)
            _nested_cuts(network.graph, network.u, room, supply[groups.rank[terminal]].copy(), terminal, found)
    rows, group = sets.reshape(-1, network.node_count), groups.rank[terminals].repeat(NESTED)
    kept = list({(rows[row].tobytes(), group[row]): row for row in np.flatnonzero(rows.any(axis=1))}.values())
    return rows[kept], group[kept]


@kernel
def _nested_cuts(graph: Adjacency, u: Ints, room: Floats, supply: Floats, terminal: int, sets: Flags) -> None:
    """Augment towards the terminal. Where that stalls, note the minimum cut, fill its arcs and go on."""
    count, missing, found = len(supply), 1.0, 0
    queue, onward, by_arc = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    while missing > SHORTFALL and found < len(sets):
        seen = np.zeros(count, np.bool_)
        queue[0], seen[terminal] = terminal, True
        size, done = 1, 0
        while done < size and supply[queue[done]] <= TRICKLE:
            node, done = queue[done], done + 1
            for slot in range(graph.first[node], graph.first[node + 1]):
                other, arc = graph.head[slot], 2 * graph.edge[slot] + (u[graph.edge[slot]] == node)
                if room[arc] > TRICKLE and not seen[other]:
                    queue[size], seen[other], onward[other], by_arc[other] = other, True, node, arc
                    size += 1
        if done < size:
            missing -= _augment(queue[done], terminal, min(missing, supply[queue[done]]), onward, by_arc, room, supply)
            continue
        for index in range(size):
            node = queue[index]
            sets[found, node] = True
            for slot in range(graph.first[node], graph.first[node + 1]):
                if not seen[graph.head[slot]]:
                    room[2 * graph.edge[slot] + (u[graph.edge[slot]] == node)] = 1.0
        found += 1


@kernel
def _augment(source: int, sink: int, amount: float, onward: Ints, by_arc: Ints, room: Floats, supply: Floats) -> float:
    node = source
    while node != sink:
        amount, node = min(amount, room[by_arc[node]]), onward[node]
    supply[source] -= amount
    node = source
    while node != sink:
        room[by_arc[node]] -= amount
        room[by_arc[node] ^ 1] += amount
        node = onward[node]
    return amount
