"""Disjoint sets in one array: a root holds minus its set's size, any other element its parent."""

import numpy as np

from spanloom_tasks.core import Flags, Ints, kernel


@kernel
def singletons(count: int) -> Ints:
    sets = np.empty(count, np.int64)
    sets[:] = -1
    return sets


@kernel
def find(sets: Ints, element: int) -> int:
    """The root of the element's set. Halves the path on the way."""
    while sets[element] >= 0:
        if sets[sets[element]] >= 0:
            sets[element] = sets[sets[element]]
        element = sets[element]
    return element


@kernel
def union(sets: Ints, a: int, b: int) -> int:
    """Join two elements' sets, the smaller under the larger. Returns the new root, or -1 if they were one set."""
    a, b = find(sets, a), find(sets, b)
    if a == b:
        return -1
    if sets[a] > sets[b]:
        a, b = b, a
    sets[a] += sets[b]
    sets[b] = a
    return a


@kernel
def find_each(sets: Ints, elements: Ints) -> Ints:
    roots = np.empty(len(elements), np.int64)
    for place in range(len(elements)):
        roots[place] = find(sets, elements[place])
    return roots


@kernel
def union_each(sets: Ints, u: Ints, v: Ints) -> Flags:
    """Unite the ends of each edge in turn, and mark the edges that joined two sets."""
    joined = np.empty(len(u), np.bool_)
    for row in range(len(u)):
        joined[row] = union(sets, u[row], v[row]) >= 0
    return joined


def acyclic(node_count: int, u: Ints, v: Ints) -> Flags:
    """Which edges close no cycle with earlier ones."""
    return union_each(singletons(node_count), u, v)
