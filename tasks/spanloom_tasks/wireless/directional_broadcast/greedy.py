"""The paper's two greedy rules. A density is a power divided by the number of nodes that it newly reaches."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.shortest_paths import spread
from spanloom_tasks.core import Flags, Floats, Ints, inner, kernel
from spanloom_tasks.wireless.directional_broadcast.beams import Beams, Feeders

GoOn = Callable[[], bool]
"""Asked between steps. If it says no, the rule gives up and returns None."""

PICKS_PER_SLICE = 20_000


def by_local_density(beams: Beams, power: Floats, go_on: GoOn) -> Feeders | None:
    """Switch on the least dense sector of any reached node, again and again.

    Densities only rise, so a heap of old ones will do: a sector is counted afresh when it comes to the top.
    """
    feeders, reached = np.full(beams.node_count, -1), np.arange(beams.node_count) == beams.source
    own = np.flatnonzero(beams.owner == beams.source)
    keys, items, size = np.zeros(len(power)), np.resize(own, len(power)), len(own)
    while size:
        if not go_on():
            return None
        size = _pick_sectors(beams.graph, power, reached, feeders, keys, items, size)
    return feeders


@kernel
def _pick_sectors(
    graph: Adjacency, power: Floats, reached: Flags, feeders: Feeders, keys: Floats, items: Ints, size: int
) -> int:
    for _ in range(PICKS_PER_SLICE):
        if not size:
            break
        known, sector = keys[0], items[0]
        size, vertex, new = pop(keys, items, size), len(reached) + sector, 0
        for slot in range(graph.first[vertex], graph.first[vertex + 1]):
            new += not reached[graph.head[slot]]
        if new and power[sector] / new > known:
            size = push(keys, items, size, power[sector] / new, sector)
            continue
        for slot in range(graph.first[vertex], graph.first[vertex + 1]):
            node = graph.head[slot]
            if not reached[node]:
                reached[node], feeders[node] = True, sector
                for own in range(graph.first[node], graph.first[node + 1]):
                    size = push(keys, items, size, 0.0, graph.edge[own])
    return size


def by_path_density(beams: Beams, go_on: GoOn) -> Feeders | None:
    """Switch on the least dense of the shortest paths from the reached nodes to a sector, again and again."""
    graph, count = beams.graph, beams.node_count
    feeders, reached = np.full(count, -1), np.arange(count) == beams.source
    while not reached.all():
        if not go_on():
            return None
        distance, via = np.full(len(graph.first) - 1, np.inf), np.full(len(graph.first) - 1, -1)
        distance[:count][reached] = 0
        spread(graph, beams.length, distance, via)
        new = _new_on_paths(graph, via, reached)
        useful = count + np.flatnonzero(new[count:])
        path = [useful[np.argmin(distance[useful] / new[useful])]]
        while via[path[-1]] >= 0:
            path.append(beams.tail[via[path[-1]]])
        for vertex in path[-2::-2]:
            covered = graph.head[graph.first[vertex] : graph.first[vertex + 1]]
            feeders[covered[~reached[covered]]] = vertex - count
            reached[covered] = True
    return feeders


@kernel
def _new_on_paths(graph: Adjacency, via: Ints, reached: Flags) -> Ints:
    """For each vertex, how many new nodes the sectors on its path cover, by one walk over the shortest-path forest."""
    count, cursor = len(reached), graph.first.copy()
    new, stack, hits = np.zeros(len(via), np.int64), np.empty(len(via), np.int64), np.zeros(count, np.int64)
    for root in range(count):
        stack[0], height = root, int(reached[root])
        while height:
            vertex = stack[height - 1]
            slot = cursor[vertex]
            while slot < graph.first[vertex + 1] and via[graph.head[slot]] != graph.edge[slot]:
                slot += 1
            if slot < graph.first[vertex + 1]:
                child, cursor[vertex] = graph.head[slot], slot + 1
                new[child] = new[vertex] + _cover(graph, child, reached, hits, True)
                stack[height] = child
                height += 1
            else:
                _cover(graph, vertex, reached, hits, False)
                height -= 1
    return new


@inner
def _cover(graph: Adjacency, vertex: int, reached: Flags, hits: Ints, entering: bool) -> int:
    """Add a sector to the path or take it off. Returns how many new nodes the path had not covered."""
    fresh = 0
    if vertex >= len(reached):
        for slot in range(graph.first[vertex], graph.first[vertex + 1]):
            node = graph.head[slot]
            fresh += hits[node] == 0 and not reached[node]
            hits[node] += 1 if entering else -1
    return fresh
