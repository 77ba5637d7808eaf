"""Bounds for networks of any size, from curves of the least time in which each amount of weight can be reached.

If no tree from the root is shorter than the *charges* of its terminals add up to, then taking the terminals by rising
charge per weight gives such a curve. The area under the highest of several curves bounds the cost.
"""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.construction.connection_time.depot.cuts import Sets
from spanloom_tasks.construction.connection_time.depot.graph import Graph
from spanloom_tasks.core import Flags, Floats, Ints, kernel

SAMPLES = 4096
"""The highest curve is convex, so its values at the middles of so many slices never overstate its area."""
PARTS = (6, 10, 2, 14, 4, 8, 12, 0, 5, 9, 1, 13, 3, 7, 11, 15)
"""A plan is cut into so many parts of equal weight, and each in this order lends its pace to one ascent."""
ARCS_KEPT = 12
SEEDING_ASCENTS = 3
ARCS_PER_STEP = 1_000_000


def quick_bound(graph: Graph) -> float:
    """Each terminal waits for its shortest path; and for one shortest edge of each terminal up to it. O(m log m)."""
    return max(float((graph.weight * graph.distance).sum()), _area(graph, _curve(graph, graph.shortest)))


def ascent_bounds(graph: Graph, plan: Ints, nodes: Ints) -> Iterator[float]:
    """Ever better bounds, a few milliseconds apart. `plan` and `nodes` are the edges of a good plan and their heads.

    Each curve comes from Wong's dual ascent for the Steiner tree, with each terminal's charge capped at its weight
    times a pace. It is highest where a good plan goes at that pace.
    """
    arcs, highest = _short_arcs(graph, plan), _curve(graph, graph.shortest)
    bound = _area(graph, highest)
    for pace in _paces(graph, plan, nodes):
        charge = np.zeros(graph.node_count)
        for _ in _ascent(graph, arcs, pace, charge, np.zeros((0, graph.node_count), bool)):
            yield bound
        highest = np.maximum(highest, _curve(graph, charge))
        bound = _area(graph, highest)
        yield bound


def ascent_cuts(graph: Graph, plan: Ints, nodes: Ints) -> Sets:
    """The sets that the first few ascents raise. They spare the linear relaxation most of its solves."""
    raised = np.zeros((SEEDING_ASCENTS, 4 * graph.node_count, graph.node_count), bool)
    arcs = _short_arcs(graph, plan)
    for sets, pace in zip(raised, _paces(graph, plan, nodes), strict=False):
        list(_ascent(graph, arcs, pace, np.zeros(graph.node_count), sets))
    return raised.reshape(-1, graph.node_count)


def _paces(graph: Graph, plan: Ints, nodes: Ints) -> Floats:
    reached, clock = np.r_[0, graph.weight[nodes].cumsum()], np.r_[0, graph.length[plan].cumsum()]
    times = np.diff(np.interp(np.linspace(0, reached[-1], len(PARTS) + 1), reached, clock))
    paces: Floats = np.sort(times)[list(PARTS)] * len(PARTS) / reached[-1]
    return paces


def _short_arcs(graph: Graph, plan: Ints) -> Adjacency:
    """The arcs into each node, thinned out where the network is dense.

    One arc from the root, as short as the shortest of them, stands in for the long ones. No plan costs more for that.
    """
    first, tail, edge = graph.links
    rank = np.arange(len(edge)) - np.repeat(first[:-1], np.diff(first))
    short = (rank < ARCS_KEPT) | (graph.length[edge] <= 2 * graph.length[plan].max())
    kept = np.flatnonzero(short | np.roll(short, 1))
    return Adjacency(np.searchsorted(kept, first), np.where(short, tail, graph.root)[kept], edge[kept])


