"""Simulated annealing on the borders between pieces.

Each kept node has a piece, and no edge joins two pieces. A move lets a removed node join a piece, which removes its
neighbours in all others. A run draws a cap on the size of a piece, and fines each node over it.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.chance import Stream, below, stream, uniform
from spanloom_tasks.core import Context, Ints, kernel
from spanloom_tasks.graphs.integrity.greedy import put_back
from spanloom_tasks.graphs.integrity.removal import Removal

STEPS_PER_ROUND = 300_000
FIRST, LAST = (0.45, 0.25), (0.1, 0.8)
"""The temperature and the fine at either end of a run."""
MOST_FIRST_ROUNDS = 400
IDLE_RUNS = 12
"""The runs in a row without a gain that end the search. After every third of them, runs get twice as long."""
REMOVED = -1


class Pieces(NamedTuple):
    of_node: Ints
    size: Ints
    removed: Ints
    """The removed nodes come first."""


def anneal(graph: Adjacency, best: Removal, bound: int, context: Context) -> Removal:
    """A removal no worse than `best`."""
    chance, idle = stream(context.rng), 0
    while idle < IDLE_RUNS and best.value > bound and not context.proven(best.value):
        pieces, count = _pieces(graph, best.nodes), len(best.nodes)
        cap = max(1, round(best.largest * context.rng.uniform(0.75, 1.25)))
        rounds = min(4 + len(graph.head) // 300, MOST_FIRST_ROUNDS) * 2 ** (idle // 3)
        for temperature, fine in np.geomspace(FIRST, LAST, rounds):
            if not context.next_round():
                return best
            count = _wander(graph, pieces, count, cap, fine, temperature, chance)
            if count + (largest := int(pieces.size.max())) < best.value:
                nodes = pieces.removed[:count].copy()
                largest = int(_pieces(graph, nodes).size.max())  # a piece may have come apart
                best, idle = Removal(nodes, largest), -1
        found = put_back(graph, pieces.removed[:count], context)
        idle = 0 if found.value < best.value else idle + 1
        best = min(found, best, key=lambda removal: removal.value)
        context.report(best.value)
    return best


def _pieces(graph: Adjacency, removed: Ints) -> Pieces:
    count = len(graph.first) - 1
    kept = np.ones(count, np.bool_)
    kept[removed] = False
    matrix = sparse.csr_array((np.ones(len(graph.head)), graph.head, graph.first), shape=(count, count))
    of_node = np.full(count, REMOVED)
    of_node[kept] = connected_components(matrix[kept][:, kept], connection="strong")[1]
    return Pieces(of_node, np.bincount(of_node[kept], minlength=count), np.argsort(kept, kind="stable"))


@kernel
def _wander(
    graph: Adjacency, pieces: Pieces, count: int, cap: int, fine: float, temperature: float, chance: Stream
) -> int:
    """Takes and returns the number of removed nodes."""
    piece, size, removed = pieces
    steps = 0
    while steps < STEPS_PER_ROUND:
        steps += 3
        if count == 0 or uniform(chance) < 0.1:
            node = below(chance, len(piece))
            own = piece[node]
            if own != REMOVED and uniform(chance) < math.exp((fine * (size[own] > cap) - 1) / temperature):
                piece[node], removed[count], count = REMOVED, node, count + 1
                size[own] -= 1
            continue
        place = below(chance, count)
        node = removed[place]
        start, stop = graph.first[node], graph.first[node + 1]
        joined = piece[graph.head[start + below(chance, stop - start)]] if stop > start else REMOVED
        if joined == REMOVED:
            joined = below(chance, len(piece))  # most pieces are empty
        loss, steps = fine * (size[joined] >= cap) - 1, steps + stop - start
        for slot in range(start, stop):
            own = piece[graph.head[slot]]
            if own != REMOVED and own != joined:
                loss += 1 - fine * (size[own] > cap)
        if loss > 0 and uniform(chance) >= math.exp(-loss / temperature):
            continue
        piece[node], removed[place], count = joined, removed[count - 1], count - 1
        size[joined] += 1
        for slot in range(start, stop):
            other = graph.head[slot]
            own = piece[other]
            if own != REMOVED and own != joined:
                piece[other], removed[count], count = REMOVED, other, count + 1
                size[own] -= 1
    return count
