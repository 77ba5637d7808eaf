"""Builds a perfect matching that few edges force, by fixing the edges from which most others follow.

Black node i is i here, and white node i is i plus the number of pairs.
"""

import heapq
from itertools import islice

import numpy as np

from spanloom_tasks.core import Context
from spanloom_tasks.graphs.forcing_number.pairs import Pairs

STEPS_PER_ROUND = 5000
MOST_TRIALS = 12


class Builder:
    """Holds a perfect matching throughout. Nodes leave the graph as their edges are fixed, or follow."""

    def __init__(self, pairs: Pairs, attempt: int = 0) -> None:
        """Each attempt meets the edges in an order of its own, which breaks the ties."""
        count, self._steps = len(pairs.row), 0
        self._mate = [*range(count, 2 * count), *range(count)]
        self._rows: list[dict[int, int]] = [{} for _ in self._mate]
        own = np.arange(count)
        edges = np.hstack([[own, own, pairs.row], [pairs.tail, pairs.head, pairs.arc_row]]).T
        for black, white, row in np.random.default_rng(attempt).permutation(edges).tolist():
            self._rows[black][count + white] = self._rows[count + white][black] = row
        self._degree, self._left = [len(near) for near in self._rows], [True] * 2 * count

    def build(self, context: Context) -> tuple[list[int], list[int]] | None:
        """The rows of the fixed edges, and of the whole matching. None if the rounds run out."""
        fixed, heap = list[int](), sorted((degree, 0, node) for node, degree in enumerate(self._degree))
        while heap:
            degree, _, leader = heapq.heappop(heap)
            if not self._left[leader] or degree != self._degree[leader]:
                continue
            if self._steps >= STEPS_PER_ROUND:
                self._steps = 0
                if not context.next_round():
                    return None
            edge = next(edge for edge in self._offers(leader) if self._match(*edge))
            fixed.append(self._rows[edge[0]][edge[1]])
            for node in {other for gone in self._take(*edge) for other in self._near(gone)}:
                heapq.heappush(heap, (self._degree[node], -len(fixed), node))
        return fixed, [self._rows[node][mate] for node, mate in enumerate(self._mate) if node < mate]

    def _near(self, node: int) -> list[int]:
        self._steps += len(self._rows[node])
        return [other for other in self._rows[node] if self._left[other]]

    def _offers(self, leader: int) -> list[tuple[int, int]]:
        """Edges that take a neighbour from the leader, by how many nodes then follow. One is in the matching."""
        near, gains = self._near(leader), {}
        others = ((node, other) for node in near for other in self._near(node) if other != leader)
        matched = next((node, self._mate[node]) for node in near if self._mate[node] != leader)
        for edge in dict.fromkeys([*islice(others, MOST_TRIALS), matched]):
            gone = self._take(*edge)
            touched = {other for node in gone for other in self._near(node)}
            if all(self._degree[node] for node in touched):
                gains[edge] = len(gone), sum(1 / self._degree[node] ** 2 for node in touched)
            for node in reversed(gone):
                self._left[node] = True
                for other in self._near(node):
                    self._degree[other] += 1
        return sorted(gains, key=gains.__getitem__, reverse=True)

    def _take(self, one: int, other: int) -> list[int]:
        """Remove two nodes, and then each node that has a single neighbour, with it. Returns all that went."""
        gone, leaves = list[int](), list[int]()
        while True:
            for node in one, other:
                self._left[node] = False
                gone.append(node)
                for near in self._near(node):
                    self._degree[near] -= 1
                    if self._degree[near] == 1:
                        leaves.append(near)
            while leaves and not (self._left[leaves[-1]] and self._degree[leaves[-1]]):
                leaves.pop()
            if not leaves:
                return gone
            one = leaves.pop()
            (other,) = self._near(one)

    def _match(self, one: int, other: int) -> bool:
        """Bring an edge into the matching along an alternating cycle, if there is one."""
        mate = self._mate
        before, queue = {mate[other]: one}, [mate[other]]
        for node in queue:
            if node == one:
                break
            for near in self._near(node):
                if mate[near] not in before:
                    before[mate[near]] = node
                    queue.append(mate[near])
        else:
            return False
        node, partner = one, mate[one]
        while partner != other:
            node = before[node]
            mate[partner], mate[node], partner = node, partner, mate[node]
        mate[one], mate[other] = other, one
        return True
