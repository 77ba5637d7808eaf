"""Three exact counts. Each finds `shapes[s]`, the legal subtrees of s nodes under a parent, for rising s.

A tree is its root and a forest, a multiset of such subtrees. `forests[j][m]` counts those of j trees and m nodes.
"""

import math
import operator

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.trees._counts import Count
from spanloom_tasks.trees.count_by_degree.model import Instance

MOST_PARTITIONS = 20_000_000


def cycle_index(instance: Instance, _: NoOptions, context: Context) -> Answer[Count]:
    """With the forests and shapes as series, j F_j(x) is the sum over i of T(x^i) F_(j-i)(x)."""
    forests, below_root = _empty_forests(instance, context), instance.below_root
    shapes: list[int] = []  # from one node on
    for nodes in range(1, instance.node_count):
        shapes.append(sum(forests[children][nodes - 1] for children in below_root))
        for trees in range(1, min(nodes, len(forests) - 1) + 1):
            context.check_time()
            total = shapes[nodes // trees - 1] if nodes % trees == 0 else 0
            for copies in range(1, trees):
                rest = trees - copies
                total += sum(map(operator.mul, shapes, forests[rest][nodes - copies : rest - 1 : -copies]))
            forests[trees][nodes] = total // trees
    return Answer(Count(count=sum(forests[children][-1] for children in instance.at_root)), solved_by="cycle-index")


def size_table(instance: Instance, _: NoOptions, context: Context) -> Answer[Count]:
    """Admit subtrees of 1, 2, ... nodes in turn, adding any number of the new size to each forest of smaller ones."""
    forests, below_root = _empty_forests(instance, context), instance.below_root
    most, room = len(forests) - 1, instance.node_count - 1
    for size in range(1, room + 1):
        shapes = sum(forests[children][size - 1] for children in below_root)
        for trees in reversed(range(most if shapes else 0)):
            smaller, choices = forests[trees], 1
            for copies in range(1, min(most - trees, (room - trees) // size) + 1):
                context.check_time()
                choices = choices * (shapes + copies - 1) // copies
                grown, added = forests[trees + copies], copies * size
                for nodes in range(trees, min(trees * (size - 1), room - added) + 1):
                    grown[nodes + added] += choices * smaller[nodes]
    return Answer(Count(count=sum(forests[children][-1] for children in instance.at_root)))


def _empty_forests(instance: Instance, context: Context) -> list[list[int]]:
    nodes, rows = instance.node_count, instance.most_children + 1
    digits = nodes / 8 if rows > 2 else 0  # the bytes of an average count; with one child at most it is 0 or 1
    context.require_memory(
        rows * nodes * (40 + digits), "it reaches about 1,000 nodes of up to 4 children, or 200 of any"
    )
    forests = [[0] * nodes for _ in range(rows)]
    forests[0][0] = 1
    return forests


def partitions(instance: Instance, _: NoOptions, context: Context) -> Answer[Count]:
    """List every way to split a node's descendants into subtree sizes."""
    most = instance.most_children
    _require_few_partitions(instance.node_count, most)
    shapes, below_root = [0], instance.below_root
    for nodes in range(instance.node_count):
        forests = _forests_by_partition(nodes, most, shapes, context)
        shapes.append(sum(forests[children] for children in below_root))
    return Answer(Count(count=sum(forests[children] for children in instance.at_root)))


def _require_few_partitions(node_count: int, most_parts: int) -> None:
    ways = [1] + [0] * (node_count - 1)
    for part in range(1, most_parts + 1):
        for total in range(part, node_count):
            ways[total] += ways[total - part]
        if sum(ways) > MOST_PARTITIONS:
            raise Invalid(f"there are more than {MOST_PARTITIONS:,} partitions to list; use cycle-index")


def _forests_by_partition(nodes: int, most: int, shapes: list[int], context: Context) -> list[int]:
    """The forests with this many nodes, by their number of trees."""
    forests, pending = [0] * (most + 1), [(nodes, nodes, 0, 1)]
    while pending:
        left, largest, trees, ways = pending.pop()
        if not left:  # the paper never asks that the sizes add up
            forests[trees] += ways
        elif trees < most:
            context.check_time()
            for size in range(-(-left // (most - trees)), min(largest, left) + 1):
                for copies in range(left if size == 1 else 1, left // size + 1):
                    if trees + copies <= most and shapes[size]:
                        choices = math.comb(shapes[size] + copies - 1, copies)
                        pending.append((left - copies * size, size - 1, trees + copies, ways * choices))
    return forests
