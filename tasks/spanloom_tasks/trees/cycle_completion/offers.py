"""The tree in preorder, with the links on offer grouped by the top nodes of their rings."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.rooted_tree import preorder_numbers, subtree_sizes
from spanloom_tasks.core import Context, Floats, Ints, Invalid, kernel
from spanloom_tasks.trees.cycle_completion.model import Instance, Links

MOST_LISTED = 1500
"""The nodes up to which all pairs are listed for a method that needs candidates."""


class Offers(NamedTuple):
    """Nodes are known by their preorder numbers. The links with top node a are `first[a]` to `first[a + 1] - 1`."""

    parent: Ints
    end: Ints
    """The first number after each node's subtree."""
    first: Ints
    low: Ints
    """Each link's end with the lower number."""
    high: Ints
    price: Floats
    row: Ints


def candidates(instance: Instance) -> Links:
    """The instance's candidates, or else all pairs that are not neighbours."""
    if instance.candidates is not None:
        return instance.candidates
    if len(instance.nodes) > MOST_LISTED:
        raise Invalid(f"this method would list all pairs of {len(instance.nodes):,} nodes; use any-pair-dp")
    u, v = np.triu_indices(len(instance.nodes), 1)
    apart = (instance.tree.parent[u] != v) & (instance.tree.parent[v] != u)
    return Links(u=u[apart], v=v[apart], weight=np.ones(apart.sum()))


def arrange(instance: Instance, links: Links, prices: Floats, context: Context) -> Offers:
    tree, count = instance.tree, len(instance.nodes)
    context.check_time()
    sizes = subtree_sizes(tree)
    number = preorder_numbers(tree, sizes)
    parent, end = np.empty((2, count), np.int64)
    parent[number], end[number] = number[tree.parent], number + sizes
    parent[0] = -1
    u, v = number[links.u], number[links.v]
    low, high = np.minimum(u, v), np.maximum(u, v)
    context.check_time()
    tops = _lowest_common_ancestors(parent, adjacency(count, high, low, True))
    context.check_time()
    first, low, row = adjacency(count, tops, low, True)
    return Offers(parent, end, first, low, high[row], prices[row], row)


@kernel
def _lowest_common_ancestors(parent: Ints, by_high_end: Adjacency) -> Ints:
    """Keep the path from the root to each node in turn. A link's top is the last node on it not after the low end."""
    tops, path, length = np.empty(len(by_high_end.head), np.int64), np.empty(len(parent), np.int64), 0
    for node in range(len(parent)):
        while length and path[length - 1] != parent[node]:
            length -= 1
        path[length] = node
        length += 1
        for slot in range(by_high_end.first[node], by_high_end.first[node + 1]):
            tops[by_high_end.edge[slot]] = path[last_up_to(path, length, by_high_end.head[slot])]
    return tops


@kernel
def last_up_to(rising: Ints, length: int, limit: int) -> int:
    """The last position before `length` whose value is at most `limit`, or -1."""
    low, high = -1, length
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if rising[middle] <= limit else (low, middle)
    return low
