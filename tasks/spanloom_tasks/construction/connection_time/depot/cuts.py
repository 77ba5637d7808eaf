"""Inequalities on a set of nodes without the root, and the search for those that a fractional plan breaks.

Let a node's *level* be the weight still waiting when its edge is begun, its own included, and give that edge the same
level. The cost of a plan is the sum of length times level over its edges. The first edge into a set has a level no
lower than that of any node inside (Hermans, Leus and Matuschke). More is true, and halves the gap: the nodes of any
*core* within the set come one after another, so the first is above their weighted mean level by a known margin.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import FloatMatrix, Floats, Ints, kernel

Sets = NDArray[np.bool_]
"""A row for each set and a column for each node."""

TRICKLE = 1e-9
"""Less flow than this counts as none."""


class Cuts(NamedTuple):
    """For each row: the levels of the edges into `inside` add up to `share` @ levels + `margin` or more."""

    inside: Sets
    share: FloatMatrix
    margin: Floats

    def take(self, rows: Ints) -> "Cuts":
        return Cuts(self.inside[rows], self.share[rows], self.margin[rows])

    def joined(self, other: "Cuts") -> "Cuts":
        return Cuts(*(np.concatenate(parts) for parts in zip(self, other, strict=True)))


def no_cuts(node_count: int) -> Cuts:
    return Cuts(np.zeros((0, node_count), bool), np.zeros((0, node_count)), np.zeros(0))


def broken_cuts(root: int, weight: Floats, tail: Ints, head: Ints, flow: Floats, demands: FloatMatrix) -> Cuts:
    """Cuts that arcs of level `flow` break, for weights that add up to 1.

    Each row of `demands` asks for flow from the root to some nodes. Where it cannot be met, a minimum cut is a suspect.
    """
    used = flow > TRICKLE
    tail, head, flow = tail[used], head[used], flow[used]
    inside = np.zeros((2 * len(demands), len(weight)), bool)
    _minimum_cuts(adjacency(len(weight), tail, head, False), head, flow, root, demands, inside)
    level = np.bincount(head, flow, len(weight)).astype(float)
    cuts = strongest_cuts(inside[~inside[:, root]], weight, level)
    entering = ((cuts.inside[:, head] & ~cuts.inside[:, tail]) * flow).sum(axis=1)
    return cuts.take(np.flatnonzero((cuts.share * level).sum(axis=1) + cuts.margin > entering + 1e-5))


def strongest_cuts(inside: Sets, weight: Floats, level: Floats) -> Cuts:
    """One cut for each different set that has weight, with the best core among those made of its highest nodes."""
    inside = inside[np.unique(np.packbits(inside, axis=1), axis=0, return_index=True)[1]]
    inside = inside[inside[:, weight > 0].any(axis=1)]
    falling = np.argsort(-level, kind="stable")
    weights = inside[:, falling] * weight[falling]
    totals = np.maximum(weights.cumsum(axis=1), np.finfo(float).tiny)
    margins = (weights * (totals - weights)).cumsum(axis=1) / totals
    last = ((weights * level[falling]).cumsum(axis=1) / totals + margins).argmax(axis=1)
    rows, share = np.arange(len(inside)), np.zeros(inside.shape)
    share[:, falling] = weights * (np.arange(len(weight)) <= last[:, None]) / totals[rows, last][:, None]
    return Cuts(inside, share, margins[rows, last])


@kernel
def _minimum_cuts(
    links: Adjacency, head: Ints, capacity: Floats, root: int, demands: FloatMatrix, inside: Sets
) -> None:
    """Mark the far sides of the largest and the smallest minimum cut for each row of `demands`, which is used up."""
    node_count = demands.shape[1]
    queue, came_from, came_by = np.empty((3, node_count), np.int64)
    for row in range(len(demands)):
        # An arc has two residual capacities: towards its tail at 2 * arc, and towards its head at 2 * arc + 1.
        residual, demand = np.zeros(2 * len(head)), demands[row]
        for arc in range(len(head)):
            residual[2 * arc + 1] = capacity[arc]
        largest, smallest, sent = inside[2 * row], inside[2 * row + 1], True
        while sent:
            largest[:] = False
            queue[0], largest[root] = root, True
            count = _flood(links, head, residual, 0, largest, queue, 1, came_from, came_by)
            sent = False
            for index in range(1, count):
                sent |= _send(root, queue[index], demand, residual, came_from, came_by)
        count = 0
        for node in range(node_count):
            largest[node] = not largest[node]
            if demand[node] > TRICKLE:
                queue[count], smallest[node] = node, True
                count += 1
        _flood(links, head, residual, 1, smallest, queue, count, came_from, came_by)


@kernel
def _flood(
    links: Adjacency,
    head: Ints,
    residual: Floats,
    backwards: int,
    seen: Sets,
    queue: Ints,
    count: int,
    came_from: Ints,
    came_by: Ints,
) -> int:
    """Search the residual graph breadth first from the `count` nodes in the queue. Returns how many it then holds."""
    index = 0
    while index < count:
        node, index = queue[index], index + 1
        for slot in range(links.first[node], links.first[node + 1]):
            other, arc = links.head[slot], links.edge[slot]
            way = 2 * arc + (head[arc] == other)
            if not seen[other] and residual[way ^ backwards] > TRICKLE:
                queue[count], seen[other], came_from[other], came_by[other] = other, True, node, way
                count += 1
    return count


@kernel
def _send(root: int, target: int, demand: Floats, residual: Floats, came_from: Ints, came_by: Ints) -> bool:
    amount, node = demand[target], target
    while node != root and amount > TRICKLE:
        amount, node = min(amount, residual[came_by[node]]), came_from[node]
    if amount <= TRICKLE:
        return False
    demand[target] -= amount
    while target != root:
        residual[came_by[target]] -= amount
        residual[came_by[target] ^ 1] += amount
        target = came_from[target]
    return True
