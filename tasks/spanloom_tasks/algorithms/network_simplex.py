"""Minimum-cost flow by the primal network simplex method, in slices that keep a time limit.

The basis is a strongly feasible tree, which rules out cycling, and entering arcs are found by block search (see Ahuja,
Magnanti and Orlin, "Network Flows", chapter 11). All arithmetic is in 64-bit integers.
"""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Context, Floats, Infeasible, Ints, kernel

COST_BITS = 58
"""Costs are scaled by a power of two, and rounded, so that their magnitudes add up to about this many bits."""

WORK_PER_SLICE = 3_000_000
EMPTY, BASIC, FULL = 1, 0, -1


class _Arcs(NamedTuple):
    """The network's arcs, followed by an artificial one between each node and the root."""

    tail: Ints
    head: Ints
    cost: Ints
    capacity: Ints
    flow: Ints
    state: Ints


class _Basis(NamedTuple):
    """A tree whose root is one extra node. A node's children form a doubly linked list; -1 stands for none."""

    parent: Ints
    arc: Ints
    depth: Ints
    price: Ints
    first_child: Ints
    next_sibling: Ints
    previous_sibling: Ints


def min_cost_flow(
    tail: Ints, head: Ints, capacity: Ints, cost: Floats, supply: Ints, context: Context
) -> tuple[Ints, Floats]:
    """The cheapest flow that leaves each node with its `supply`, and the node prices that prove it.

    cost + price[tail] - price[head] is not negative on an arc with room, and not positive on an arc with flow, to
    within 2^-50 of the costs' total magnitude. Raises `Infeasible` if there is no flow.
    """
    usable = np.flatnonzero(capacity)
    shift = COST_BITS - math.frexp(np.abs(cost[usable]).sum())[1]
    scaled = np.rint(np.ldexp(cost[usable], shift)).astype(np.int64)
    arcs, basis = _artificial_start(tail[usable], head[usable], capacity[usable], scaled, supply)
    cursor = 0
    while cursor >= 0:
        context.check_time()
        cursor = _pivot_slice(arcs, basis, len(usable), cursor)
    if arcs.flow[len(usable) :].any():
        raise Infeasible("no flow meets the supplies")
    flow = np.zeros(len(tail), np.int64)
    flow[usable] = arcs.flow[: len(usable)]
    return flow, np.ldexp(basis.price[:-1].astype(float), -shift)


def _artificial_start(tail: Ints, head: Ints, capacity: Ints, cost: Ints, supply: Ints) -> tuple[_Arcs, _Basis]:
    """A star: supplies flow to the root for free, and from there to the demands at a prohibitive cost."""
    root, nodes, demands = len(supply), np.arange(len(supply)), supply < 0
    toll = np.where(demands, 2 ** (COST_BITS + 1), 0)
    arcs = _Arcs(
        tail=np.append(tail, np.where(demands, root, nodes)),
        head=np.append(head, np.where(demands, nodes, root)),
        cost=np.append(cost, toll),
        capacity=np.append(capacity, np.full(root, 2**63 - 1)),
        flow=np.append(np.zeros_like(tail), np.abs(supply)),
        state=np.repeat([EMPTY, BASIC], [len(tail), root]),
    )
    basis = _Basis(
        parent=np.append(np.full(root, root), -1),
        arc=np.append(len(tail) + nodes, -1),
        depth=np.append(np.ones_like(nodes), 0),
        price=np.append(toll, 0),
        first_child=np.append(np.full(root, -1), 0),
        next_sibling=np.append(nodes[1:], [-1, -1]),
        previous_sibling=np.append(nodes - 1, -1),
    )
    return arcs, basis


