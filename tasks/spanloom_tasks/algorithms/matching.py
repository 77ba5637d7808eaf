"""Matchings without weights."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from spanloom_tasks.core import Context, Ints

UNMATCHED = -1


def bipartite_matching(left_count: int, right_count: int, left: Ints, right: Ints) -> Ints:
    """The right node of each left node in a largest matching, or `UNMATCHED`. O(m sqrt n), by Dinic's method.

    SciPy's own `maximum_bipartite_matching` can stall: it does on a shuffled band of 1,000 rows and width 10.
    """
    source = left_count + right_count
    tail = np.concatenate([np.full(left_count, source), left, np.arange(left_count, source)]).astype(np.int32)
    head = np.concatenate([np.arange(left_count), left_count + right, np.full(right_count, source + 1)])
    network = sparse.csr_array((np.ones(len(tail), np.int32), (tail, head.astype(np.int32))), shape=(source + 2,) * 2)
    flow = maximum_flow(network, source, source + 1).flow.tocoo()
    used = (flow.data > 0) & (flow.row < left_count)
    partner = np.full(left_count, UNMATCHED)
    partner[flow.row[used]] = flow.col[used] - left_count
    return partner


def perfect_matching(neighbours: list[list[int]], context: Context) -> Ints | None:
    """Each node's partner in any graph, or None if it has no perfect matching. Edmonds' method, from a greedy start."""
    partner = [UNMATCHED] * len(neighbours)
    for root in range(len(partner)):
        if partner[root] != UNMATCHED:
            continue
        free = next((other for other in neighbours[root] if partner[other] == UNMATCHED), None)
        if free is not None:
            partner[root], partner[free] = free, root
    for root in range(len(partner)):
        if partner[root] == UNMATCHED:
            context.check_time()
            if not _AlternatingTree(partner, root).augment(neighbours):
                return None
    return np.array(partner, np.int64)


class _AlternatingTree:
    """A search from one unmatched node, which shrinks each odd cycle that it meets into its base."""

    def __init__(self, partner: list[int], root: int) -> None:
        self._partner, self._queue = partner, [root]
        self._shrunk_into = {root: root}  # holds exactly the nodes that a path of even length reaches
        self._reached_from: dict[int, int] = {}

    def augment(self, neighbours: list[list[int]]) -> bool:
        for node in self._queue:
            for other in neighbours[node]:
                if other in self._shrunk_into:
                    if self._base(node) != self._base(other):
                        self._shrink(node, other)
                elif other not in self._reached_from:
                    self._reached_from[other] = node
                    if self._partner[other] == UNMATCHED:
                        self._flip(other)
                        return True
                    self._enqueue(self._partner[other])
        return False

    def _enqueue(self, node: int) -> None:
        if node not in self._shrunk_into:
            self._shrunk_into[node] = node
            self._queue.append(node)

    def _base(self, node: int) -> int:
        into = self._shrunk_into
        while into[node] != node:
            into[node] = into[into[node]]
            node = into[node]
        return node

    def _meeting(self, one: int, other: int) -> int:
        """The base at which two nodes' paths to the root meet."""
        passed = set()
        while True:
            if one != UNMATCHED:
                one = self._base(one)
                if one in passed:
                    return one
                passed.add(one)
                one = self._reached_from.get(self._partner[one], UNMATCHED)
            one, other = other, one

    def _shrink(self, one: int, other: int) -> None:
        base, members = self._meeting(one, other), []
        for node, across in (one, other), (other, one):
            while self._base(node) != base:
                self._reached_from[node], across = across, self._partner[node]
                self._enqueue(across)
                members += [node, across]
                node = self._reached_from[across]
        for node in members:
            self._shrunk_into[self._base(node)] = base

    def _flip(self, node: int) -> None:
        while node != UNMATCHED:
            before = self._reached_from[node]
            following = self._partner[before]
            self._partner[node], self._partner[before] = before, node
            node = following
