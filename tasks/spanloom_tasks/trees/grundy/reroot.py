"""Every node's worst colour in linear time, and an order that forces the highest.

A branch's value is the highest colour that it can give its end node by itself. Nodes are known here by their places in
breadth-first order, where the children of place p are `first[p]` to `first[p + 1] - 1`.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, NoOptions, kernel
from spanloom_tasks.trees._shared import TreeInstance
from spanloom_tasks.trees.grundy.model import COLOR_LIMIT, Solution


class Branches(NamedTuple):
    first: Ints
    below: Ints
    """The value of each node's subtree."""
    above: Ints
    """The value of the rest of the tree, which ends at the node's parent; 0 at the root."""


def reroot(instance: TreeInstance, _: NoOptions, context: Context) -> Answer[Solution]:
    tree, count = instance.tree, len(instance.nodes)
    context.check_time()
    branches = Branches(np.append(tree.first_child[tree.order], count), *np.zeros((2, count), np.int64))
    worst = _value_branches(branches)
    context.check_time()
    forced = _force(branches, int(worst.argmax()), int(worst.max()))
    order = np.concatenate([tree.order[forced[::-1]], np.delete(tree.order, forced)])
    worst_colors = np.empty_like(worst)
    worst_colors[tree.order] = worst
    context.check_time()
    return Answer(Solution(order=order, worst_colors=worst_colors), bound=int(worst.max()), solved_by="reroot")


@kernel
def _value_branches(branches: Branches) -> Ints:
    """Fill in `below` and `above`, and return the worst colours."""
    first, below, above = branches
    worst, buckets = np.empty(len(below), np.int64), np.zeros(COLOR_LIMIT, np.int64)
    for node in range(len(below) - 1, -1, -1):
        below[node], _ = _scan(below, first[node], first[node + 1], above[node], buckets)
    for node in range(len(below)):
        worst[node], skipped = _scan(below, first[node], first[node + 1], above[node], buckets)
        for child in range(first[node], first[node + 1]):
            # The paper scans again without each child, which is quadratic on a star.
            above[child] = worst[node] - (below[child] > skipped)
    return worst


@kernel
def _scan(below: Ints, start: int, stop: int, above: int, buckets: Ints) -> tuple[int, int]:
    """The colour that these children and the branch above can force, and the highest value that went unused."""
    cap = min(stop - start + 1, COLOR_LIMIT - 1)  # a node of degree d has no use for a value above d
    buckets[min(above, cap)] += 1
    for child in range(start, stop):
        buckets[min(below[child], cap)] += 1
    color, skipped = 1, 0
    for value in range(1, cap + 1):
        used = min(buckets[value], value - color + 1)
        if used < buckets[value]:
            skipped = value
        color += used
        buckets[value] = 0
    return color, skipped


@kernel
def _force(branches: Branches, top: int, top_color: int) -> Ints:
    """The nodes that drive `top` to its colour, each listed before the neighbours that must arrive ahead of it."""
    first, below, above = branches
    queue, wanted = np.empty(1 << (top_color - 1), np.int64), np.zeros(len(below), np.int8)
    queue[0], wanted[top], found, parent = top, top_color, 1, _parents(first)
    for position in range(len(queue)):
        node, supplied = queue[position], 0
        for slot in range(first[node], first[node + 1] + (node > 0)):
            neighbour, value = (slot, below[slot]) if slot < first[node + 1] else (parent[node], above[node])
            color = 0 if wanted[neighbour] else min(value, wanted[node] - 1)
            while supplied >> color & 1:
                color -= 1
            if color:
                queue[found], wanted[neighbour] = neighbour, color
                supplied |= 1 << color
                found += 1
    return queue


@kernel
def _parents(first: Ints) -> Ints:
    parent = np.zeros(len(first) - 1, np.int64)
    for node in range(len(parent)):
        for child in range(first[node], first[node + 1]):
            parent[child] = node
    return parent
