"""Reorders whole branches: the best way to interleave the two sides of one edge, each side keeping its own order."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.construction.connection_time.network import Network, gains
from spanloom_tasks.core import Flags, Floats, Ints, kernel

MOST_CELLS = 4_000_000


class _Side(NamedTuple):
    """Entry i of the first two is about the first i edges of one side."""

    length: Floats
    """Of the last of them."""
    mass: Floats
    """In the product form, the mass that they join to the cut."""
    need: Ints
    """For each pair across the cut, how many edges of this side it waits for."""


class Interleaver:
    """Improves the order of a forest, one cut after another."""

    def __init__(self, network: Network, plan: Ints) -> None:
        self._network, self.plan, self._gain = network, plan, gains(network, plan)

    def cut(self, edge: int) -> int:
        """Interleave the k and l edges on either side of this one, in O(k l + p). Returns k l, or 0 if too large."""
        network, plan, cut = self._network, self.plan, int((self.plan == edge).argmax())
        u, v, (near, far, stack) = network.u[plan], network.v[plan], np.full((3, network.node_count), -1)
        tree = adjacency(network.node_count, u, v, False)
        _latest_from(tree, u[cut], cut, 0, near, stack)
        _latest_from(tree, v[cut], cut, cut + 1, far, stack)
        is_far = far >= 0
        old, across = is_far[v], np.flatnonzero(is_far[network.pair_u] != is_far[network.pair_v])
        far_count = int(np.count_nonzero(old))
        cells = (far_count + 1) * (len(plan) - far_count + 1)
        if cells > MOST_CELLS:
            return 0
        sides, weight = (self._side(~old, near, across), self._side(old, far, across)), network.pair_weight[across]
        inside, new = self._gain - _gains_across(*sides, weight, old), np.zeros(len(plan), np.bool_)
        crossing = adjacency(far_count + 1, sides[1].need, sides[0].need, True)
        scratch = np.zeros((3, len(sides[0].length))), np.empty(cells, np.bool_)
        _merge(*sides, _sums(inside[~old]), _sums(inside[old]), crossing, weight, *scratch, new)
        source = np.empty_like(plan)
        source[new], source[~new] = old.nonzero()[0], (~old).nonzero()[0]
        self.plan, self._gain = plan[source], inside[source] + _gains_across(*sides, weight, new)
        return cells

    def _side(self, member: Flags, latest: Ints, across: Ints) -> _Side:
        network, length = self._network, np.concatenate([[0.0], self._network.length[self.plan[member]]])
        need = np.concatenate([[0], member.cumsum(), [-1]])[latest]  # -1 on the other side
        mass = np.bincount(need[: len(network.node_weight)] + 1, network.node_weight, len(length) + 1)[1:]
        pair_need = np.maximum(need[network.pair_u[across]], need[network.pair_v[across]])
        return _Side(length, mass.cumsum(dtype=float), pair_need)


def _gains_across(near: _Side, far: _Side, weight: Floats, from_far: Flags) -> Floats:
    """The weight across the cut that each step connects, when `from_far` says from which side it takes its edge."""
    near_done, far_done = (~from_far).cumsum(), from_far.cumsum()
    near_step, far_step = (np.concatenate([[0], member.nonzero()[0]]) for member in (~from_far, from_far))
    gain: Floats = near.mass[near_done] * far.mass[far_done]
    gain[1:] -= gain[:-1].copy()
    return gain + np.bincount(np.maximum(near_step[near.need], far_step[far.need]), weight, len(gain))


def _sums(values: Floats) -> Floats:
    return np.concatenate([[0.0], values]).cumsum()


@kernel
def _latest_from(tree: Adjacency, start: int, cut: int, least: int, latest: Ints, stack: Ints) -> None:
    """For each node on one side of the cut, the steps of the plan that it takes to reach `start`; at least `least`."""
    latest[start], stack[0], size = least, start, 1
    while size:
        size -= 1
        node = stack[size]
        for slot in range(tree.first[node], tree.first[node + 1]):
            head, position = tree.head[slot], tree.edge[slot]
            if position != cut and latest[head] < 0:
                latest[head], stack[size] = max(latest[node], position + 1), head
                size += 1


@kernel
def _merge(
    near: _Side,
    far: _Side,
    near_inside: Floats,
    far_inside: Floats,
    crossing: Adjacency,
    weight: Floats,
    scratch: Floats,
    came_from_far: Flags,
    from_far: Flags,
) -> None:
    """Maximize the area under the weight connected, over the grid of (edges built far, edges built near)."""
    width, area, connected, arriving = len(near.length), scratch[0], scratch[1], scratch[2]
    for row in range(len(far.length)):
        for slot in range(crossing.first[row], crossing.first[row + 1]):
            arriving[crossing.head[slot]] += weight[crossing.edge[slot]]
        across, left, joined = 0.0, -np.inf, 0.0
        for column in range(width):
            by_near = left + near.length[column] * joined
            by_far = area[column] + far.length[row] * connected[column]
            came_from_far[row * width + column] = by_far > by_near
            left = area[column] = max(by_near, by_far)
            across += arriving[column]
            joined = across + near_inside[column] + far_inside[row] + near.mass[column] * far.mass[row]
            connected[column] = joined
    row, column = len(far.length) - 1, width - 1
    while row:
        if column == 0 or came_from_far[row * width + column]:
            row -= 1
            from_far[row + column] = True
        else:
            column -= 1
