"""The exact search, which grows one component at a time and either keeps or removes each node that it meets.

Every node that a component has met costs 1, whether it is kept or removed, which prunes early. A node that would bring
in no new neighbour is always kept: that adds at most 1 to the largest component, and saves 1.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.core import Context, Flags, Ints, kernel
from spanloom_tasks.graphs.integrity.removal import Removal

STEPS_PER_ROUND = 1_000_000
UNTRIED, KEPT, REMOVED = range(3)


class Path(NamedTuple):
    """Level k decides on the k-th node met. The counts are those before the decision."""

    met: Ints
    is_met: Flags
    choice: Ints
    met_count: Ints
    removed_count: Ints
    growing: Ints
    """The size of the component that is being grown."""
    largest: Ints


def search(graph: Adjacency, best: Removal, bound: int, rounds: float, context: Context) -> tuple[Removal, bool]:
    """A removal no worse than `best`, and whether it is proven optimal within so many rounds."""
    count = len(graph.first) - 1
    met, *counts = np.zeros((6, count + 1), np.int64)
    path = Path(met, np.zeros(count, np.bool_), *counts)
    seeds, level = np.argsort(-np.diff(graph.first), kind="stable"), 0
    while level >= 0 and best.value > bound:
        if rounds <= 0 or not context.next_round():
            return best, False
        level, rounds = _advance(graph, seeds, path, level, best.value), rounds - 1
        if level == count:
            best, level = Removal(met[path.choice == REMOVED], int(path.largest[count])), count - 1
            context.report(best.value)
    return best, True


@kernel
def _advance(graph: Adjacency, seeds: Ints, path: Path, level: int, best: int) -> int:
    """Search on from a level. Returns the level reached: -1 at the end, or the node count at a better removal."""
    met, is_met, choice, met_count, removed_count, growing, largest = path
    steps = 0
    while 0 <= level < len(seeds) and steps < STEPS_PER_ROUND:
        if choice[level] == UNTRIED and met_count[level] == level:
            place = 0
            while is_met[seeds[place]]:
                place += 1
            met[level], is_met[seeds[place]], growing[level] = seeds[place], True, 0
            steps += place
        node, known, after = met[level], max(met_count[level], level + 1), level + 1
        steps += graph.first[node + 1] - graph.first[node] + 1
        brought_new = met_count[after] > known
        if choice[level] == UNTRIED:
            for slot in range(graph.first[node], graph.first[node + 1]):
                if not is_met[graph.head[slot]]:
                    met[known], is_met[graph.head[slot]] = graph.head[slot], True
                    known += 1
            choice[level] = KEPT
        elif choice[level] == KEPT and brought_new:
            for place in range(known, met_count[after]):
                is_met[met[place]] = False
            choice[level] = REMOVED
        else:
            is_met[node], choice[level] = met_count[level] > level, UNTRIED
            level -= 1
            continue
        met_count[after], removed_count[after] = known, removed_count[level] + (choice[level] == REMOVED)
        growing[after] = growing[level] + (choice[level] == KEPT)
        largest[after] = max(largest[level], growing[after])
        if removed_count[after] + max(largest[after], growing[after] + known - after) < best:
            level = after
    return level
