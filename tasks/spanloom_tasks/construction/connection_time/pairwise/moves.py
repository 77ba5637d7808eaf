"""The two kinds of move: shift edges in time, or take a few paths out and route their lower ends again."""

import math

from spanloom_tasks.algorithms.chance import Stream, below, uniform
from spanloom_tasks.construction.connection_time.pairwise.pricing import Ledger
from spanloom_tasks.construction.connection_time.pairwise.routing import (
    ANY_CLUSTER,
    ANY_TERMINAL,
    NOISE,
    ROOT,
    Router,
    Wish,
    route,
)
from spanloom_tasks.construction.connection_time.pairwise.tree import (
    LIFTED,
    NEVER,
    Tree,
    around,
    reslot,
    settle,
    slot_above,
    unsettle,
)
from spanloom_tasks.core import Ints, inner

MOST_ORPHANS = 12
BLUR = 0.6

# The chance of each choice. Results change little when any one of them is halved or doubled.
CLIMB = 0.25
"""Go on to the next fork or terminal above."""
WIDE = 0.3
"""Shift the early part of a branch, and not one slot of it."""
DRAG = 0.85
"""Shift other edges too, as far as it takes to make no new cluster."""
WHOLE = 0.3
"""Delay the shared upper part of a path with the rest."""
BAN = 0.5
"""Forbid one edge of the old path."""
RETIME_FIRST = 0.5
RETIME_OTHER = 0.25
"""Route the first orphan, or another, at a new slot."""
MORE_ORPHANS = 0.55
STAY_CLUSTERED = 0.7
NEW_CLUSTER = 0.1
"""Let a route end short of the root's component, if its start was in a cluster, or was not."""


@inner
def pick(tree: Tree, terminals: Ints, chance: Stream) -> int:
    """A terminal, or a fork above one."""
    node: int = terminals[below(chance, len(terminals))]
    while tree.nodes[node].up >= 0 and uniform(chance) < CLIMB:
        node = tree.nodes[node].parent
        while _only_child(tree, node) >= 0:
            node = tree.nodes[node].parent
    return node


@inner
def shift(tree: Tree, ledger: Ledger, node: int, chance: Stream) -> None:
    """Move the edge above a node in time, with the edges that share its slot, and perhaps more of its branch."""
    nodes, stack, last, slot = tree.nodes, ledger.stack, len(ledger.slots) - 1, slot_above(tree, node)
    offset = _other_slot(slot, last, chance) - slot
    span = _distance(last, chance) if uniform(chance) < WIDE else 0
    drag, whole = uniform(chance) < DRAG, offset < 0 or uniform(chance) < WHOLE
    while whole and slot_above(tree, nodes[node].parent) == slot:
        node = nodes[node].parent
    top, size = nodes[node].parent, 0
    for link in tree.links[around(tree.move, nodes[top])]:
        sibling = whole and nodes[link.head].up == link.edge and tree.edges[link.edge].slot == slot
        if link.head == node or sibling:
            reslot(tree, link.head, slot + offset)
            stack[size] = link.head
            size += 1
    while size:
        size -= 1
        parent = nodes[stack[size]]
        after = tree.edges[parent.up].slot + parent.terminal
        for link in tree.links[around(tree.move, parent)]:
            old = tree.edges[link.edge].slot
            along = old <= slot + span and (old >= slot or span > 0 or drag)
            if nodes[link.head].up == link.edge and (along or (drag and old < after)):
                reslot(tree, link.head, min(max(old + offset if along else after, 1), last))
                stack[size] = link.head
                size += 1
    if drag and offset < 0:
        _hasten(tree, top, slot + offset)
    settle(tree)


@inner
def _hasten(tree: Tree, node: int, slot: int) -> None:
    """Have a node join the root by this slot, and each terminal on its way a slot sooner than the one below."""
    while tree.nodes[node].joins > slot:
        slot = max(1, slot - tree.nodes[node].terminal)
        reslot(tree, node, min(slot, slot_above(tree, node)))
        node = tree.nodes[node].parent


