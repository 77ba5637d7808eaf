"""The tree without its leaves, and the best free edges for a given order of hire."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import preorder_numbers, spanning_forest, subtree_sizes
from spanloom_tasks.construction.relay_hire.model import Instance, Solution
from spanloom_tasks.construction.relay_hire.schedule import scheduled
from spanloom_tasks.core import Flags, Floats, Ints, kernel

LEAF = -1
"""A node's free edge is its longest leaf edge. Any other edge goes by the number of its lower end."""


class Backbone(NamedTuple):
    """The inner nodes in preorder, each with its leaves merged into it."""

    parent: Ints
    duration: Floats
    """Of the edge to the parent; 0 at the root."""
    other_leaves: Floats
    """The summed duration of its leaf edges but the longest, kept apart so that rounding cannot swallow it."""
    longest_leaf: Floats
    rate: Floats
    spent: Flags
    """Whether its free edge is gone already, as it may be in what remains of a partial plan."""


class Peeled(NamedTuple):
    """A backbone, and where its parts lie in the instance."""

    backbone: Backbone
    node: Ints
    parent_row: Ints
    longest_leaf_row: Ints


def peeled(instance: Instance) -> Peeled:
    """Take the leaves off a tree."""
    edges, count = instance.edges, len(instance.nodes)
    degree = np.bincount(np.concatenate([edges.u, edges.v]), minlength=count)
    tree = spanning_forest(count, edges.u, edges.v, int(degree.argmax()))
    preorder = np.empty(count, np.int64)
    preorder[preorder_numbers(tree, subtree_sizes(tree))] = np.arange(count)
    node = preorder[degree[preorder] >= 2]
    number = np.full(count + 1, -1)  # the last entry stands for the root's parent
    number[node] = np.arange(len(node))
    duration = np.append(edges.duration, 0.0)

    leaf = np.flatnonzero((degree == 1) & (number[tree.parent] >= 0))
    holder, leaf_row = number[tree.parent[leaf]], tree.edge[leaf]
    longest, longest_row = np.zeros(len(node)), np.full(len(node), -1)
    np.maximum.at(longest, holder, duration[leaf_row])
    np.maximum.at(longest_row, holder, np.where(duration[leaf_row] == longest[holder], leaf_row, -1))
    backbone = Backbone(
        parent=number[tree.parent[node]],
        duration=duration[tree.edge[node]],
        other_leaves=np.bincount(holder, duration[leaf_row] * (leaf_row != longest_row[holder]), len(node)).astype(
            float
        ),
        longest_leaf=longest,
        rate=instance.nodes.rate[node],
        spent=np.zeros(len(node), np.bool_),
    )
    return Peeled(backbone, node, tree.edge[node], longest_row)


def solution_for(instance: Instance, tree: Peeled, order: Ints) -> Solution:
    """The best schedule that hires the backbone's nodes in this order."""
    free = np.empty(len(order), np.int64)
    choose_free_edges(tree.backbone, order, np.empty(len(order)), free)
    free_row = np.full(len(instance.nodes), -1)
    free_row[tree.node] = np.where(free == LEAF, tree.longest_leaf_row, tree.parent_row[free])
    return scheduled(instance, tree.node[order], free_row)


def touching(tree: Backbone) -> Floats:
    """The summed duration of each node's edges."""
    to_children = np.bincount(tree.parent[1:], tree.duration[1:], len(tree.parent))
    return tree.other_leaves + tree.longest_leaf + tree.duration + to_children


@kernel
def waiting_leaves(tree: Backbone, node: int, free: int) -> float:
    """The duration of the leaf edges that wait for a node's hire, given its free edge."""
    return float(tree.other_leaves[node] + (0.0 if free == LEAF else tree.longest_leaf[node]))


@kernel
def choose_free_edges(tree: Backbone, order: Ints, level: Floats, free: Ints) -> float:
    """The least cost of an order of hire, in O(n). Fills in the rate hired once each node is, and its free edge."""
    parent, duration = tree.parent, tree.duration
    saving = np.empty(len(order))  # what a node gains by using its free edge below itself
    hired = 0.0
    for node in order:
        hired += tree.rate[node]
        level[node], saving[node], free[node] = hired, tree.longest_leaf[node] * hired, LEAF
    for node in range(len(order) - 1, 0, -1):
        above = parent[node]
        later = max(level[node], level[above])
        unaided = max(saving[node], duration[node] * (later - level[above]))
        aided = max(saving[node] + duration[node] * (later - level[node]), duration[node] * later)
        if aided - unaided > saving[above]:
            saving[above], free[above] = aided - unaided, node
    cost = 0.0
    for node in range(len(order)):
        if node:
            for_parent = 0.0 if free[parent[node]] == node else level[parent[node]]
            if duration[node] * (level[node] - for_parent) >= saving[node]:
                free[node] = node
            cost += duration[node] * (for_parent if free[node] == node else max(for_parent, level[node]))
        cost += level[node] * waiting_leaves(tree, node, free[node])
    return cost
