"""The paper's algorithm 1, for stars whose centres are adjacent.

A star's order is the number of edges that its relay would unlock. Building a star adds one to each neighbour's.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.construction.relay_hire.star_path import StarPath
from spanloom_tasks.core import Context, Flags, Ints

BUILT = -9
SETS, PATHS, LONE = range(3)

Group = tuple[tuple[int, int, int], int, int]
"""Its rank, least first, and its first and last star."""


def unit_stars(path: StarPath, context: Context) -> tuple[Ints, Flags]:
    """The largest order first. Within an order: the longest sets, then the shortest paths, then lone stars."""
    orders = [BUILT, *(path.odd_tails - 1).tolist(), BUILT]
    by_order = defaultdict(list)
    for star, order in enumerate(orders):
        by_order[order].append(star)
    sequence: list[int] = []
    for top in range(max(orders), 0, -1):
        if top not in by_order:
            continue
        queue = sorted(_groups(orders, sorted(by_order[top]), top))
        while queue:
            context.check_time()
            group, star = heapq.heappop(queue)
            if orders[star] != top:
                continue
            if (current := _group(orders, star)) != group:
                heapq.heappush(queue, (current, star))
                continue
            (kind, _, _), first, last = group
            start = star if kind == LONE else first
            sequence += [*range(start, last + 1), *range(start - 1, first - 1, -1)]
            orders[first : last + 1] = [BUILT] * (last + 1 - first)
            for neighbour in (first - 1, last + 1):
                if orders[neighbour] != BUILT:
                    orders[neighbour] += 1
                    by_order[orders[neighbour]].append(neighbour)
                    if orders[neighbour] == top:
                        heapq.heappush(queue, (_group(orders, neighbour), neighbour))
    return np.array(sequence, np.int64) - 1, np.zeros(len(path.chains), np.bool_)


def _groups(orders: list[int], stars: list[int], top: int) -> Iterator[tuple[Group, int]]:
    """The group of each star of the top order. A group's last star comes too, as it outlives a change to the first."""
    covered = 0
    for star in stars:
        if star >= covered and orders[star] == top:
            group = _group(orders, star)
            covered = group[2]
            yield group, star


def _group(orders: list[int], star: int) -> Group:
    """The close sets of equal power, or else the linked paths of equal length, that a star of the top order is in."""
    top = orders[star]
    first, last = star - _run(orders, star, -1, top), star + _run(orders, star, 1, top)
    if (power := last + 1 - first) > 1:
        while orders[first - 1] == top - 1 and _run(orders, first - 1, -1, top) == power:
            first -= power + 1
        while orders[last + 1] == top - 1 and _run(orders, last + 1, 1, top) == power:
            last += power + 1
        return (SETS, -power, first - last), first, last
    left, right = _run(orders, star, -1, top - 1), _run(orders, star, 1, top - 1)
    gaps = [gap for gap, end in ((left, star - left - 1), (right, star + right + 1)) if orders[end] == top]
    if not gaps:
        return (LONE, 0, 0), star - left, star + right
    gap = min(gaps)
    while _run(orders, first, -1, top - 1) == gap and orders[first - gap - 1] == top:
        first -= gap + 1
    while _run(orders, last, 1, top - 1) == gap and orders[last + gap + 1] == top:
        last += gap + 1
    return (PATHS, gap, first - last), first, last


def _run(orders: list[int], star: int, step: int, order: int) -> int:
    """How many stars of this order follow `star` in one direction."""
    count = 0
    while orders[star + step * (count + 1)] == order:
        count += 1
    return count
