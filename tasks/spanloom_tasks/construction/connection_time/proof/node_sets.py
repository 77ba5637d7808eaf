"""The connected node sets of a small network, as bit masks, and the ways to split one into two connected parts."""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.core import IntMatrix, Ints, inner, kernel

MOST_NODES = 62
SAMPLE = 100


class Stack(NamedTuple):
    """Unfinished branches of an enumeration: a set, and the nodes that are decided."""

    members: Ints
    fixed: Ints


def new_stack(node_count: int) -> Stack:
    return Stack(*np.empty((2, 2 * node_count**2), np.int64))


def neighbour_table(network: Network) -> IntMatrix:
    """Row i, column b: the neighbours of the nodes that b stands for as byte i of a mask."""
    neighbours = np.zeros(-(-network.node_count // 8) * 8, np.int64)
    np.bitwise_or.at(neighbours, np.r_[network.u, network.v], 1 << np.r_[network.v, network.u])
    bits = np.arange(256)[:, None] >> np.arange(8) & 1
    return np.asarray(np.bitwise_or.reduce(neighbours.reshape(-1, 1, 8) * bits, axis=2))


def census(network: Network, limit: int) -> tuple[int, float]:
    """The number of connected sets, up to `limit`, and an estimate of all their splits from an even sample."""
    if _subtree_count(network) >= limit:
        return limit, math.inf
    table, nodes, stack = neighbour_table(network), network.node_count, new_stack(network.node_count)
    count = list_connected_sets(table, nodes, stack, np.empty(0, np.int64), 1, limit)
    if count >= limit:
        return count, math.inf
    step = count // SAMPLE + 1
    sample = np.empty(-(-count // step), np.int64)
    list_connected_sets(table, nodes, stack, sample, step, count)
    return count, step * _count_splits(table, sample, stack, np.empty(count, np.int64))


def _subtree_count(network: Network) -> int:
    """The connected sets that hold the busiest node in a breadth-first tree: often too many, with nothing compiled."""
    neighbours: list[list[int]] = [[] for _ in range(network.node_count)]
    for a, b in zip(network.u.tolist(), network.v.tolist(), strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    root = max(range(len(neighbours)), key=lambda node: len(neighbours[node]))
    order, parent, counts = [root], {root: root}, [1] * len(neighbours)
    for node in order:
        children = [other for other in neighbours[node] if other not in parent]
        parent |= dict.fromkeys(children, node)
        order += children
    for node in order[:0:-1]:
        counts[parent[node]] *= 1 + counts[node]
    return counts[root]


@kernel
def _count_splits(table: IntMatrix, sets: Ints, stack: Stack, parts: Ints) -> int:
    count = 0
    for whole in sets:
        count += list_splits(table, whole, stack, parts)
    return count


@inner
def around(table: IntMatrix, members: int) -> int:
    found = 0
    for byte in range(len(table)):
        found |= table[byte, members >> 8 * byte & 255]
    return found


@inner
def component(table: IntMatrix, members: int, seeds: int) -> int:
    """The part of `members` that is connected to the lowest of the seeds."""
    reached, before = seeds & -seeds, 0
    while reached != before and reached != members:
        before, reached = reached, reached | around(table, reached) & members
    return reached


@kernel
def list_connected_sets(table: IntMatrix, node_count: int, stack: Stack, found: Ints, step: int, limit: int) -> int:
    """Count the connected sets, up to `limit`, and write down one in every `step` while `found` has room."""
    count = depth = written = 0
    for lowest in range(node_count):
        stack.members[depth], stack.fixed[depth] = 1 << lowest, (2 << lowest) - 1
        depth += 1
    while depth and count < limit:
        depth -= 1
        members, fixed = stack.members[depth], stack.fixed[depth]
        if count == written * step and written < len(found):
            found[written] = members
            written += 1
        count += 1
        frontier = around(table, members) & ~fixed
        while frontier:
            node = frontier & -frontier
            frontier, fixed = frontier ^ node, fixed | node
            stack.members[depth], stack.fixed[depth] = members | node, fixed
            depth += 1
    return count


@inner
def list_splits(table: IntMatrix, whole: int, stack: Stack, found: Ints) -> int:
    """Write down the part without the lowest node, for each split of a connected set. Returns their count.

    The other part grows a node at a time and swallows what that cuts off, so there are no dead ends: O(n^2) a split.
    """
    part, fixed, frontier = whole, 0, whole & -whole
    count = depth = 0
    while True:
        while frontier:
            node = frontier & -frontier
            rest = part ^ node
            while rest:
                piece = component(table, rest, fixed if fixed else rest)
                if piece & fixed == fixed:
                    stack.members[depth], stack.fixed[depth] = piece, fixed
                    depth += 1
                rest = 0 if fixed else rest ^ piece
            frontier, fixed = frontier ^ node, fixed | node
        if not depth:
            return count
        depth -= 1
        part, fixed = stack.members[depth], stack.fixed[depth]
        frontier = around(table, whole ^ part) & part & ~fixed
        found[count] = part
        count += 1
