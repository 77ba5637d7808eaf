"""What a move costs, from the few pairs that it can affect.

The cost is the sum over the slots of the length built there times the weight still waiting. Two nodes meet when the
later of them joins the root, unless they are in one *cluster*: a part of the tree that is built before it joins the
root. So only the pairs of nodes that join at another time, or that lie in a cluster that changed, need a look.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.construction.connection_time.pairwise.tree import (
    LIFTED,
    MOST_WORK,
    NEVER,
    Tree,
    around,
    record,
    touch,
)
from spanloom_tasks.core import Ints, inner

SLOT = record("", "length waiting elapsed change")
"""`elapsed` and `change` are scratch: a running sum of the lengths, and the change in the weight that connects."""
PARTNER = record("node", "weight")
DEMAND = record("first end", "scale")
"""A node's stretch of the partners, and a factor on their weights. In the product form all share one stretch."""
MEETING = np.dtype([("old", np.int32), ("new", np.int32)])
"""When a node joins the root, before and after the move. ~s says that it meets the node being priced in slot s."""
PRICED = ~0


class Ledger(NamedTuple):
    slots: NDArray[Any]
    demands: NDArray[Any]
    partners: NDArray[Any]
    meetings: NDArray[Any]
    affected: Ints
    stack: Ints


@inner
def try_move(tree: Tree, ledger: Ledger, allowance: float, most_nodes: int) -> float:
    """If the move adds less than `allowance` to the cost, book it and return what it adds. Otherwise infinity."""
    for edge in tree.touched_edges[: tree.move.edges]:
        if tree.edges[edge].slot == LIFTED:
            return np.inf
    if not _update_joins(tree, ledger.stack, most_nodes):
        return np.inf
    rise = _book_lengths(tree, ledger.slots, 1.0)
    count, low, high = _find_affected(tree, ledger.affected)
    elapsed = 0.0
    for slot in ledger.slots[low : high + 1]:
        elapsed += slot.length
        slot.elapsed = elapsed
    tree.move.work += max(0, high - low) // 4
    rise += _price_pairs(tree, ledger, count, low, high, False)
    if not rise < allowance:
        _book_lengths(tree, ledger.slots, -1.0)
        return np.inf
    _price_pairs(tree, ledger, count, low, high, True)
    connected = 0.0
    for slot in ledger.slots[low : high + 1]:
        slot.waiting -= connected
        connected += slot.change
        slot.change = 0.0
    for node in tree.touched_nodes[: tree.move.nodes]:
        ledger.meetings[node].old = ledger.meetings[node].new = tree.nodes[node].joins
    return rise


@inner
def _book_lengths(tree: Tree, slots: NDArray[Any], sign: float) -> float:
    """Move the edges' lengths to their new slots, or back. Returns the cost of that if no pair changed its slot."""
    rise = 0.0
    for index in tree.touched_edges[: tree.move.edges]:
        edge = tree.edges[index]
        if edge.slot < NEVER:
            slots[edge.slot].length += sign * edge.length
            rise += edge.length * slots[edge.slot].waiting
        if edge.kept_slot < NEVER:
            slots[edge.kept_slot].length -= sign * edge.length
            rise -= edge.length * slots[edge.kept_slot].waiting
    return rise


@inner
def _update_joins(tree: Tree, stack: Ints, most_nodes: int) -> bool:
    """Carry the edits down the tree, touching each node whose pairs may change. Gives up beyond `most_nodes`."""
    nodes, move, edited = tree.nodes, tree.move, tree.move.nodes
    for start in tree.touched_nodes[:edited]:
        nodes[start].pinned = nodes[start].up < 0 or nodes[nodes[start].parent].touched
        if nodes[start].up < 0:
            nodes[start].joins = NEVER
    for start in tree.touched_nodes[:edited]:
        stack[0], size, nodes[start].pinned = start, 0 if nodes[start].pinned else 1, False
        while size and move.nodes - edited <= most_nodes:
            size -= 1
            node = nodes[stack[size]]
            before, node.joins = node.joins, max(tree.edges[node.up].slot, nodes[node.parent].joins)
            reach = max(before, node.kept_joins, node.joins)
            if before == node.joins:
                reach = min(reach, move.latest + 1)
            for link in tree.links[around(tree.move, node)]:
                child = nodes[link.head]
                if child.up == link.edge and (child.touched or tree.edges[link.edge].slot < reach):
                    touch(tree, link.head)
                    stack[size] = link.head
                    size += 1
    done: bool = move.nodes - edited <= most_nodes
    return done


