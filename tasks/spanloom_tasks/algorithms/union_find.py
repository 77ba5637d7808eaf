"""Disjoint sets in one array: a root holds minus its set's size, any other element its parent."""

import numpy as np

from spanloom_tasks.core import Ints, kernel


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
