"""The greedy method of Klein and Ravi."""

import numpy as np

from spanloom_tasks.algorithms.voronoi import on_paths
from spanloom_tasks.core import Context, Flags, FloatMatrix, Floats, Ints
from spanloom_tasks.design.node_steiner.graph import Graph

CELLS_PER_ROUND = 1_000_000


def buy_spiders(graph: Graph, terminals: Ints, context: Context) -> Flags | None:
    """Nodes that join the terminals, or None if the rounds end first.

    What is bought weighs nothing from then on, and lies in one component. So one search from that component updates
    the distances from all the others, where the textbook method searches again from each.
    """
    graph = graph._replace(weight=graph.weight.copy())
    context.require_memory(16 * len(terminals) * len(graph.weight), "use spanning-tree")
    distance = np.empty((len(terminals), len(graph.weight)))
    for row, terminal in enumerate(terminals):
        if not context.next_round():
            return None
        distance[row] = graph.search(terminal)[0]
    while len(terminals) > 1:
        if (spider := _cheapest_spider(distance, graph.weight, context)) is None:
            return None
        centre, legs = spider
        feet = terminals[np.argsort(distance[:, centre], kind="stable")[:legs]]
        graph.weight[on_paths(graph.search(centre)[1], feet)] = 0
        merged = graph.search(centre)[0]
        apart = merged[terminals] > 0
        terminals, distance = np.append(terminals[apart], centre), distance[np.append(np.flatnonzero(apart), 0)]
        distance[-1] = merged
        for row, terminal in zip(distance, terminals, strict=True):
            np.minimum(row, merged + merged[terminal], out=row)
    bought: Flags = graph.weight == 0
    return bought


def _cheapest_spider(distance: FloatMatrix, weight: Floats, context: Context) -> tuple[int, int] | None:
    """The centre, and the number of components that it joins, with the least weight for each component."""
    least, best, step = np.inf, None, CELLS_PER_ROUND // len(distance) + 1
    for start in range(0, len(weight), step):
        if not context.next_round():
            return None
        legs = distance[:, start : start + step].T.copy()
        legs.sort(axis=1)
        legs[:, 0] += weight[start : start + step]
        share = legs.cumsum(axis=1)[:, 1:] / np.arange(2, len(distance) + 1)
        node, count = divmod(int(share.argmin()), len(distance) - 1)
        if share[node, count] < least:
            least, best = share[node, count], (start + node, count + 2)
    return best
