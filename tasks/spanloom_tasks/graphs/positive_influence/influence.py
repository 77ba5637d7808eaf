"""Who is active so far, and what each node still lacks."""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.core import Context, Flags, Ints
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs.positive_influence.model import Instance

NODES_PER_SLICE = 20_000


class Influence:
    def __init__(self, instance: Instance, context: Context) -> None:
        self.context, self.degrees = context, instance.degrees
        self.matrix = adjacency_matrix(len(instance.nodes), instance.edges.u, instance.edges.v)
        context.check_time()
        self.matrix.sort_indices()
        self.first, self.head = self.matrix.indptr.astype(np.int64), self.matrix.indices.astype(np.int64)
        self.active = instance.nodes.positive.copy()
        self.lack: Ints = -(-instance.required_percent * self.degrees // 100) - self.matrix @ self.active
        """How many more active neighbours each node needs; negative if it has some to spare."""

    def neighbours_among(self, flagged: Flags, nodes: Ints) -> Ints:
        counts: Ints = self.matrix[nodes] @ flagged
        return counts

    def activate(self, nodes: Ints) -> None:
        self.active[nodes] = True
        self.lack -= np.bincount(self.matrix[nodes].indices, minlength=len(self.lack))

    def slices(self, nodes: Ints) -> Iterator[Ints]:
        """The nodes in portions, between which the time limit is kept."""
        for start, stop in slices(len(nodes), self.context, NODES_PER_SLICE):
            yield np.ascontiguousarray(nodes[start:stop])

    def bound(self) -> float:
        """At least so many more nodes must become active.

        Each serves a unit of the lack of each short neighbour. So it takes enough of those that serve most. Also, a
        unit costs no less than 1 over the most that any neighbour there serves, which is a solution of the dual.
        """
        short = np.flatnonzero(self.lack > 0)
        if not len(short):
            return 0
        serves, lack = np.where(self.active, 0, self.matrix @ (self.lack > 0)), self.lack[short]
        by_count = int(np.searchsorted(np.sort(serves)[::-1].cumsum(), lack.sum())) + 1
        rows = self.matrix[short]
        by_price = float((lack / np.maximum.reduceat(serves[rows.indices], rows.indptr[:-1])).sum())
        return max(by_count, by_price, int(lack.max()))