@kernel
def _pivot_slice(arcs: _Arcs, basis: _Basis, count: int, cursor: int) -> int:
    """Pivot for a while, pricing the first `count` arcs from `cursor` on. Returns the next cursor, or -1 if optimal."""
    tail, head, cost, _, _, state = arcs
    price, pivot_work, work = basis.price, 0, 0
    while work < WORK_PER_SLICE:
        block = max(16, int(count**0.5), pivot_work // 8)  # the dearer pivots are, the longer it pays to choose
        entering, steepest, left = -1, 0, block
        for _ in range(count):
            slope = state[cursor] * (cost[cursor] + price[tail[cursor]] - price[head[cursor]])
            if slope < steepest:
                entering, steepest = cursor, slope
            cursor = cursor + 1 if cursor + 1 < count else 0
            left -= 1
            if left <= 0 and entering >= 0:
                break
        if entering < 0:
            return -1
        done = _pivot(arcs, basis, entering)
        pivot_work += done - pivot_work // 16
        work += block - left + done
    return cursor


@kernel
def _pivot(arcs: _Arcs, basis: _Basis, entering: int) -> int:
    """Send flow round the entering arc's cycle, and swap it for the last arc that blocks. Returns the work done."""
    tail, head, cost, capacity, flow, state = arcs
    parent, arc, depth = basis.parent, basis.arc, basis.depth
    direction = state[entering]
    start, end = (tail[entering], head[entering]) if direction == EMPTY else (head[entering], tail[entering])
    down, up, work = start, end, 0
    down_room, up_room, down_block, up_block = capacity[entering], 2**63 - 1, -1, -1
    while down != up:
        work += 1
        if depth[down] > depth[up]:
            room = flow[arc[down]] if tail[arc[down]] == down else capacity[arc[down]] - flow[arc[down]]
            if room < down_room:
                down_room, down_block = room, down
            down = parent[down]
        else:
            room = capacity[arc[up]] - flow[arc[up]] if tail[arc[up]] == up else flow[arc[up]]
            if room <= up_room:
                up_room, up_block = room, up
            up = parent[up]
    amount = min(down_room, up_room)
    if amount:
        flow[entering] += direction * amount
        for node, upward in (start, -amount), (end, amount):
            while node != up:
                flow[arc[node]] += upward if tail[arc[node]] == node else -upward
                node = parent[node]
    cut, inner, outer = (up_block, end, start) if up_room <= down_room else (down_block, start, end)
    if cut < 0:
        state[entering] = -direction
        return work
    state[entering], state[arc[cut]] = BASIC, FULL if flow[arc[cut]] else EMPTY
    _rehang(basis, cut, inner, outer, entering)
    reduced = cost[entering] + basis.price[tail[entering]] - basis.price[head[entering]]
    return work + _reprice(basis, inner, reduced if inner == head[entering] else -reduced)


@kernel
def _rehang(basis: _Basis, cut: int, node: int, new_parent: int, new_arc: int) -> None:
    """Cut a subtree off above `cut`, turn it so that `node` is its top, and hang it on `new_parent`."""
    parent, arc, _, _, first_child, next_sibling, previous_sibling = basis
    while new_parent != cut:
        old_parent, old_arc, before, after = parent[node], arc[node], previous_sibling[node], next_sibling[node]
        if before >= 0:
            next_sibling[before] = after
        else:
            first_child[old_parent] = after
        if after >= 0:
            previous_sibling[after] = before
        previous_sibling[node], next_sibling[node] = -1, first_child[new_parent]
        if first_child[new_parent] >= 0:
            previous_sibling[first_child[new_parent]] = node
        first_child[new_parent], parent[node], arc[node] = node, new_parent, new_arc
        node, new_parent, new_arc = old_parent, node, old_arc


@kernel
def _reprice(basis: _Basis, top: int, change: int) -> int:
    """Renew the depths and shift the prices in a subtree. Returns its size."""
    parent, _, depth, price, first_child, next_sibling, _ = basis
    node, size = top, 0
    while True:
        depth[node] = depth[parent[node]] + 1
        price[node] += change
        size += 1
        if first_child[node] >= 0:
            node = first_child[node]
            continue
        while node != top and next_sibling[node] < 0:
            node = parent[node]
        if node == top:
            return size
        node = next_sibling[node]
