"""Solve each family by pairing its heaviest children with its lightest, once each has paid for leaving its subtree."""

import math

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.core import Answer, Context, FloatMatrix, IntMatrix, NoOptions, kernel
from spanloom_tasks.trees.extended_matching.families import Families, families, matching
from spanloom_tasks.trees.extended_matching.model import Instance, Solution


def sorted_pairing(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    solved = families(instance, instance.tree.order)
    count, widest = len(solved.node), int((solved.end_child - solved.first_child).max())
    keys, children = np.empty((2, widest)), np.empty((2, widest), np.int64)
    for start, stop in slices(count, context):
        _solve_families(solved, count - stop, count - start, keys, children)
    return matching(solved, "sorted-pairing")


@kernel
def _solve_families(solved: Families, start: int, stop: int, keys: FloatMatrix, children: IntMatrix) -> None:
    """A child offers its weight less its loss as the heavy partner, and its weight plus its loss as the light one.

    Two heaps hand out the offers, best first. The pairs made leave a gap between `floor` and `ceiling`, and the head
    gains by joining in exactly as far as its weight lies outside that gap.
    """
    _, first_child, end_child, weight, pivot, partner_without, partner_with = solved
    heavy_keys, heavy, light_keys, light = keys[0], children[0], keys[1], children[1]
    for head in range(stop - 1, start - 1, -1):
        size = end_child[head] - first_child[head]
        for filled, child in enumerate(range(first_child[head], end_child[head])):
            loss = abs(weight[child] - pivot[child])
            push(heavy_keys, heavy, filled, loss - weight[child], child)
            push(light_keys, light, filled, loss + weight[child], child)
        floor, ceiling, for_light_head, for_heavy_head = -math.inf, math.inf, -1, -1
        while size and -heavy_keys[0] > light_keys[0]:
            floor, ceiling, for_light_head, for_heavy_head = light_keys[0], -heavy_keys[0], heavy[0], light[0]
            partner_without[heavy[0]] = partner_with[heavy[0]] = light[0]
            partner_without[light[0]] = partner_with[light[0]] = heavy[0]
            pop(heavy_keys, heavy, size)
            size = pop(light_keys, light, size)
        if size and -heavy_keys[0] > floor:
            floor, for_light_head = -heavy_keys[0], heavy[0]
        if size and light_keys[0] < ceiling:
            ceiling, for_heavy_head = light_keys[0], light[0]
        if not floor <= weight[head] <= ceiling:
            pivot[head], chosen = (floor, for_light_head) if weight[head] < floor else (ceiling, for_heavy_head)
            if partner_with[chosen] >= 0:
                partner_with[partner_with[chosen]] = -1
            partner_with[chosen] = head
