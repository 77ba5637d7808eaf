"""Recognizes a path of stars, and turns an order of its stars into a schedule."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import RootedTree, spanning_forest
from spanloom_tasks.construction.relay_hire.model import Instance, Solution
from spanloom_tasks.construction.relay_hire.schedule import scheduled
from spanloom_tasks.core import Flags, Ints, Invalid, kernel, shown


class StarPath(NamedTuple):
    """The nodes of degree 3 or more are the centres. A chain joins two of them, and a tail ends in a leaf."""

    centres: Ints
    """From one end of the path to the other."""
    chains: Ints
    """The number of edges from each centre to the next."""
    odd_tails: Ints
    """How many tails of odd length each centre has, its leaves included."""
    even_tails: Ints
    pairs: int
    """The edges within tails that a maximum matching leaves between two matched nodes."""
    tree: RootedTree
    """Hung from the first centre."""
    degree: Ints
    bottom: Ints
    """For each node, the first centre or leaf at or below it."""
    height: Ints
    """The number of edges down to its `bottom`."""


def star_path(instance: Instance) -> StarPath:
    """Read a tree as a path of stars, in O(n), or raise `Invalid`. A plain path has no centres."""
    edges, ids, count = instance.edges, instance.nodes.id, len(instance.nodes)
    degree = np.bincount(np.concatenate([edges.u, edges.v]), minlength=count)
    if (edges.duration != 1).any() or (instance.nodes.rate[degree > 1] != 1).any():
        raise Invalid("this method needs every duration and rate to be 1; use auto")
    ends = degree > 2 if degree.max() > 2 else degree < 2
    sweep = spanning_forest(count, edges.u, edges.v).order
    tree = spanning_forest(count, edges.u, edges.v, int(sweep[ends[sweep]][-1]))  # the farthest lies at an end
    bottom, height = _runs(tree, degree)
    centres, lower = tree.order[degree[tree.order] > 2], tree.order[1:]
    in_tail, odd = degree[bottom[lower]] == 1, height[lower] % 2 == 1

    def below_each_centre(marked: Flags) -> Ints:
        return np.bincount(tree.parent[lower[marked]], minlength=count)[centres]

    for faulty, fault in (
        (below_each_centre(~in_tail) > 1, "the stars branch at"),
        (below_each_centre(degree[lower] == 1) == 0, "there is no leaf on"),
    ):
        if faulty.any():
            raise Invalid(f"not a path of stars, as {fault} node {shown(ids[centres[faulty.argmax()]])}; use auto")
    at_centre = degree[tree.parent[lower]] > 2
    return StarPath(
        centres=centres,
        chains=height[lower[at_centre & ~in_tail]] + 1,
        odd_tails=below_each_centre(in_tail & ~odd),
        even_tails=below_each_centre(in_tail & odd),
        pairs=int(np.count_nonzero(in_tail & odd & (degree[tree.parent[lower]] == 2))),
        tree=tree,
        degree=degree,
        bottom=bottom,
        height=height,
    )


def completed(instance: Instance, path: StarPath, stars: Ints, joins_first: Flags) -> Solution:
    """The initial matching, these stars in order, the stars of one edge, and the residual components by falling size.

    `stars` are positions on the path. `joins_first` says for each chain whether its first edge belongs to the star of
    the centre before it, which fixes the matching on the chain.
    """
    tree, count = path.tree, len(path.degree)
    lower, leaves = tree.order[1:], np.flatnonzero(path.degree == 1)
    upward = np.zeros(count, np.int64)  # by bottom: the parity of the heights whose free edge leads up
    upward[path.centres[1:]] = (path.chains + joins_first) % 2
    free_row = np.full(count, -1)
    free_row[tree.parent[lower]] = tree.edge[lower]
    rising = (path.degree == 2) & (path.height % 2 == upward[path.bottom])
    free_row[rising] = tree.edge[rising]
    leaves = leaves[tree.parent[leaves] >= 0]
    at_centre = leaves[path.degree[tree.parent[leaves]] > 2]
    free_row[tree.parent[at_centre]] = tree.edge[at_centre]

    waits = path.degree > 1
    waits[path.centres[stars]] = False
    row, above = tree.edge[lower], tree.parent[lower]
    residual = lower[waits[lower] & waits[above] & (free_row[lower] != row) & (free_row[above] != row)]
    top = _tops(tree.parent, residual)
    size, rest = np.bincount(top), tree.order[waits[tree.order]]
    rest = rest[np.lexsort((top[rest], -np.where(size[top[rest]] == 1, count, size[top[rest]])))]
    return scheduled(instance, np.concatenate([path.centres[stars], rest]), free_row)


@kernel
def _runs(tree: RootedTree, degree: Ints) -> tuple[Ints, Ints]:
    bottom, height = np.zeros(len(degree), np.int64), np.zeros(len(degree), np.int64)
    for position in range(len(degree) - 1, -1, -1):
        node = tree.order[position]
        bottom[node] = node
        if degree[node] == 2:
            child = tree.order[tree.first_child[node]]
            bottom[node], height[node] = bottom[child], height[child] + 1
    return bottom, height


@kernel
def _tops(parent: Ints, joined: Ints) -> Ints:
    """The top of each node's component, when the nodes in `joined`, parents first, are joined to their parents."""
    top = np.zeros(len(parent), np.int64)
    for node in range(len(parent)):
        top[node] = node
    for node in joined:
        top[node] = top[parent[node]]
    return top
