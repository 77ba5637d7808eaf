"""The best partition so far, and the ways to repair and improve one."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Answer, Context, FloatMatrix, Floats, Infeasible, Ints, inner, kernel
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs.max_3_section.model import Instance, Parts, Solution


class Weighted(NamedTuple):
    """A symmetric matrix in compressed rows."""

    first: Ints
    head: Ints
    weight: Floats


class Sections:
    """A graph with its best partition and bound so far. Weights and values are in `unit`s, the largest weight."""

    def __init__(self, instance: Instance, context: Context) -> None:
        self.count, self.context, edges = len(instance.nodes), context, instance.edges
        if self.count % 3:
            raise Infeasible(f"{self.count} nodes do not make three equal parts; add {-self.count % 3} without edges")
        self.unit, positive = float(edges.weight.max(initial=0)) or 1.0, edges.weight > 0
        self.u, self.v, self.weight = edges.u[positive], edges.v[positive], edges.weight[positive] / self.unit
        self.matrix = matrix = adjacency_matrix(self.count, self.u, self.v, self.weight)
        self.graph = Weighted(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data)
        self.load: Floats = matrix.sum(axis=1)
        self.noise = 1e-12 * float(self.load.max())
        self.bound, self.best = float(self.weight.sum()), np.arange(self.count) % 3
        self.value = self.cut(self.best)

    @property
    def settled(self) -> bool:
        value = self.value * self.unit
        return self.context.meets(value, self.bound * self.unit) or self.context.proven(value)

    def cut(self, part: Ints) -> float:
        return float(self.weight @ (part[self.u] != part[self.v]))

    def ties(self, part: Ints) -> FloatMatrix:
        """The weight from each node to each part."""
        return np.asarray(self.matrix @ np.eye(3)[part])

    def offer(self, part: Ints) -> bool:
        """Keep the partition if it is the best so far."""
        if better := (value := self.cut(part)) > self.value + self.noise:
            self.best, self.value = part.copy(), value
            self.context.report(value * self.unit)
        return better

    def answer(self, solved_by: str) -> Answer[Solution]:
        solution = Solution(parts=Parts(id=np.arange(self.count), part=self.best))
        return Answer(solution, bound=self.bound * self.unit, solved_by=solved_by)

    def rebalance(self, part: Ints) -> Ints:
        """Move the nodes least tied to the short parts out of each part that is too large, in place."""
        room = self.count // 3 - np.bincount(part, minlength=3)
        for full in np.flatnonzero(room < 0):
            ties, members = self.ties(part), np.flatnonzero(part == full)
            for node in members[np.argsort(ties[members] @ (room > 0), kind="stable")[: -room[full]]]:
                part[node] = np.where(room > 0, ties[node], np.inf).argmin()
                room[part[node]] -= 1
        return part

    def descend(self, part: Ints, go_on: Callable[[], bool]) -> bool:
        """Swap in place, a pass at a time while `go_on` allows. True once no two nodes gain by a swap."""
        while go_on():
            ties = self.ties(part)
            gain = ties[np.arange(self.count), part][:, None] - ties
            # A pair that gains has an edge, or gains no more than the two best movers between its parts.
            members = np.argsort(part, kind="stable").reshape(3, -1)
            ranked = [
                [members[a, np.argsort(-gain[members[a], b], kind="stable")] for a, b in (pair, pair[::-1])]
                for pair in combinations(range(3), 2)
            ]
            one, other = np.hstack([*ranked, [self.u, self.v]])
            between = np.append(np.zeros(self.count), self.weight)
            total = gain[one, part[other]] + gain[other, part[one]] + 2 * between
            tried = np.flatnonzero((total > self.noise) & (part[one] != part[other]))
            if not len(tried) or not _swap(
                self.graph, part, ties, one[tried], other[tried], between[tried], self.noise
            ):
                return True
        return False


@kernel
def _swap(graph: Weighted, part: Ints, ties: FloatMatrix, one: Ints, other: Ints, between: Floats, noise: float) -> int:
    swaps = 0
    for pair in range(len(one)):
        u, v = one[pair], other[pair]
        a, b = part[u], part[v]
        if a != b and (ties[u, a] - ties[u, b]) + (ties[v, b] - ties[v, a]) + 2 * between[pair] > noise:
            move(graph, part, ties, u, b)
            move(graph, part, ties, v, a)
            swaps += 1
    return swaps


@inner
def move(graph: Weighted, part: Ints, ties: FloatMatrix, node: int, target: int) -> None:
    for slot in range(graph.first[node], graph.first[node + 1]):
        ties[graph.head[slot], part[node]] -= graph.weight[slot]
        ties[graph.head[slot], target] += graph.weight[slot]
    part[node] = target
