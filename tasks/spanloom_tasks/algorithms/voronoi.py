"""The parts of Mehlhorn's Steiner tree: join the regions around the terminals by their shortest crossings."""

import numpy as np

from spanloom_tasks.algorithms.union_find import acyclic
from spanloom_tasks.core import Flags, Floats, Ints, kernel


def regions(parent: Ints) -> Ints:
    """The root above each node of a forest, where a root's parent is -1."""
    above = np.where(parent < 0, np.arange(len(parent)), parent)
    while not np.array_equal(further := above[above], above):
        above = further
    return above


def bridges(region: Ints, u: Ints, v: Ints, gap: Floats) -> Ints:
    """The edge rows of a minimum spanning forest of the regions, by rising gap. An infinite gap is no edge."""
    rows = np.flatnonzero((region[u] != region[v]) & (gap < np.inf))
    rows = rows[np.argsort(gap[rows], kind="stable")]
    return rows[acyclic(len(region), region[u[rows]], region[v[rows]])]


@kernel
def on_paths(parent: Ints, starts: Ints) -> Flags:
    """Which nodes of a forest lie on the way from one of the starts up to its root."""
    marked = np.zeros(len(parent), np.bool_)
    for node in starts:
        while node >= 0 and not marked[node]:
            marked[node] = True
            node = parent[node]
    return marked
