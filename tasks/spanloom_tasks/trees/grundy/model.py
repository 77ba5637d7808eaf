"""The solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import RootedTree
from spanloom_tasks.core import Ints, NodeRefs, Record, Role, field, kernel, require
from spanloom_tasks.trees._shared import TreeInstance

COLOR_LIMIT = 64
"""Colour c takes 2^(c - 1) nodes to force, so no tree gets this far."""


class Solution(Record):
    order: NodeRefs = field("Every node once, in the order of arrival.")
    worst_colors: Ints | None = field(
        "The highest colour that any order gives each node. If given, it is checked, and `order` must reach the "
        "highest of them.",
        default=None,
        role=Role.NODE_GROUP,
    )


def check(instance: TreeInstance, solution: Solution) -> int:
    """Run first-fit on the order, and derive the worst colours afresh from Hall's marriage theorem."""
    count, order = len(instance.nodes), solution.order
    require(len(order) == count and np.bincount(order, minlength=count).all(), "the order must hold each node once")
    colors = int(_first_fit(order, instance.tree.parent))
    if (worst := solution.worst_colors) is not None:
        require(np.array_equal(worst, _worst_by_hall(instance.tree)), "a node's worst colour is wrong")
        require(colors == worst.max(), f"the order needs {colors} colours, but another needs {worst.max()}")
    return colors


@kernel
def _first_fit(order: Ints, parent: Ints) -> int:
    bit, among_children = np.zeros(len(order), np.int64), np.zeros(len(order), np.int64)
    highest = 0
    for node in order:
        above, color = parent[node], 0
        taken = among_children[node] | (bit[above] if above >= 0 else 0)
        while taken >> color & 1:
            color += 1
        bit[node], highest = 1 << color, max(highest, color + 1)
        if above >= 0:
            among_children[above] |= 1 << color
    return highest


@kernel
def _worst_by_hall(tree: RootedTree) -> Ints:
    """If N(c) branches can bring a node colour c or higher, the node can be driven to the least N(c) + c."""
    count = len(tree.order)
    first, end = np.empty(count, np.int64), np.empty(count, np.int64)
    own_side, far_side = np.zeros(count, np.int8), np.zeros(count, np.int8)  # all four by place in tree.order
    worst, at_least = np.empty(count, np.int64), np.zeros(COLOR_LIMIT, np.int64)
    for place, node in enumerate(tree.order):
        first[place], end[place] = tree.first_child[node], tree.end_child[node]
    for step in range(-count, count):  # up the tree, then down
        place = ~step if step < 0 else step
        for neighbour in range(first[place], end[place] + 1):
            for color in range(own_side[neighbour] if neighbour < end[place] else far_side[place]):
                at_least[color + 1] += 1
        if step < 0:
            own_side[place] = _hall(at_least, 0)
        else:
            worst[tree.order[place]] = _hall(at_least, 0)
            for child in range(first[place], end[place]):
                far_side[child] = _hall(at_least, own_side[child])
        color = 1
        while at_least[color]:
            at_least[color], color = 0, color + 1
    return worst


@kernel
def _hall(at_least: Ints, left_out: int) -> int:
    color, least = 1, COLOR_LIMIT
    while color < least:
        least = min(least, at_least[color] - (color <= left_out) + color)
        color += 1
    return least
