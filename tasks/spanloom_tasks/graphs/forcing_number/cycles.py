"""Forcing a fixed matching: the pairs that meet every alternating cycle."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context, Flags, Floats, Ints, kernel
from spanloom_tasks.graphs.forcing_number.pairs import Pairs

STEPS_PER_SLICE = 1_000_000
SLACK = 1e-6


class Walk(NamedTuple):
    allowed: Flags
    seen_from: Ints
    parent: Ints
    queue: Ints


class Cycles:
    def __init__(self, pairs: Pairs) -> None:
        self._count, self._graph = len(pairs.row), adjacency(len(pairs.row), pairs.tail, pairs.head, True)
        self._pairs = pairs

    def minimal_cover(self, order: Ints, context: Context) -> Flags:
        """From all pairs, drop each in turn that closes no cycle with those dropped before, while rounds last."""
        walk, done = self._walk(allowed=False), 0
        closes = np.zeros(self._count, np.bool_)
        while done < self._count and context.next_round():
            done = _look_for_cycles(self._graph, walk, order, done, closes, False)
        return ~walk.allowed

    def packing(self, context: Context) -> Flags:
        """One pair from each of some disjoint cycles, as many as there is time for."""
        walk, done = self._walk(allowed=True), 0
        closes, order = np.zeros(self._count, np.bool_), np.arange(self._count)
        while done < self._count and not context.deadline.passed:
            done = _look_for_cycles(self._graph, walk, order, done, closes, True)
        return closes

    def least_cover(self, best: Flags, context: Context) -> tuple[Flags, int]:
        """A cover no larger than `best`, and a bound. Cycles are added to the relaxation, then to the integer model.

        What a solve finds counts only once another round is granted, so that a run which stops in one still replays.
        """
        model, bound, integral = Model(), 0, False
        chosen = model.variables(self._count, cost=1, upper=1)
        while context.next_round():
            solved = model.solve(context.deadline, best.astype(float) if integral else None)
            bound = max(bound, int(np.ceil(max(solved.bound, 0) - 1e-4)))
            if solved.values is None or not solved.finished:
                break
            share = solved.values.round(9).clip(0, 1)
            best = min(best, self.minimal_cover(np.argsort(share, kind="stable"), context), key=np.count_nonzero)
            if best.sum() <= bound or context.deadline.passed:
                break
            if cycles := self._light_cycles(share):
                rows = np.repeat(np.arange(len(cycles)), [len(cycle) for cycle in cycles])
                model.rows(len(cycles), (rows, np.concatenate(cycles), 1), lower=1)
            else:
                integral = True
                model.make_integer(chosen)
        return best, bound

    def _walk(self, *, allowed: bool) -> Walk:
        return Walk(np.full(self._count, allowed), *np.full((3, self._count), -1))

    def _light_cycles(self, share: Floats) -> list[tuple[int, ...]]:
        """The lightest cycle through each pair, if its shares add up to less than 1. Of equals, a shortest."""
        tail, head = self._pairs.tail, self._pairs.head
        weight = share[head] + SLACK / self._count
        graph = sparse.csr_array((weight, (tail, head)), shape=(self._count, self._count))
        distance, parent = dijkstra(graph, return_predecessors=True, limit=1)
        length, found = distance[head, tail] + weight, set[tuple[int, ...]]()
        arcs = np.lexsort([length, head])
        arcs = arcs[np.diff(head[arcs], prepend=-1) != 0]
        for arc in arcs[length[arcs] < 1 - 1000 * SLACK].tolist():
            cycle = [int(tail[arc])]
            while cycle[-1] != head[arc]:
                cycle.append(int(parent[head[arc], cycle[-1]]))
            found.add(tuple(sorted(cycle)))
        return sorted(found)


@kernel
def _look_for_cycles(graph: Adjacency, walk: Walk, order: Ints, done: int, closes: Flags, packing: bool) -> int:
    """For the next pairs in `order`, note whether a cycle of allowed pairs runs through them, and count on.

    When `packing`, the pair and its cycle are then barred. Otherwise a pair without a cycle becomes allowed.
    """
    allowed, seen_from, parent, queue = walk
    steps = 0
    while done < len(order) and steps < STEPS_PER_SLICE:
        start, last, place = order[done], -1, 0
        queue[0], found = start, int(allowed[start] or not packing)
        while place < found and last < 0:
            pair = queue[place]
            place += 1
            steps += 1 + graph.first[pair + 1] - graph.first[pair]
            for slot in range(graph.first[pair], graph.first[pair + 1]):
                other = graph.head[slot]
                if other == start:
                    last = pair
                elif allowed[other] and seen_from[other] != start:
                    seen_from[other], parent[other], queue[found] = start, pair, other
                    found += 1
        closes[start], allowed[start] = last >= 0, last < 0 and not packing
        while packing and last >= 0 and last != start:
            allowed[last], last = False, parent[last]
        done += 1
    return done
