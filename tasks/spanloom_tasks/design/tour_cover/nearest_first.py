"""A quick walk for a district of any size, which gives the other methods an answer to start from."""

import heapq
from collections.abc import Container

from spanloom_tasks.core import Context, Ints
from spanloom_tasks.design.tour_cover.district import District

Streets = list[list[tuple[int, float]]]
"""By node: the head and the cost of each arc out."""


def nearest_first(district: District, context: Context) -> tuple[Ints, float]:
    """Keep going to the nearest end of an untouched arc. Gives the walk, in the instance's numbering, and its cost."""
    streets: Streets = [[] for _ in range(len(district))]
    for tail, head, cost in zip(district.tail.tolist(), district.head.tolist(), district.cost.tolist(), strict=True):
        streets[tail].append((head, cost))
    untouched: dict[int, set[int]] = {}
    for one, other in district.needs.T.tolist():
        untouched.setdefault(one, set()).add(other)
        untouched.setdefault(other, set()).add(one)
    walk, length = [district.root], 0.0
    while untouched or walk[-1] != district.root:
        context.check_time()
        path, cost = _nearest(streets, walk[-1], untouched or {district.root})
        walk += path
        length += cost
        for other in untouched.pop(walk[-1], set()) - {walk[-1]}:
            untouched[other].remove(walk[-1])
            if not untouched[other]:
                del untouched[other]
    return district.nodes[walk], length


def _nearest(streets: Streets, start: int, goals: Container[int]) -> tuple[list[int], float]:
    """The nodes after `start` on the way to the nearest goal. Unlike a full search, it costs only what it explores."""
    queue, parent = [(0.0, start, start)], dict[int, int]()
    while True:
        distance, node, before = heapq.heappop(queue)
        if node in parent:
            continue
        parent[node] = before
        if node in goals:
            break
        for head, cost in streets[node]:
            if head not in parent:
                heapq.heappush(queue, (distance + cost, head, node))
    path = []
    while node != start:
        path.append(node)
        node = parent[node]
    return path[::-1], distance
