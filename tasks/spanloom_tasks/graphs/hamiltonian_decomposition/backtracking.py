"""Exhaustive search that gives each edge a factor, and follows up what each choice forces."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.core import Infeasible, IntMatrix, Ints

ROUND_WORK = 4_000


class _Graph:
    def __init__(self, neighbours: IntMatrix) -> None:
        self.count, self.degree = map(int, neighbours.shape)
        self.cycle_count, self.factor_count = self.degree // 2, (self.degree + 1) // 2
        self.ends = [(u, v) for u, row in enumerate(neighbours.tolist()) for v in row if u < v]
        self.edge_to: list[dict[int, int]] = [{} for _ in range(self.count)]
        for edge, (u, v) in enumerate(self.ends):
            self.edge_to[u][v] = self.edge_to[v][u] = edge


@dataclass
class _State:
    graph: _Graph
    allowed: list[int]
    """The factors that each edge may join, as a bit set. An edge with only one is in it."""
    far_end: list[int]
    """By cycle and node: the other end of the path that ends there."""
    length: list[int]
    """The edges in each cycle so far."""

    def copy(self) -> "_State":
        return _State(self.graph, self.allowed.copy(), self.far_end.copy(), self.length.copy())

    def restrict(self, edge: int, factors: int) -> bool:
        """Leave the edge only these factors. False if that leads to a contradiction."""
        pending = [(edge, factors)]
        while pending:
            edge, factors = pending.pop()
            before = self.allowed[edge]
            after = self.allowed[edge] = before & factors
            if after == before:
                continue
            if not after or not all(self._balance(node, before, pending) for node in self.graph.ends[edge]):
                return False
            if after.bit_count() == 1 and not self._extend(edge, after.bit_length() - 1, pending):
                return False
        return True

    def _balance(self, node: int, factors: int, pending: list[tuple[int, int]]) -> bool:
        """A node has two edges in each cycle, and one in the matching."""
        for factor in range(factors.bit_length()):
            bit, needed = 1 << factor, 2 if factor < self.graph.cycle_count else 1
            if not factors & bit:
                continue
            possible = [edge for edge in self.graph.edge_to[node].values() if self.allowed[edge] & bit]
            undecided = [edge for edge in possible if self.allowed[edge] != bit]
            if not len(possible) - len(undecided) <= needed <= len(possible):
                return False
            if len(possible) == needed:
                pending += [(edge, bit) for edge in undecided]
            elif len(possible) - len(undecided) == needed:
                pending += [(edge, ~bit) for edge in undecided]
        return True

    def _extend(self, edge: int, factor: int, pending: list[tuple[int, int]]) -> bool:
        """Join two paths of a cycle, which must not close before it has every node."""
        graph, (u, v) = self.graph, self.graph.ends[edge]
        if factor == graph.cycle_count:
            return True
        offset = factor * graph.count
        one, other = self.far_end[offset + u], self.far_end[offset + v]
        self.length[factor] += 1
        if one == v:
            return self.length[factor] == graph.count
        self.far_end[offset + one], self.far_end[offset + other] = other, one
        if self.length[factor] < graph.count - 1 and (closing := graph.edge_to[one].get(other, edge)) != edge:
            pending.append((closing, ~(1 << factor)))
        return True


def memory(neighbours: IntMatrix) -> int:
    """The bytes that the stack of states can take."""
    return 4 * neighbours.size**2


def search(neighbours: IntMatrix) -> Iterator[Ints | None]:
    """For a connected graph of degree 3 or more: yields None after each round, and at last the factors."""
    graph = _Graph(neighbours)
    allowed = [2**graph.factor_count - 1] * len(graph.ends)
    root = _State(graph, allowed, list(range(graph.count)) * graph.cycle_count, [0] * graph.cycle_count)
    stack, work = [(root, 0, -1)], 0
    while stack:
        work += 10 * graph.degree + len(graph.ends) // 5
        if work > ROUND_WORK:
            work = 0
            yield None
        state, edge, factors = stack.pop()
        if not state.restrict(edge, factors):
            continue
        choices = [factors.bit_count() for factors in state.allowed]
        fewest = min(set(choices) - {1}, default=0)
        if not fewest:
            yield _factors(state)
            return
        edge = choices.index(fewest)
        first = state.allowed[edge] & -state.allowed[edge]
        # Cycles that have no edge yet are interchangeable: what fails for one fails for all.
        unused = sum(1 << cycle for cycle, length in enumerate(state.length) if not length)
        stack += [(state, edge, ~unused if first & unused else ~first), (state.copy(), edge, first)]
    raise Infeasible("a complete search found no way to split the edges into Hamiltonian cycles")


def _factors(state: _State) -> Ints:
    factors = np.empty((state.graph.factor_count, state.graph.count, 2), np.int64)
    for node, edge_to in enumerate(state.graph.edge_to):
        ranked = [other for _, other in sorted((state.allowed[edge], other) for other, edge in edge_to.items())]
        factors[:, node] = np.reshape(ranked + ranked[-1:] * (len(ranked) % 2), (-1, 2))
    return factors
