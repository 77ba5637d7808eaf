"""A lower bound for whole rates.

The cost is the sum, over each rate r from 0 up, of the duration that is still unbuilt while no more than r is on hire.
A tree knapsack finds the least such duration for each r apart.
"""

import numpy as np

from spanloom_tasks.construction.relay_hire.backbone import Backbone
from spanloom_tasks.core import Deadline, Floats, kernel

MOST_RATE = 12_000
"""The largest total rate for which the knapsack is worth its quadratic time."""
SECONDS = 2e-9
"""For each unit of the squared total rate, with room to spare."""

HIRED, OPEN, SPENT = range(3)
"""A node has a relay; or has none and no edge to a child or leaf; or has none and at most one such edge."""


def knapsack_bound(tree: Backbone, deadline: Deadline) -> float:
    """The bound, or 0 where it does not apply or time is short."""
    if not has_small_whole_rates(tree, MOST_RATE) or deadline.remaining < SECONDS * tree.rate.sum() ** 2:
        return 0.0
    return float(least_unbuilt(tree).sum())


def has_small_whole_rates(tree: Backbone, most: int) -> bool:
    return bool(tree.rate.sum() <= most and not (tree.rate % 1).any())


@kernel
def least_unbuilt(tree: Backbone) -> Floats:
    """The least unbuilt duration with a rate of at most 0, 1, 2... on hire, for whole rates. O(total rate squared).

    A subtree's table lies in the columns from `start` on, where it grows over those of its children.
    """
    count = len(tree.rate)
    start, following = np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    for node in range(count):
        start[node + 1], following[node] = start[node] + int(tree.rate[node]) + 1, node + 1
    table, merged = np.empty((3, start[count])), np.empty((3, start[count]))
    width = np.zeros(count, np.int64)
    for node in range(count - 1, -1, -1):
        width[node] = start[node + 1] - start[node]
        for column in range(start[node], start[node + 1]):
            table[HIRED, column] = 0.0 if column + 1 == start[node + 1] else np.inf
            table[OPEN, column] = np.inf if tree.spent[node] else tree.other_leaves[node] + tree.longest_leaf[node]
            table[SPENT, column] = tree.other_leaves[node]
        while following[node] < count and tree.parent[following[node]] == node:
            child = following[node]
            _merge(table, start[node], width[node], start[child], width[child], tree.duration[child], merged)
            width[node] += width[child] - 1
            following[node] = following[child]
    least = np.empty(width[0])
    for rate in range(width[0]):
        least[rate] = min(table[HIRED, rate], table[OPEN, rate], table[SPENT, rate])
    return least


@kernel
def _merge(table: Floats, top: int, width: int, child: int, child_width: int, duration: float, merged: Floats) -> None:
    for state in range(3):
        for rate in range(width + child_width - 1):
            merged[state, rate] = np.inf
    for share in range(child_width):
        built = min(table[HIRED, child + share], table[OPEN, child + share])
        unbuilt = min(built, table[SPENT, child + share]) + duration
        for own in range(width):
            rate, spare = own + share, table[OPEN, top + own]
            merged[HIRED, rate] = min(merged[HIRED, rate], table[HIRED, top + own] + min(built, unbuilt))
            merged[OPEN, rate] = min(merged[OPEN, rate], spare + unbuilt)
            merged[SPENT, rate] = min(merged[SPENT, rate], table[SPENT, top + own] + unbuilt, spare + built)
    for state in range(3):
        for rate in range(width + child_width - 1):
            table[state, top + rate] = merged[state, rate]
