"""The state of the search: a rooted tree over the terminals, each edge with a slot in time, and edits to it.

Edges are built in the order of their slots, and those that share a slot open together. Most slots are empty, so an
edge moves in time without disturbing any other. A move edits the tree freely, and then keeps or undoes all it did.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Ints, inner

NEVER = 2**30
"""The slot of an edge outside the tree."""
LIFTED = NEVER - 1
"""The slot of an edge that holds the tree together only until its lower end has a new route."""
MOST_WORK = 2_000_000
"""A move that takes a round past this much work is given up."""


def record(whole: str, real: str = "", flags: str = "") -> np.dtype[np.void]:
    """A record type with these fields."""
    kinds = (whole, np.int64), (real, np.float64), (flags, np.bool_)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


NODE = record("first end up parent joins kept_up kept_parent kept_joins mark", flags="terminal pinned touched")
"""`first` to `end`: its links. `up`: the edge to its parent, or -1. `joins`: the latest slot on its way to the root."""
EDGE = record("slot kept_slot", "length", "touched")
LINK = record("head edge")
MOVE = record("nodes edges unsettled earliest latest mark work")
"""How full the tree's three lists are, the span of slots in which pairs can be affected, and two counters."""


class Tree(NamedTuple):
    nodes: NDArray[Any]
    edges: NDArray[Any]
    links: NDArray[Any]
    move: Any
    touched_nodes: Ints
    touched_edges: Ints
    unsettled: Ints
    """Nodes where an edge may now be earlier than it needs to be."""


@inner
def around(move: Any, node: Any) -> slice:
    """A node's stretch of the links, counted as work."""
    move.work += node.end - node.first
    return slice(node.first, node.end)


@inner
def touch(tree: Tree, node: int) -> None:
    if not tree.nodes[node].touched:
        tree.nodes[node].touched, tree.touched_nodes[tree.move.nodes] = True, node
        tree.move.nodes += 1


@inner
def note(move: Any, slot: int) -> None:
    """Widen the span of the move."""
    if slot < LIFTED:
        move.earliest, move.latest = min(move.earliest, slot), max(move.latest, slot)


@inner
def unsettle(tree: Tree, node: int) -> None:
    if not tree.nodes[node].terminal and tree.move.unsettled < len(tree.unsettled):
        tree.unsettled[tree.move.unsettled] = node
        tree.move.unsettled += 1


@inner
def write_slot(tree: Tree, child: int, slot: int) -> None:
    """Give the edge above a node another slot. `NEVER` takes it out of the tree."""
    node = tree.nodes[child]
    edge = tree.edges[node.up]
    if not edge.touched:
        edge.touched, tree.touched_edges[tree.move.edges] = True, node.up
        tree.move.edges += 1
    edge.slot = slot
    touch(tree, child)
    unsettle(tree, child)
    unsettle(tree, node.parent)
    if slot == NEVER:
        node.up = node.parent = -1


@inner
def reslot(tree: Tree, child: int, slot: int) -> None:
    """As `write_slot`, for a change that may affect pairs."""
    note(tree.move, tree.edges[tree.nodes[child].up].slot)
    note(tree.move, slot)
    write_slot(tree, child, slot)


@inner
def slot_above(tree: Tree, node: int) -> int:
    up = tree.nodes[node].up
    slot: int = tree.edges[up].slot if up >= 0 else NEVER
    return slot


@inner
def join(tree: Tree, anchor: int, node: int, edge: int, slot: int) -> None:
    """Join a node to a neighbour in the tree by this slot. If that closes a cycle, the cycle's latest edge goes."""
    nodes = tree.nodes
    if tree.edges[edge].slot <= slot:
        return
    if tree.edges[edge].slot < NEVER:
        reslot(tree, node if nodes[node].up == edge else anchor, slot)
        return
    if nodes[node].up >= 0 or nodes[node].terminal:
        latest, above_node = _latest_on_path(tree, node, anchor)
        if slot_above(tree, latest) <= slot:
            return
        reslot(tree, latest, NEVER)
        if not above_node:
            node, anchor = anchor, node
    child = node
    while child >= 0:  # the way up to the cut turns round
        touch(tree, child)
        here = nodes[child]
        here.up, here.parent, edge, anchor, child = edge, anchor, here.up, child, here.parent
    reslot(tree, node, slot)


@inner
def _latest_on_path(tree: Tree, a: int, b: int) -> tuple[int, bool]:
    """The lower end of the latest edge between two nodes, and whether it is on the way up from `a`."""
    nodes, move = tree.nodes, tree.move
    move.mark += 1
    top, other = a, b
    while nodes[top].mark != move.mark:  # climb in turns, so that the time depends on the path and not on the depth
        nodes[top].mark, top = move.mark, nodes[top].parent
        move.work += 1
        if other >= 0:
            top, other = other, top
    latest, latest_slot, above_a = -1, -1, True
    for side in range(2):
        node = b if side else a
        while node != top:
            slot = tree.edges[nodes[node].up].slot
            note(move, slot if slot > move.earliest else NEVER)
            if slot > latest_slot:
                latest, latest_slot, above_a = node, slot, side == 0
            node = nodes[node].parent
    return latest, above_a


@inner
def settle(tree: Tree) -> None:
    """Delay what waits for nothing: a lone earliest edge at a node without demand can wait for the next one there."""
    nodes, move = tree.nodes, tree.move
    while move.unsettled:
        move.unsettled -= 1
        node = tree.unsettled[move.unsettled]
        if nodes[node].pinned:
            continue
        earliest, second, lower_end = NEVER, NEVER, -1
        for link in tree.links[around(tree.move, nodes[node])]:
            slot = tree.edges[link.edge].slot
            second = min(second, max(slot, earliest))
            if slot < earliest:
                earliest, lower_end = slot, node if link.edge == nodes[node].up else link.head
        if earliest < second:
            write_slot(tree, lower_end, second)


@inner
def finish(tree: Tree, keep: bool) -> None:
    """Keep or undo the move."""
    move = tree.move
    for index in tree.touched_nodes[: move.nodes]:
        node = tree.nodes[index]
        if keep:
            node.kept_up, node.kept_parent, node.kept_joins = node.up, node.parent, node.joins
        node.up, node.parent, node.joins, node.touched = node.kept_up, node.kept_parent, node.kept_joins, False
    for index in tree.touched_edges[: move.edges]:
        edge = tree.edges[index]
        edge.slot = edge.kept_slot = edge.slot if keep else edge.kept_slot
        edge.touched = False
    move.work += 2 * move.nodes + 20
    move.nodes, move.edges, move.unsettled, move.earliest, move.latest = 0, 0, 0, NEVER, 0