def _ascent(graph: Graph, arcs: Adjacency, pace: float, charge: Floats, raised: Sets) -> Iterator[None]:
    """Fill in `charge`, with pauses, and note as many of the sets as `raised` has rows."""
    left, rooted = graph.length[arcs.edge], np.arange(graph.node_count) == graph.root
    keys, items, size = np.zeros(len(graph.terminals)), graph.terminals.copy(), len(graph.terminals)
    while True:
        size, noted = _ascend(arcs, left, pace * graph.weight, charge, rooted, keys, items, size, raised)
        if not size:
            return
        raised = raised[noted:]
        yield


def _curve(graph: Graph, charge: Floats) -> Floats:
    charge, weight = charge[graph.terminals], graph.weight[graph.terminals]
    order = np.argsort(charge / weight)
    reached, clock = np.r_[0, weight[order].cumsum()], np.r_[0, charge[order].cumsum()]
    curve: Floats = np.interp((np.arange(SAMPLES) + 0.5) / SAMPLES * reached[-1], reached, clock)
    return curve


def _area(graph: Graph, curve: Floats) -> float:
    """A curve credits a terminal's weight bit by bit along its last edge. In truth all of it waits until the end."""
    return float(curve.mean() * graph.weight.sum() + (graph.weight * graph.shortest).sum() / 2)


@kernel
def _ascend(
    links: Adjacency,
    left: Floats,
    cap: Floats,
    charge: Floats,
    rooted: Flags,
    keys: Floats,
    items: Ints,
    size: int,
    raised: Sets,
) -> tuple[int, int]:
    """Raise cuts around the terminals in the heap, smallest first, for one step.

    Returns the heap's new size and the rows of `raised` that it filled. `left` is what remains of the arc from each
    slot's head to the slot's node.
    """
    inside, members, work, noted = np.zeros(len(cap), np.bool_), np.empty(len(cap), np.int64), 0, 0
    while size and work < ARCS_PER_STEP:
        terminal = items[0]
        size = pop(keys, items, size)
        if charge[terminal] >= cap[terminal]:
            continue
        count, arcs = _enclose(links, left, rooted, terminal, inside, members)
        if not rooted[terminal]:
            if size == 0 or count <= 1.25 * keys[0]:
                _raise_cut(links, left, cap, charge, inside, members[:count])
                if noted < len(raised):
                    for node in members[:count]:
                        raised[noted, node] = True
                    noted += 1
            size = push(keys, items, size, float(count), terminal)
        for node in members[:count]:
            inside[node] = False
        work += arcs
    return size, noted


@kernel
def _enclose(
    links: Adjacency, left: Floats, rooted: Flags, terminal: int, inside: Flags, members: Ints
) -> tuple[int, int]:
    """Collect the nodes that reach the terminal by used-up arcs, unless the root does. Counts them and their arcs."""
    members[0], inside[terminal] = terminal, True
    count, index, arcs = 1, 0, 0
    while index < count and not rooted[terminal]:
        node, index = members[index], index + 1
        arcs += links.first[node + 1] - links.first[node]
        for slot in range(links.first[node], links.first[node + 1]):
            tail = links.head[slot]
            if left[slot] == 0 and not inside[tail]:
                members[count], inside[tail] = tail, True
                count += 1
                rooted[terminal] |= rooted[tail]
    return count, arcs


@kernel
def _raise_cut(links: Adjacency, left: Floats, cap: Floats, charge: Floats, inside: Flags, members: Ints) -> None:
    """Take as much as possible off every arc into the set, and charge it to the terminals inside."""
    room, amount = np.inf, 0.0
    for node in members:
        for slot in range(links.first[node], links.first[node + 1]):
            if not inside[links.head[slot]]:
                room = min(room, left[slot])
    for node in members:
        if cap[node] - charge[node] > room - amount:
            charge[node] += room - amount
            amount = room
            break
        amount, charge[node] = amount + cap[node] - charge[node], cap[node]
    for node in members:
        for slot in range(links.first[node], links.first[node + 1]):
            if not inside[links.head[slot]]:
                left[slot] = max(0.0, left[slot] - amount)
