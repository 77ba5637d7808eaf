"""The layout of the knapsack's tables.

Nodes are known by their places in breadth-first order. Table n + p covers node p alone. Table p, for p > 0, covers p's
parent with the subtrees of p and its later siblings. A table has a row for each stock, a multiset of finished parts
numbered in mixed radix. Column k > 0 holds the least cost with an unfinished piece of k nodes at the top node, and
column 0 the least with none.
"""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.rooted_tree import subtree_sizes
from spanloom_tasks.core import Context, Floats, Ints, kernel
from spanloom_tasks.trees.connected_partition.model import Instance


class Stocks(NamedTuple):
    size: Ints
    """The distinct part sizes."""
    copies: Ints
    """How many parts have each."""
    stride: Ints
    nodes: Ints
    """The nodes that each stock takes up."""


class Tables(NamedTuple):
    cost: Floats
    """Row r, column k of table t stands at `start[t] + r * width[t] + k`."""
    start: Ints
    width: Ints
    nodes: Ints
    """The nodes that each table covers."""
    before: Ints
    """For each node, the table into which its subtree is folded."""
    whole: Ints
    """For each node, the table that covers its subtree."""
    edge_cost: Floats
    """For each node, the cost of the edge to its parent."""


def lay_out(instance: Instance, context: Context) -> tuple[Stocks, Tables]:
    """Make the tables, or refuse if they cannot fit. Those of single nodes are filled in."""
    size, count = np.unique(instance.sizes, return_counts=True)
    rows, node_count = math.prod((count + 1).tolist()), len(instance.nodes)
    nodes, before, whole = _fold_plan(instance)
    width = np.minimum(nodes, size.max(initial=1)) + 1
    advice = "exact reaches about 12 different sizes on 1,000 nodes, or 3 on 100,000, and more parts if sizes repeat"
    context.require_memory(8 * rows * (int(width.sum()) + 2), advice)
    start = (np.cumsum(width) - width) * rows
    cost = np.empty(rows * int(width.sum()))
    for low, high in slices(len(cost), context, 2**22):
        cost[low:high] = math.inf
    order = instance.tree.order
    cost[start[node_count:]], cost[start[node_count:] + 1] = instance.nodes.cost[order], 0
    edge_cost = np.append(0.0, instance.edges.cost[instance.tree.edge[order[1:]]])
    taken = np.zeros(1, np.int64)
    for part_size, parts in zip(size, count, strict=True):
        taken = np.add.outer(part_size * np.arange(parts + 1), taken).ravel()
    stocks = Stocks(size, count, np.cumprod(count + 1) // (count + 1), taken)
    return stocks, Tables(cost, start, width, nodes, before, whole, edge_cost)


def _fold_plan(instance: Instance) -> tuple[Ints, Ints, Ints]:
    tree, count = instance.tree, len(instance.nodes)
    place = np.arange(count)
    first, end = tree.first_child[tree.order], tree.end_child[tree.order]
    parent = np.append(0, np.repeat(place, end - first))
    earlier_nodes = np.append(0, np.cumsum(subtree_sizes(tree)[tree.order]))
    nodes = np.concatenate([[1], (1 + earlier_nodes[end[parent]] - earlier_nodes[:-1])[1:], np.ones(count, np.int64)])
    before = np.where(place + 1 < end[parent], place + 1, count + parent)
    return nodes, before, np.where(first < end, first, count + place)


@kernel
def held(stocks: Stocks, stock: int, kind: int) -> int:
    """How many parts of the size at position `kind` a stock has."""
    return int(stock // stocks.stride[kind] % (stocks.copies[kind] + 1))


@kernel
def list_within(stocks: Stocks, stock: int, most_nodes: int, found: Ints) -> int:
    """List the stocks that are contained in this one and take at most `most_nodes`, and return how many there are."""
    found[0], length = 0, 1
    for kind in range(len(stocks.size)):
        if stocks.size[kind] > most_nodes:
            break
        parts = held(stocks, stock, kind)
        for position in range(length if parts else 0):
            other = found[position]
            for _ in range(parts):
                other += stocks.stride[kind]
                if stocks.nodes[other] > most_nodes:
                    break
                found[length] = other
                length += 1
    return length
