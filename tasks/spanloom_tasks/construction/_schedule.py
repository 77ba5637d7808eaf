"""One crew's schedule: its table, the edges that it needs, and when it joins each pair."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.union_find import singletons, union
from spanloom_tasks.construction._network import Edges
from spanloom_tasks.core import Flags, Floats, Ints, NodeRefs, Role, Table, field, kernel


class Steps(Table):
    edge: Ints = field("The row of `edges` to build.", row_of="edges")
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    start: Floats = field("When work on it starts.", role=Role.START)
    finish: Floats = field("When it opens.", role=Role.FINISH)


def needed_rows(node_count: int, edges: Edges, rows: Ints, pair_u: Ints, pair_v: Ints) -> tuple[Ints, int]:
    """The forest that serves the pairs: built edges first, then those of length 0, then `rows` in their order.

    Edges that close a cycle or lie between no pair are left out. Also returns how many are built. Near linear.
    """
    forest = _forest(node_count, edges.u, edges.v, edges.length, edges.built, rows)
    forest = forest[serving(node_count, edges.u[forest], edges.v[forest], pair_u, pair_v)]
    return forest, int(np.count_nonzero(edges.built[forest]))


def timed(edges: Edges, rows: Ints) -> dict[str, Any]:
    """The columns of `Steps` for building these rows one after another."""
    times = np.zeros(len(rows) + 1)
    np.add.accumulate(edges.length[rows], out=times[1:])
    return {"edge": rows, "u": edges.u[rows], "v": edges.v[rows], "start": times[:-1], "finish": times[1:]}


@kernel
def joining_steps(node_count: int, u: Ints, v: Ints, pair_u: Ints, pair_v: Ints) -> Ints:
    """For each pair, the position of the edge that joins it, or -1 if none does or its ends are one node.

    Each merge relabels its smaller side and looks at that side's pairs: O((n + p) log n).
    """
    partners = adjacency(node_count, pair_u, pair_v, node_count < 0)
    step, label, ring = singletons(len(pair_u)), np.empty(node_count, np.int64), np.empty(node_count, np.int64)
    size = np.empty(node_count, np.int64)
    for node in range(node_count):
        label[node], ring[node], size[node] = node, node, 1
    for position in range(len(u)):
        small, large = label[u[position]], label[v[position]]
        if small == large:
            continue
        if size[small] > size[large]:
            small, large = large, small
        node = small
        for _ in range(size[small]):
            for slot in range(partners.first[node], partners.first[node + 1]):
                if label[partners.head[slot]] == large:
                    step[partners.edge[slot]] = position
            node = ring[node]
        for _ in range(size[small]):
            label[node], node = large, ring[node]
        ring[small], ring[large] = ring[large], ring[small]
        size[large] += size[small]
    return step


@kernel
def serving(node_count: int, u: Ints, v: Ints, pair_u: Ints, pair_v: Ints) -> Flags:
    """Which edges of a forest lie between the ends of a pair, in O(n + p). The forest must join every pair.

    In preorder a subtree is an interval, and the edge above it serves if a node inside has a partner outside.
    """
    child, edge, size = _peel(node_count, u, v)
    place, free, count = singletons(node_count), np.empty(node_count, np.int64), 0
    for index in range(len(u) - 1, -1, -1):
        node = child[index]
        parent = u[edge[index]] + v[edge[index]] - node
        if place[parent] < 0:
            place[parent], free[parent] = count, count + 1
            count += size[parent]
        place[node], free[node] = free[parent], free[parent] + 1
        free[parent] += size[node]
    low, high = np.empty(node_count, np.int64), np.empty(node_count, np.int64)
    for node in range(node_count):
        low[node] = high[node] = place[node]
    for pair in range(len(pair_u)):
        a, b = pair_u[pair], pair_v[pair]
        low[a], high[a] = min(low[a], place[b]), max(high[a], place[b])
        low[b], high[b] = min(low[b], place[a]), max(high[b], place[a])
    serves = np.empty(len(u), np.bool_)
    for index in range(len(u)):
        node = child[index]
        parent = u[edge[index]] + v[edge[index]] - node
        serves[edge[index]] = low[node] < place[node] or high[node] >= place[node] + size[node]
        low[parent], high[parent] = min(low[parent], low[node]), max(high[parent], high[node])
    return serves


@kernel
def _peel(node_count: int, u: Ints, v: Ints) -> tuple[Ints, Ints, Ints]:
    """A forest's nodes from the leaves in, roots left out, with the edge above each; and every subtree's size."""
    degree, xor_of_edges = np.zeros(node_count, np.int64), np.zeros(node_count, np.int64)
    for edge in range(len(u)):
        for end in (u[edge], v[edge]):
            degree[end] += 1
            xor_of_edges[end] ^= edge
    child, above, size = np.empty(len(u), np.int64), np.empty(len(u), np.int64), np.empty(node_count, np.int64)
    size[:] = 1
    count = 0
    for start in range(node_count):
        leaf = start
        while degree[leaf] == 1:
            edge, degree[leaf] = xor_of_edges[leaf], 0
            child[count], above[count] = leaf, edge
            count += 1
            parent = u[edge] + v[edge] - leaf
            degree[parent] -= 1
            xor_of_edges[parent] ^= edge
            size[parent] += size[leaf]
            leaf = parent
    return child, above, size


@kernel
def _forest(node_count: int, u: Ints, v: Ints, length: Floats, built: Flags, rows: Ints) -> Ints:
    sets, forest, count = singletons(node_count), np.empty(node_count, np.int64), 0
    for stage in range(3):
        for index in range(len(rows) if stage == 2 else len(u)):
            row = rows[index] if stage == 2 else index
            if (built[row] or stage == 2 or (stage == 1 and length[row] == 0)) and union(sets, u[row], v[row]) >= 0:
                forest[count] = row
                count += 1
    return forest[:count]
