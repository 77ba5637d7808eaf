"""The least loaded of several machines, in O(log m): a complete binary tree of minima, with its root at 1."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Floats, inner


def idle_machines(count: int) -> Floats:
    leaves = 1 << (max(count, 1) - 1).bit_length()
    tree = np.full(2 * leaves, np.inf)
    while leaves:
        tree[leaves : leaves + count] = 0
        leaves, count = leaves // 2, (count + 1) // 2
    return tree


@inner
def lightest(tree: Floats) -> int:
    """The lowest machine whose load ties with the least."""
    leaves, node, least = len(tree) // 2, 1, tree[1] * (1 + TIE)
    while node < leaves:
        node = 2 * node + int(tree[2 * node] > least)
    return node - leaves


@inner
def load_of(tree: Floats, machine: int) -> float:
    load: float = tree[len(tree) // 2 + machine]
    return load


@inner
def set_load(tree: Floats, machine: int, load: float) -> None:
    node = len(tree) // 2 + machine
    tree[node] = load
    while node > 1:
        node //= 2
        tree[node] = min(tree[2 * node], tree[2 * node + 1])
