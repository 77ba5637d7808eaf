"""The paper's rounds, each of which dominates the nodes that wait: those that are inactive and short."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.core import Flags, Floats, Ints, kernel
from spanloom_tasks.graphs.positive_influence.greedy import cover
from spanloom_tasks.graphs.positive_influence.influence import Influence


def select_in_rounds(influence: Influence, dominate: Callable[[Influence, Flags], Ints]) -> None:
    while (waiting := ~influence.active & (influence.lack > 0)).any():
        influence.activate(dominate(influence, waiting))
    inactive_degree, room = influence.matrix @ ~influence.active, int(influence.degrees.max())
    heap = np.empty(room), np.empty(room, np.int64)
    for some in influence.slices(np.flatnonzero(influence.lack > 0)):
        _top_up(influence.first, influence.head, some, influence.lack, influence.active, inactive_degree, *heap)


def by_coverage(influence: Influence, waiting: Flags) -> Ints:
    return cover(influence, np.flatnonzero(waiting), waiting.astype(np.int64), serves_itself=True)


def by_depth(influence: Influence, waiting: Flags) -> Ints:
    nodes = np.flatnonzero(waiting)
    depth = _depths(influence.first, influence.head, nodes, waiting.copy())[nodes]
    order = nodes[np.lexsort([-influence.neighbours_among(~influence.active, nodes), depth])]
    for some in influence.slices(order):
        _leave_independent(influence.first, influence.head, some, waiting)
    return np.flatnonzero(waiting)


@kernel
def _depths(first: Ints, head: Ints, nodes: Ints, unseen: Flags) -> Ints:
    """In a depth-first forest of the unseen nodes, with roots and neighbours taken in node order."""
    depth, stack, cursor = np.empty(len(first), np.int64), np.empty(len(first), np.int64), first.copy()
    for root in nodes:
        if not unseen[root]:
            continue
        stack[0], depth[root], unseen[root], height = root, 0, False, 1
        while height:
            node = stack[height - 1]
            while cursor[node] < first[node + 1] and not unseen[head[cursor[node]]]:
                cursor[node] += 1
            if cursor[node] == first[node + 1]:
                height -= 1
            else:
                child = head[cursor[node]]
                stack[height], depth[child], unseen[child] = child, height, False
                height += 1
    return depth


@kernel
def _leave_independent(first: Ints, head: Ints, nodes: Ints, flagged: Flags) -> None:
    """Each node in turn that still has its flag takes away those of its neighbours."""
    for node in nodes:
        if flagged[node]:
            for slot in range(first[node], first[node + 1]):
                flagged[head[slot]] = False


@kernel
def _top_up(
    first: Ints, head: Ints, nodes: Ints, lack: Ints, active: Flags, inactive_degree: Ints, keys: Floats, items: Ints
) -> None:
    """While a node is short, select its inactive neighbour with most inactive neighbours, from a heap of old counts."""
    count = len(lack)
    for node in nodes:
        size = 0
        for slot in range(first[node], first[node + 1]):
            other = head[slot]
            if not active[other]:
                size = push(keys, items, size, float(other - count * inactive_degree[other]), other)
        while lack[node] > 0:
            known, other = keys[0], items[0]
            size, key = pop(keys, items, size), float(other - count * inactive_degree[other])
            if key > known:
                size = push(keys, items, size, key, other)
                continue
            active[other] = True
            for slot in range(first[other], first[other + 1]):
                lack[head[slot]] -= 1
                inactive_degree[head[slot]] -= 1
