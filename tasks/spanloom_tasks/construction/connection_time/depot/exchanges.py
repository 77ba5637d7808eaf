"""The search's one move: cut a branch off the tree, and hang it on again by another edge.

Nodes that are not built hang on their nearest built node, so one new edge can bring in a whole path of them.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.chance import Stream, below, uniform
from spanloom_tasks.construction._horn import NONE, Tree, list_nodes
from spanloom_tasks.core import Floats, Ints, kernel

DRAW = 10
"""The work of drawing a move. Work is counted in steps along an edge, and keeps rounds short on any shape of tree."""


class Timetable(NamedTuple):
    """When the nodes are built. The root has place 0, and a node that is not built has the last place, n."""

    place: Ints
    """By node. Never less than the parent's."""
    children: Ints
    """By node: how many of its children are built."""
    node: Ints
    """By place, as are the next two."""
    clock: Floats
    """The time halfway along the place's edge."""
    waiting: Floats
    """The weight not yet reached, counting half of the place's own."""


def empty_timetable(node_count: int) -> Timetable:
    place, children, node = (np.zeros(node_count, np.int64) for _ in range(3))
    return Timetable(place, children, node, np.zeros(node_count + 1), np.zeros(node_count + 1))


@kernel
def fill_timetable(tree: Tree, length: Floats, following: Ints, table: Timetable) -> int:
    """Enter the order that `merge_blocks` left, and return how many nodes it has."""
    for node in range(len(table.place)):
        table.place[node], table.children[node] = len(table.place), 0
    count = list_nodes(tree.root, following, table.node)
    table.place[tree.root] = 0
    clock = waiting = 0.0
    for place in range(1, count):
        node, mirrored = table.node[place], count - place
        table.place[node] = place
        table.children[tree.parent[node]] += 1
        span, load = length[tree.edge[node]], tree.weight[table.node[mirrored]]
        table.clock[place], table.waiting[mirrored] = clock + span / 2, waiting + load / 2
        clock, waiting = clock + span, waiting + load
    return count


@kernel
def propose(
    links: Adjacency, length: Floats, tree: Tree, table: Timetable, work: int, chance: Stream
) -> tuple[int, int, int, int]:
    """Draw moves until one is valid and not much longer than what it replaces, or the `work` is used up.

    Returns the work left, the top of the branch (`NONE` if no move was found), the node of the branch at which to
    hang it on, and that node's slot for the new edge.
    """
    parent, edge, place, unbuilt = tree.parent, tree.edge, table.place, len(table.place)
    while work > 0:
        work -= DRAW
        node = below(chance, unbuilt)
        slot = links.first[node] + _low_rank(chance, 3.0) % (links.first[node + 1] - links.first[node])
        host = links.head[slot]
        if links.edge[slot] == edge[node] or links.edge[slot] == edge[host]:
            continue
        top, added = node, length[links.edge[slot]]
        while place[top] == unbuilt:
            top, added, work = parent[top], added + length[edge[top]], work - 1
        while place[host] == unbuilt:
            host, added, work = parent[host], added + length[edge[host]], work - 1
        if top == host:
            continue
        # The branch is cut at the upper end of a path with no terminal or fork inside, all of which is then saved.
        climbs, saved = _low_rank(chance, 1.5), 0.0
        while top != tree.root:
            above, saved, work = parent[top], saved + length[edge[top]], work - 1
            if above == tree.root or tree.weight[above] > 0 or table.children[above] > 1:
                if climbs == 0:
                    break
                climbs, saved = climbs - 1, 0.0
            top = above
        if top == tree.root or uniform(chance) > (saved / added) ** 4:
            continue
        while host != top and place[host] >= place[top]:
            host, work = parent[host], work - 1
        if host != top:
            return work, top, node, slot
    return 0, NONE, NONE, NONE


@kernel
def rehang(parent: Ints, edge: Ints, top: int, node: int, host: int, link: int) -> None:
    """Cut off the branch under `top` and hang it by its `node` on `host`, reversing the path between the two."""
    while host != top:
        above, upward = parent[node], edge[node]
        parent[node], edge[node] = host, link
        node, host, link = above, node, upward


@kernel
def _low_rank(chance: Stream, median: float) -> int:
    """A whole number that is mostly small, but has a heavy tail."""
    draw = uniform(chance)
    return int(median * draw / (1.000001 - draw))
