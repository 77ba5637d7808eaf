"""The best order in which to build a fixed tree (Horn, "Single-machine job sequencing with treelike precedence ordering
and linear delay penalties").

A block is a run of nodes that are built back to back, and its pace is its length per unit of weight. Going up the tree,
each node takes in the blocks below it, fastest first, for as long as they are no slower than its own block.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Floats, Ints, kernel

NONE = -1


class Tree(NamedTuple):
    """A spanning tree. Only the paths from the root to its `terminals` are built."""

    root: int
    terminals: Ints
    weight: Floats
    parent: Ints
    edge: Ints
    """The edge to each node's parent."""


class Blocks(NamedTuple):
    """Room for `merge_blocks`, by node. A block goes by the name of its first node."""

    length: Floats
    weight: Floats
    pace: Floats
    last: Ints
    following: Ints
    pending: Ints
    """How many of a node's children, and itself if it is a terminal, are still to come. All 0 between calls."""
    below: Ints
    """The top of the skew heap of blocks under a node. All `NONE` between calls."""
    left: Ints
    right: Ints


def empty_blocks(node_count: int) -> Blocks:
    numbers = (np.full(node_count, start) for start in (NONE, NONE, 0, NONE, NONE, NONE))
    return Blocks(np.empty(node_count), np.empty(node_count), np.empty(node_count), *numbers)


def best_order(tree: Tree, length: Floats) -> tuple[Ints, float]:
    """The nodes to build, root aside, in the best order, and its cost. O(n log n)."""
    blocks, nodes = empty_blocks(len(tree.parent)), np.empty(len(tree.parent), np.int64)
    cost = merge_blocks(tree, length, blocks)
    return nodes[1 : list_nodes(tree.root, blocks.following, nodes)], cost


@kernel
def merge_blocks(tree: Tree, length: Floats, blocks: Blocks) -> float:
    """The cost of the best order, which is left in `blocks.following`. Takes no time for nodes that are not built."""
    root, terminals, weight, parent, edge = tree
    block_length, block_weight, pace, last, following, pending, below, left, right = blocks
    _count_children(root, terminals, parent, pending)
    cost = 0.0
    for node in terminals:
        pending[node] -= 1
        while pending[node] == 0:
            span = 0.0 if node == root else length[edge[node]]
            load, tail, top = weight[node], node, below[node]
            cost += span * load
            while top != NONE and (node == root or load == 0 or pace[top] <= span / load):
                cost += span * block_weight[top]
                span, load = span + block_length[top], load + block_weight[top]
                following[tail], tail = top, last[top]
                top = _meld(pace, left, right, left[top], right[top])
            following[tail] = below[node] = NONE
            if node == root:
                break
            block_length[node], block_weight[node], last[node] = span, load, tail
            pace[node] = span / load if load else np.inf
            left[node], right[node] = top, NONE
            below[parent[node]] = _meld(pace, left, right, below[parent[node]], node)
            node = parent[node]
            pending[node] -= 1
    return cost


@kernel
def list_nodes(root: int, following: Ints, nodes: Ints) -> int:
    """Write out the order, root first, and return its size."""
    node, count = root, 0
    while node != NONE:
        nodes[count] = node
        node, count = following[node], count + 1
    return count


@kernel
def _count_children(root: int, terminals: Ints, parent: Ints, pending: Ints) -> None:
    for node in terminals:
        pending[node] += 1
        while pending[node] == 1 and node != root:
            node = parent[node]
            pending[node] += 1


@kernel
def _meld(pace: Floats, left: Ints, right: Ints, a: int, b: int) -> int:
    """Join two skew heaps and return the new top."""
    if a == NONE or b == NONE:
        return max(a, b)
    if pace[b] < pace[a]:
        a, b = b, a
    top = a
    while b != NONE:
        rest = right[a]
        if rest == NONE or pace[b] < pace[rest]:
            rest, b = b, rest
        right[a], left[a] = left[a], rest
        a = rest
    return top
