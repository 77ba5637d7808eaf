"""The cheapest way to join a node to something that stands by a given slot."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.construction.connection_time.pairwise.tree import (
    LIFTED,
    MOST_WORK,
    Tree,
    around,
    join,
    note,
    record,
    slot_above,
)
from spanloom_tasks.core import Floats, Ints, inner

VISIT = record("mark previous edge", "price")
NOISE = 1024
"""The length of the table of noise; a power of two."""
LEAST_SHARE = 0.02
"""Any edge that does not stand yet costs this share of its length, so that routes stay short when little waits."""

ROOT, ANY_CLUSTER, ANY_TERMINAL = -1, -2, -3
"""Goals other than a given node. The root's component ends every route."""


class Router(NamedTuple):
    visits: NDArray[Any]
    keys: Floats
    items: Ints
    noise: Floats


class Wish(NamedTuple):
    start: int
    slot: int
    goal: int
    banned: int
    """An edge to keep off, or -1."""
    blur: float
    """The most by which chance raises an edge's price, relatively."""
    salt: int


@inner
def route(tree: Tree, slots: NDArray[Any], router: Router, wish: Wish) -> None:
    """Build the cheapest path, if there is one."""
    note(tree.move, wish.slot)
    node = _search(tree, slots, router, wish)
    while node != wish.start and tree.move.work < MOST_WORK:
        visit = router.visits[node]
        join(tree, node, visit.previous, visit.edge, wish.slot)
        node = visit.previous


@inner
def _search(tree: Tree, slots: NDArray[Any], router: Router, wish: Wish) -> int:
    """Dijkstra's algorithm. An edge that the plan builds later anyway costs only the delay of building it now."""
    nodes, edges, move, (visits, keys, items, noise) = tree.nodes, tree.edges, tree.move, router
    move.mark += 1
    visits[wish.start].mark, visits[wish.start].price = move.mark, 0.0
    keys[0], items[0], size = 0.0, wish.start, 1
    scale = 1 / max(slots[wish.slot].waiting, 1e-300)
    while size and move.work < MOST_WORK:
        price, here = keys[0], items[0]
        size = pop(keys, items, size)
        if price > visits[here].price:
            continue
        if _ends_route(tree, here, price, wish):
            return int(here)
        node = nodes[here]
        move.work += 8
        for link in tree.links[around(tree.move, node)]:
            edge, visit, step = edges[link.edge], visits[link.head], 0.0
            if link.edge == wish.banned:
                continue
            if edge.slot > wish.slot:
                paid = min(1 - LEAST_SHARE, scale * slots[edge.slot].waiting) if edge.slot < LIFTED else 0.0
                step = edge.length * (1 + wish.blur * noise[(link.edge + wish.salt) & (NOISE - 1)] - paid)
            if visit.mark != move.mark or price + step < visit.price:
                visit.mark, visit.price, visit.previous, visit.edge = move.mark, price + step, here, link.edge
                size = push(keys, items, size, price + step, link.head)
    return wish.start


@inner
def _ends_route(tree: Tree, here: int, price: float, wish: Wish) -> bool:
    nodes = tree.nodes
    if here == wish.goal or (price > 0 and wish.goal == ANY_TERMINAL and nodes[here].terminal):
        return True
    if price > 0 and wish.goal in (ANY_CLUSTER, ANY_TERMINAL):
        for link in tree.links[around(tree.move, nodes[here])]:
            if tree.edges[link.edge].slot <= wish.slot:
                return True
    while nodes[here].kept_joins >= tree.move.earliest:
        if slot_above(tree, here) > wish.slot:
            return False
        here = nodes[here].parent
        tree.move.work += 1
    return True
