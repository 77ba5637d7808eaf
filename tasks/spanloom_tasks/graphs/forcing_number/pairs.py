"""A perfect matching, as a digraph on its pairs whose cycles are the alternating cycles.

Each edge is an arc from the pair of its black end to the pair of its white end. A set of pairs forces the matching
exactly when it meets every cycle.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.matching import bipartite_matching
from spanloom_tasks.core import Infeasible, Ints, shown
from spanloom_tasks.graphs.forcing_number.model import Instance


class Pairs(NamedTuple):
    row: Ints
    """Of each pair's edge, rising."""
    tail: Ints
    head: Ints
    arc_row: Ints

    def components(self, connection: str) -> Ints:
        """Edges between "strong" components lie in no perfect matching. The "weak" ones are those of the graph."""
        matrix = sparse.csr_array((np.ones(len(self.tail)), (self.tail, self.head)), shape=(len(self.row),) * 2)
        labels: Ints = connected_components(matrix, connection=connection)[1].astype(np.int64)
        return labels

    def within(self, component: Ints) -> "Pairs":
        inside = component[self.tail] == component[self.head]
        return Pairs(self.row, self.tail[inside], self.head[inside], self.arc_row[inside])

    def split(self, component: Ints, wanted: Ints) -> Iterator[tuple[int, "Pairs"]]:
        """Each wanted component, with its pairs numbered from 0. No arc may join two components."""
        pairs, arcs = np.argsort(component, kind="stable"), np.argsort(component[self.tail], kind="stable")
        labels = np.arange(component.max() + 2)
        first_pair, first_arc = (np.searchsorted(component[ends], labels) for ends in (pairs, self.tail[arcs]))
        local = np.argsort(pairs) - first_pair[component]
        for label in wanted.tolist():
            own, rows = arcs[first_arc[label] : first_arc[label + 1]], pairs[first_pair[label] : first_pair[label + 1]]
            yield label, Pairs(self.row[rows], local[self.tail[own]], local[self.head[own]], self.arc_row[own])


def matched_pairs(instance: Instance) -> Pairs:
    """Of the given matching, or else of any."""
    count, u, v = len(instance.nodes), instance.edges.u, instance.edges.v
    is_black = np.less(*instance.parity_classes)
    black, white = np.where(is_black[u], u, v), np.where(is_black[u], v, u)
    if instance.matching is None:
        rows = np.flatnonzero(bipartite_matching(count, count, black, white)[black] == white)
    else:
        rows = np.sort(instance.matching)
    pair = np.full(count, -1)
    pair[black[rows]] = pair[white[rows]] = np.arange(len(rows))
    if 2 * len(rows) < count:
        left_out = f"{count - 2 * len(rows)} of the nodes, such as {shown(instance.nodes.id[pair.argmin()])}"
        raise Infeasible(f"there is no perfect matching: a largest matching leaves out {left_out}")
    others = np.flatnonzero(pair[black] != pair[white])
    return Pairs(rows, pair[black[others]], pair[white[others]], others)
