"""Two ways to anneal a tree. The first orders every tree that it tries; the second only estimates, far faster.

A move may cost up to about `slack`, a length, times the weight that waits for it. So the late part of the plan, where
all moves are cheap, freezes at the same time as the early part.
"""

import math

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.chance import Stream, below, uniform
from spanloom_tasks.construction.connection_time.depot.exchanges import Timetable, fill_timetable, propose, rehang
from spanloom_tasks.construction.connection_time.depot.horn import NONE, Blocks, Tree, merge_blocks
from spanloom_tasks.core import Floats, Ints, kernel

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
    trials: int,
    chance: Stream,
) -> float:
    """Try moves on a tree of this `cost`. One that beats the `record` goes to `best_edge`; returns the new record."""
    draws = 100 * trials
    for _ in range(trials):
        draws, top, node, slot = propose(links, length, tree, table, draws, chance)
        if top == NONE:
            break
        old_host, old_link = tree.parent[top], tree.edge[top]
        rehang(tree.parent, tree.edge, top, node, links.head[slot], links.edge[slot])
        tried = merge_blocks(tree, length, blocks)
        if tried - cost > _tolerance(slack, table.waiting[table.place[top]], chance):
            rehang(tree.parent, tree.edge, node, top, old_host, old_link)
            continue
        cost = tried
        fill_timetable(tree, length, blocks.following, table)
        if cost < record:
            record = cost
            for other in range(len(best_edge)):
                best_edge[other] = tree.edge[other]
    return record


@kernel
def anneal_by_estimate(
    links: Adjacency, length: Floats, tree: Tree, table: Timetable, slack: float, draws: int, chance: Stream
) -> None:
    """Try moves while the timetable's `clock` and `waiting` stand still as prices.

    A node then costs its weight times the clock at its place, plus its edge's length times the weight waiting there. A
    move shifts only the nodes that it must, so its price takes time in proportion to their number.
    """
    parent, edge, place = tree.parent, tree.edge, table.place
    shifted, origin = np.empty(4 * len(place), np.int64), np.empty(4 * len(place), np.int64)
    while True:
        draws, top, node, slot = propose(links, length, tree, table, draws, chance)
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
            count = _postpone(links, length, tree, table, top, host, shifted, origin, count)
            count = _postpone(links, length, tree, table, old_host, NONE, shifted, origin, count)
        # Undoing the shifts from the last to the first prices each one; they are done again if the move is taken.
        for index in range(count - 1, -1, -1):
            other, old, new = shifted[index], origin[index], place[shifted[index]]
            change += tree.weight[other] * (table.clock[new] - table.clock[old])
            change += length[edge[other]] * (table.waiting[new] - table.waiting[old])
            place[other], origin[index] = old, new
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
) -> int:
    """Going up from `node` to `end`, put nodes off until their first child while that pays. Returns the new count."""
    place = table.place
    while node != end and node != tree.root:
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
    return count