@inner
def reroute(tree: Tree, ledger: Ledger, router: Router, node: int, chance: Stream) -> None:
    """Lift the paths above a node and a few near it, then route each of these orphans again, the earliest first."""
    nodes, last = tree.nodes, len(ledger.slots) - 1
    orphans, due, count = ledger.affected, ledger.stack, 0
    banned = _edge_of_path(tree, node, chance) if uniform(chance) < BAN else -1
    for _ in range(MOST_ORPHANS):
        if nodes[node].up >= 0 and not nodes[node].pinned:
            slot = slot_above(tree, node)
            if uniform(chance) < (RETIME_OTHER if count else RETIME_FIRST):
                slot = _other_slot(slot, last, chance)
            place, count, nodes[node].pinned = count, count + 1, True
            while place and due[place - 1] > slot:
                orphans[place], due[place] = orphans[place - 1], due[place - 1]
                place -= 1
            orphans[place], due[place] = node, slot
        if uniform(chance) > MORE_ORPHANS:
            break
        node = _wander(tree, node, chance)
    for node in orphans[:count]:
        reslot(tree, node, LIFTED)
    settle(tree)
    blur, salt = BLUR * uniform(chance), below(chance, NOISE)
    for index in range(count):
        node = orphans[index]
        if _wants_route(tree, node):
            goal = _goal(tree, ledger, node, chance)
            route(tree, ledger.slots, router, Wish(node, due[index], goal, banned, blur, salt))
        nodes[node].pinned = False
        unsettle(tree, node)
        settle(tree)


@inner
def _wants_route(tree: Tree, node: int) -> bool:
    """Whether it is a terminal, or still leads to one."""
    here = tree.nodes[node]
    wanted: bool = here.terminal
    for link in tree.links[around(tree.move, here)]:
        wanted |= tree.edges[link.edge].slot < LIFTED
    return wanted


@inner
def _goal(tree: Tree, ledger: Ledger, node: int, chance: Stream) -> int:
    """Mostly the root's component; but a node that met others before the root tends to do so again."""
    here, demand = tree.nodes[node], ledger.demands[node]
    if uniform(chance) > (STAY_CLUSTERED if tree.edges[here.kept_up].kept_slot < here.kept_joins else NEW_CLUSTER):
        return ROOT
    kind = below(chance, 3 if here.terminal else 2)
    if kind < 2:
        return ANY_TERMINAL if kind else ANY_CLUSTER
    goal, heaviest = ROOT, 0.0
    for _ in range(4):
        partner = ledger.partners[demand.first + below(chance, demand.end - demand.first)]
        if partner.weight > heaviest and partner.node != node:
            goal, heaviest = partner.node, partner.weight
    return goal


@inner
def _distance(last: int, chance: Stream) -> int:
    """A number of slots, as likely in one order of magnitude as in another."""
    return int(2 * math.pow(last / 2, uniform(chance)))


@inner
def _other_slot(slot: int, last: int, chance: Stream) -> int:
    distance = _distance(last, chance)
    other = slot + distance if uniform(chance) < 0.5 else slot - distance
    if other < 1:
        return 1 + below(chance, slot)
    return other if other <= last else last - below(chance, last - slot + 1)


@inner
def _only_child(tree: Tree, node: int) -> int:
    """The next node down a path that neither forks nor has demand here; or -1."""
    here, child = tree.nodes[node], -1
    if here.terminal:
        return -1
    for link in tree.links[around(tree.move, here)]:
        if link.edge != here.up and tree.edges[link.edge].slot < NEVER:
            if child >= 0:
                return -1
            child = link.head
    return child


@inner
def _edge_of_path(tree: Tree, node: int, chance: Stream) -> int:
    """Any edge between a node and the next fork or terminal above it."""
    edge: int = tree.nodes[node].up
    count = 1
    while _only_child(tree, tree.nodes[node].parent) >= 0:
        node, count = tree.nodes[node].parent, count + 1
        if below(chance, count) == 0:
            edge = tree.nodes[node].up
    return edge


@inner
def _wander(tree: Tree, node: int, chance: Stream) -> int:
    """A fork or terminal nearby, or a node outside the tree."""
    for _ in range(8):
        here = tree.nodes[node]
        node = tree.links[here.first + below(chance, here.end - here.first)].head
        if tree.nodes[node].up >= 0 and not tree.nodes[node].pinned:
            lower = node
            while lower >= 0:
                node, lower = lower, _only_child(tree, lower)
            if not tree.nodes[node].pinned:
                break
    return node