@inner
def _find_affected(tree: Tree, affected: Ints) -> tuple[int, int, int]:
    """List the terminals whose pairs may change. Returns their count, and the span of slots in which they can."""
    count, low, high = 0, NEVER, 0
    for index in tree.touched_nodes[: tree.move.nodes]:
        node = tree.nodes[index]
        if not node.terminal:
            continue
        clustered = False
        for link in tree.links[around(tree.move, node)]:
            edge = tree.edges[link.edge]
            clustered |= edge.slot < node.joins or edge.kept_slot < node.kept_joins
        if clustered:
            low, high = min(low, tree.move.earliest), max(high, tree.move.latest)
        if node.joins != node.kept_joins:
            low, high = min(low, node.joins, node.kept_joins), max(high, node.joins, node.kept_joins)
        if clustered or node.joins != node.kept_joins:
            affected[count] = index
            count += 1
    return count, low, high


@inner
def _price_pairs(tree: Tree, ledger: Ledger, count: int, low: int, high: int, book: bool) -> float:
    """What the affected pairs' new slots add to the cost; or, to `book` them, note that in the slots' `change`."""
    nodes, meetings, slots, stack, rise = tree.nodes, ledger.meetings, ledger.slots, ledger.stack, 0.0
    for node in ledger.affected[:count]:
        meetings[node].new = nodes[node].joins
    for node in ledger.affected[:count]:
        if tree.move.work > MOST_WORK and not book:
            rise = np.inf
            break
        mates = _meet_cluster(tree, ledger, node, high, True, _meet_cluster(tree, ledger, node, high, False, 0))
        meetings[node].old = meetings[node].new = PRICED
        was, now, demand, total = nodes[node].kept_joins, nodes[node].joins, ledger.demands[node], 0.0
        for partner in ledger.partners[demand.first : demand.end]:
            meeting = meetings[partner.node]
            old = min(max(~meeting.old if meeting.old < 0 else max(meeting.old, was), low), high)
            new = min(max(~meeting.new if meeting.new < 0 else max(meeting.new, now), low), high)
            if not book:
                total += partner.weight * (slots[new].elapsed - slots[old].elapsed)
            elif old != new:
                slots[old].change -= demand.scale * partner.weight
                slots[new].change += demand.scale * partner.weight
        rise += demand.scale * total
        tree.move.work += (demand.end - demand.first) // 2 + mates
        for index in range(0, mates, 3):
            mate = stack[index]
            if meetings[mate].old != PRICED:
                meetings[mate].old, meetings[mate].new = nodes[mate].kept_joins, nodes[mate].joins
    for node in ledger.affected[:count]:
        meetings[node].old = meetings[node].new = nodes[node].kept_joins
    return rise


@inner
def _meet_cluster(tree: Tree, ledger: Ledger, start: int, high: int, kept: bool, size: int) -> int:
    """Write down when a node meets the others of its cluster, before or after the move.

    Appends (node, edge that led to it, slot) to the stack for each, and returns the stack's new size.
    """
    stack, node = ledger.stack, tree.nodes[start]
    limit, done, arrival, met = min(high, node.kept_joins if kept else node.joins), size, -1, 0
    while True:
        for link in tree.links[around(tree.move, node)]:
            slot = tree.edges[link.edge].kept_slot if kept else tree.edges[link.edge].slot
            if slot < limit and link.edge != arrival:
                stack[size], stack[size + 1], stack[size + 2] = link.head, link.edge, max(met, slot)
                size += 3
        if done == size:
            return size
        node, meeting, arrival, met = (
            tree.nodes[stack[done]],
            ledger.meetings[stack[done]],
            stack[done + 1],
            stack[done + 2],
        )
        done += 3
        if node.terminal and meeting.old != PRICED:
            if kept:
                meeting.old = ~met
            else:
                meeting.new = ~met
