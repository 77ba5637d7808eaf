"""Simulated annealing by single moves, which keep every part within one node of its size."""

import math

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, stream, uniform
from spanloom_tasks.core import FloatMatrix, Ints, kernel
from spanloom_tasks.graphs.max_3_section.swaps import Sections, Weighted, move

ROUND_MOVES = 100_000
PATIENCE = 3


def anneal(sections: Sections) -> bool:
    """Cool from the best partition, in runs that double in length. True if that found a better one."""
    context, count, start = sections.context, sections.count, sections.value
    chance, rounds, idle = stream(context.rng), 8 + count // 1000, 0
    spread = math.sqrt(2 * (sections.weight @ sections.weight) / count)
    moves = min(1000 * count, ROUND_MOVES * 30 * count // (30 * count + len(sections.weight)))
    while idle < PATIENCE and not sections.settled:
        part = sections.best.copy()
        ties, surplus = sections.ties(part), np.zeros(3, np.int64)
        for temperature in spread * np.geomspace(0.25, 0.03, rounds):
            if not context.next_round():
                return sections.value > start
            _wander(sections.graph, part, ties, surplus, temperature, moves, chance)
        sections.descend(sections.rebalance(part), context.next_round)
        idle, rounds = 0 if sections.offer(part) else idle + 1, 2 * rounds
    return sections.value > start


@kernel
def _wander(
    graph: Weighted, part: Ints, ties: FloatMatrix, surplus: Ints, temperature: float, moves: int, chance: Stream
) -> None:
    for _ in range(moves):
        drawn = int(uniform(chance) * 2 * len(part))
        node = drawn // 2
        source = part[node]
        target = (source + 1 + drawn % 2) % 3
        if surplus[source] < 0 or surplus[target] > 0:
            continue
        loss = (ties[node, target] - ties[node, source]) / temperature
        if loss <= 0 or (loss < 12 and uniform(chance) < math.exp(-loss)):
            move(graph, part, ties, node, target)
            surplus[source] -= 1
            surplus[target] += 1
