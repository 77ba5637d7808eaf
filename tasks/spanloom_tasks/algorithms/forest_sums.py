"""Sums over a forest that is given by its parents alone, by pointer doubling: O(n log depth), with nothing to compile.

A root's parent is negative.
"""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.core import Ints


def sums_to_root(parent: Ints, values: Ints) -> Ints:
    """For each node, the sum over it and its ancestors."""
    sums = values.copy()
    for nodes, ancestors in _jumps(parent):
        sums[nodes] += sums[ancestors]
    return sums


def subtree_sums(parent: Ints, values: Ints) -> Ints:
    """For each node, the sum over it and its descendants."""
    sums = values.copy()
    for nodes, ancestors in _jumps(parent):
        np.add.at(sums, ancestors, sums[nodes])
    return sums


def _jumps(parent: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The nodes that have an ancestor 1, 2, 4, ... steps up, with those ancestors."""
    above, nodes = parent.copy(), np.flatnonzero(parent >= 0)
    while len(nodes):
        yield nodes, above[nodes]
        above[nodes] = above[above[nodes]]
        nodes = nodes[above[nodes] >= 0]
