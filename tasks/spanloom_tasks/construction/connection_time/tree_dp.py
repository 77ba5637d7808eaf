"""Averbakh's dynamic program over the subtrees of a tree.

A subtree's best order ends with some edge, and before it interleaves the best orders of the two sides.

Subtrees are numbered without a search. Among those whose top is node a, each child of a is a digit: 0 if it is left
out, else 1 + the number of the part that hangs from it. So both sides of any edge have smaller numbers than the whole.
"""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import RootedTree
from spanloom_tasks.construction.connection_time.network import Network, cost
from spanloom_tasks.construction.connection_time.proof.blocks import Join, delay, doubled, join, unfolded
from spanloom_tasks.construction.connection_time.proof.findings import Findings, Proceed, Sums, demand_matrix, summable
from spanloom_tasks.core import FloatMatrix, Floats, IntMatrix, Ints, inner, kernel

SLICE = 300_000
"""The blocks to visit between two calls of `proceed`."""


class _Numbering(NamedTuple):
    """By node."""

    tree: RootedTree
    first: Ints
    """The number of the node alone. The other subtrees with this top follow it."""
    size: Ints
    """How many subtrees have this top."""
    stride: Ints
    """What one step of the node's digit adds to the number of its parent's subtree."""


class _Subtrees(NamedTuple):
    """The best order of each subtree."""

    cost: Floats
    length: Floats
    weight: Sums
    first_block: Ints
    last_join: IntMatrix
    """The two sides, and the edge between them."""


def subtree_counts(tree: RootedTree) -> list[float]:
    """How many subtrees have each node as their top, in O(n)."""
    counts, parents = [1.0] * len(tree.order), tree.parent.tolist()
    for node in tree.order[::-1].tolist():
        if parents[node] >= 0:
            counts[parents[node]] *= 1 + counts[node]
    return counts


def tree_dp(network: Network, tree: RootedTree, proceed: Proceed) -> Findings:
    """Solve a forest exactly, in O(n^(leaves + 2)): a subtree has O(n) edges, and each side O(n) blocks."""
    numbering, nodes = _numbered(tree), network.node_count
    total, weights = int(numbering.size.sum()), summable(demand_matrix(network, np.arange(nodes)))
    sums = np.zeros(total), np.zeros(total), np.zeros(total, complex)
    best = _Subtrees(*sums, np.zeros(total + 1, np.int64), np.full((total, 3), -1))
    blocks, scratch, state = np.empty((total + 2 * nodes, 2)), np.empty((3, nodes), np.int64), np.array([0, nodes - 1])
    while state[0] < total:
        if not proceed():
            return Findings()
        if best.first_block[state[0]] + nodes > len(blocks):
            blocks = doubled(blocks)
        _advance(numbering, network.length, weights, best, blocks, scratch, state)

    def last_join(subtree: int) -> Join | None:
        upper, lower, edge = best.last_join[subtree].tolist()
        gain = best.weight[subtree] - best.weight[upper] - best.weight[lower]
        return Join(upper, lower, edge, max(0.0, gain.real + gain.imag)) if edge >= 0 else None

    wholes = (numbering.first + numbering.size - 1)[tree.parent < 0].tolist()
    plan = unfolded(wholes, last_join, network.length)
    return Findings(plan, best.cost[wholes[0]] if len(wholes) == 1 else cost(network, plan))


def _numbered(tree: RootedTree) -> _Numbering:
    count, upward = np.array(subtree_counts(tree), np.int64), tree.order[::-1]
    first, stride = np.empty_like(count), np.ones_like(count)
    first[upward] = count[upward].cumsum() - count[upward]
    for node in upward:
        children = tree.order[tree.first_child[node] : tree.end_child[node]]
        stride[children[1:]] = np.cumprod(1 + count[children[:-1]])
    return _Numbering(tree, first, count, stride)


@kernel
def _advance(
    numbering: _Numbering,
    length: Floats,
    weights: Sums,
    best: _Subtrees,
    blocks: FloatMatrix,
    scratch: IntMatrix,
    state: Ints,
) -> None:
    """Solve a slice of the subtrees. `state` holds the next one, and the position of its top in the tree's order."""
    work, first_block = 0, best.first_block
    nodes, lower, upper = scratch[0], scratch[1], scratch[2]
    while work < SLICE and state[0] < len(best.cost) and first_block[state[0]] + len(nodes) <= len(blocks):
        subtree, top = state[0], numbering.tree.order[state[1]]
        size = _sides(numbering, top, subtree, nodes, lower, upper)
        first_block[subtree + 1] = first_block[subtree]
        if size > 1:
            leaf, rest = nodes[size - 1], upper[size - 1]
            best.length[subtree] = best.length[rest] + length[numbering.tree.edge[leaf]]
            best.weight[subtree] = best.weight[rest]
            for index in range(size - 1):
                best.weight[subtree] += weights[leaf, nodes[index]]
            work += _choose_last_edge(numbering.tree.edge, length, best, blocks, subtree, size, scratch)
        state[0] += 1
        if state[0] == numbering.first[top] + numbering.size[top]:
            state[1] -= 1


@inner
def _sides(numbering: _Numbering, top: int, subtree: int, nodes: Ints, lower: Ints, upper: Ints) -> int:
    """List a subtree's nodes from the top down, with the two sides of the edge above each. Returns their count."""
    tree, first, _, stride = numbering
    nodes[0], lower[0], upper[0] = top, subtree, 1  # until its turn, `upper` holds the node's stride in the whole
    index, size = 0, 1
    while index < size:
        node, scale = nodes[index], upper[index]
        number = digits = lower[index] - first[node]
        for position in range(tree.end_child[node] - 1, tree.first_child[node] - 1, -1):
            child = tree.order[position]
            digit = digits if stride[child] == 1 else digits // stride[child]
            digits -= digit * stride[child]
            if digit:
                nodes[size], lower[size], upper[size] = child, first[child] + digit - 1, scale * stride[child]
                size += 1
        upper[index] = subtree - scale * (1 + number)
        index += 1
    return size


@inner
def _choose_last_edge(
    edge_above: Ints, length: Floats, best: _Subtrees, blocks: FloatMatrix, subtree: int, size: int, sides: IntMatrix
) -> int:
    """Record the subtree's best order. Returns the work done."""
    costs, lengths, weights, first, last_join = best
    least, work = math.inf, size
    for index in range(1, size):
        edge, lower, upper = edge_above[sides[0, index]], sides[1, index], sides[2, index]
        across = weights[subtree] - weights[lower] - weights[upper]
        gain = max(0.0, across.real + across.imag)
        # The paper adds the last edge's weight alone; it waits for the whole subtree.
        total = costs[lower] + costs[upper] + gain * lengths[subtree]
        if total < least or index == 1:
            left, right = (first[upper], first[upper + 1]), (first[lower], first[lower + 1])
            total += delay(blocks, left, right)
            work += left[1] - left[0] + right[1] - right[0]
            if total < least or index == 1:
                costs[subtree] = least = total
                last_join[subtree, 0], last_join[subtree, 1], last_join[subtree, 2] = upper, lower, edge
                first[subtree + 1] = join(blocks, left, right, length[edge], gain, first[subtree])
    return work
