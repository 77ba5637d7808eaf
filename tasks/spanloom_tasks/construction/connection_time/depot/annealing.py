"""Two ways to anneal a tree. The first orders every tree that it tries; the second only estimates, far faster.

A move may cost up to about `slack`, a length, times the weight that waits for it. So the late part of the plan, where
all moves are cheap, freezes at the same time as the early part.
"""

import math

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.chance import Stream, below, uniform
from spanloom_tasks.construction._horn import NONE, Blocks, Tree, merge_blocks
from spanloom_tasks.construction.connection_time.depot.exchanges import Timetable, fill_timetable, propose, rehang
from spanloom_tasks.core import Floats, Ints, kernel

ORDERING = 12
"""The work of Horn's rule for each node."""
MOST_DELAYED = 48
"""An estimated move is dropped if it would put off more nodes than this."""


@kernel
def anneal_exactly(
    links: Adjacency,
    length: Floats,
    tree: Tree,
    table: Timetable,
    blocks: Blocks,
    cost: float,
    record: float,
    best_edge: Ints,
    slack: float,
    size: int,
    work: int,
    chance: Stream,
) -> float:
    """Try moves on a tree of this `cost` and `size`. Returns the new `record`, whose tree goes to `best_edge`."""
    while True:
        work, top, node, slot = propose(links, length, tree, table, work, chance)
        if top == NONE:
            return record
        old_host, old_link = tree.parent[top], tree.edge[top]
        rehang(tree.parent, tree.edge, top, node, links.head[slot], links.edge[slot])
        tried, work = merge_blocks(tree, length, blocks), work - ORDERING * size
        if tried - cost > _tolerance(slack, table.waiting[table.place[top]], chance):
            rehang(tree.parent, tree.edge, node, top, old_host, old_link)
            continue
        cost, work = tried, work - len(best_edge) // 4
        size = fill_timetable(tree, length, blocks.following, table)
        if cost < record:
            record = cost
            for other in range(len(best_edge)):
                best_edge[other] = tree.edge[other]


@kernel
def anneal_by_estimate(
    links: Adjacency, length: Floats, tree: Tree, table: Timetable, slack: float, work: int, chance: Stream
) -> None:
    """Try moves while the timetable's `clock` and `waiting` stand still as prices.

    A node then costs its weight times the clock at its place, plus its edge's length times the weight waiting there. A
    move shifts only the nodes that it must, so its price takes time in proportion to their number.
    """
    parent, edge, place = tree.parent, tree.edge, table.place
    shifted, origin = np.empty(4 * len(place), np.int64), np.empty(4 * len(place), np.int64)
    while True:
        work, top, node, slot = propose(links, length, tree, table, work, chance)
        if top == NONE:
            return
        old_host, old_link, host = parent[top], edge[top], links.head[slot]
        tolerance = _tolerance(slack, table.waiting[place[top]], chance)
        anchor = (top, node, host)[below(chance, 3)]
        while place[anchor] == len(place):
            anchor = parent[anchor]
        change = -_path_price(length, edge, parent, place, table.waiting, node, top)
        rehang(parent, edge, top, node, host, links.edge[slot])
        change += _path_price(length, edge, parent, place, table.waiting, top, node)
        count, fits = _gather(links, parent, place, top, node, max(1, place[anchor]), shifted, origin)
        if fits:
            for low, end in (top, host), (old_host, tree.root):
                count, last = _postpone(links, length, tree, table, low, end, shifted, origin, count)
                work -= links.first[last + 1] - links.first[last] if last != tree.root else 0
        # Undoing the shifts from the last to the first prices each one; they are done again if the move is taken.
        for index in range(count - 1, -1, -1):
            other, old, new = shifted[index], origin[index], place[shifted[index]]
            change += tree.weight[other] * (table.clock[new] - table.clock[old])
            change += length[edge[other]] * (table.waiting[new] - table.waiting[old])
            place[other], origin[index] = old, new
            work -= links.first[other + 1] - links.first[other]
        if fits and change <= tolerance:
            for index in range(count):
                place[shifted[index]] = origin[index]
        else:
            rehang(parent, edge, node, top, old_host, old_link)


@kernel
def _tolerance(slack: float, waiting: float, chance: Stream) -> float:
    return -slack * waiting * math.log(1 - uniform(chance))


@kernel
def _path_price(length: Floats, edge: Ints, parent: Ints, place: Ints, waiting: Floats, low: int, high: int) -> float:
    price: float = length[edge[high]] * waiting[place[high]]
    while low != high:
        low, price = parent[low], price + length[edge[low]] * waiting[place[low]]
    return price


@kernel
def _gather(
    links: Adjacency, parent: Ints, place: Ints, low: int, high: int, target: int, shifted: Ints, origin: Ints
) -> tuple[int, bool]:
    """Put a path at one place, with the nodes above it that were later and those below it that were earlier.

    Notes each shifted node and its old place. Returns their number, and whether it got through them all.
    """
    count, host = 0, parent[high]
    while low != host:
        shifted[count], origin[count], place[low] = low, place[low], target
        low, count = parent[low], count + 1
    path_size, index = count, 0
    while index < count:
        node, index = shifted[index], index + 1
        for slot in range(links.first[node], links.first[node + 1]):
            child = links.head[slot]
            if parent[child] == node and place[child] < target:
                shifted[count], origin[count], place[child] = child, place[child], target
                count += 1
        if count > path_size + MOST_DELAYED:
            return count, False
    while place[host] > target:
        shifted[count], origin[count], place[host] = host, place[host], target
        host, count = parent[host], count + 1
    return count, True


@kernel
def _postpone(
    links: Adjacency,
    length: Floats,
    tree: Tree,
    table: Timetable,
    node: int,
    end: int,
    shifted: Ints,
    origin: Ints,
    count: int,
) -> tuple[int, int]:
    """Going up from `node` to `end`, put each node off until its first child, for as long as that pays.

    Returns the new count of shifted nodes, and the node at which it stopped.
    """
    place = table.place
    while node != end:
        old, new = place[node], len(place)
        for slot in range(links.first[node], links.first[node + 1]):
            if tree.parent[links.head[slot]] == node:
                new = min(new, place[links.head[slot]])
        if tree.weight[node] > 0:
            saved = length[tree.edge[node]] * (table.waiting[old] - table.waiting[new])
            if new == len(place) or saved <= tree.weight[node] * (table.clock[new] - table.clock[old]):
                break
        elif new == old:
            break
        shifted[count], origin[count], place[node] = node, old, new
        node, count = tree.parent[node], count + 1
    return count, node
