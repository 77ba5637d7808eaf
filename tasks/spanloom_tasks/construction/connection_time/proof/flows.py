"""A linear relaxation of: find the forest of least length + reward x weight left waiting. Solved roughly, but fast.

Each terminal sends one unit of flow to roots of its own rank or earlier, and an arc is paid for by the largest flow on
it. A pair counts as far as its later end reaches the earlier one's rank or beyond; and, unless it stops at that very
end, as far as the earlier end moves on. The dual variables are the prices and shares of `curve`.

The method is the primal-dual hybrid gradient of Chambolle and Pock, in single precision. Nothing here needs to be
exact: `sweeps` turns any potentials and shares into a valid bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Ints, inner
from spanloom_tasks.core.kernels import vector_kernel

Singles = NDArray[np.float32]

OVERSTEP = np.float32(1.8)
"""Each variable moves this multiple of its plain step. Below 2 the method converges."""

EMPTY = np.float32(1e-12)
"""Stands for zero, towards which a variable would decay through subnormal numbers, which are slow."""

BALANCE = np.float32(0.45)
"""The scale of the potentials over that of the flows, per unit of reward over the root of the terminals' number."""

NONE, HALF, ONE, TWO = (np.float32(value) for value in (0, 0.5, 1, 2))


class Relaxation(NamedTuple):
    """Terminals are the first nodes, by rank. The last index of every matrix is the terminal whose flow it is."""

    tail: Ints
    head: Ints
    length: Singles
    weight: Singles
    """By the earlier and the later end. They add up to 1."""
    demand: Singles
    """The weight at each terminal."""
    node_step: Singles


class Point(NamedTuple):
    capacity: Singles
    flow: Singles
    """By arc."""
    rooted: Singles
    """By root: the flow that ends there."""
    potential: Singles
    """By node."""
    share: Singles
    """As `weight`: the part of a pair's reward that goes to its earlier end."""


class Scratch(NamedTuple):
    surplus: Singles
    """As `potential`."""
    prize: Singles
    """As `rooted`: what a terminal earns by ending there."""
    row: Singles


def first_point(relaxation: Relaxation, reward: float) -> tuple[Point, Scratch]:
    """Nothing built, and each terminal its own root."""
    arcs, nodes, count = len(relaxation.tail), len(relaxation.node_step), len(relaxation.weight)
    shapes = arcs, (arcs, count), (nodes, count), (nodes, count), (count, count), count
    capacity, flow, potential, *scratch = (np.zeros(shape, np.float32) for shape in shapes)
    share = relaxation.weight * np.float32(reward / 2)
    return Point(capacity, flow, np.eye(count, dtype=np.float32), potential, share), Scratch(*scratch)


@vector_kernel
def iterate(relaxation: Relaxation, point: Point, scratch: Scratch, reward: np.float32, steps: int) -> float:
    """Take some steps, each O(t m) for t terminals. Returns the part of the weight that the point connects."""
    earned, balance = NONE, BALANCE * reward / np.float32(len(scratch.row) ** 0.5)
    for _ in range(steps):
        _move_flows(relaxation, balance, point, scratch)
        earned = _find_prizes(relaxation.weight, reward, point.share, point.rooted, scratch.prize, scratch.row)
        _move_roots_and_shares(relaxation, reward, balance, point, scratch)
        potential, surplus = point.potential, scratch.surplus
        for node in range(len(potential)):
            step = OVERSTEP * balance * relaxation.node_step[node]
            for terminal in range(potential.shape[1]):
                potential[node, terminal] += step * surplus[node, terminal]
                surplus[node, terminal] = NONE
    return float(earned / reward)


@inner
def _move_flows(relaxation: Relaxation, balance: np.float32, point: Point, scratch: Scratch) -> None:
    """Let the flows run downhill, and cut each arc's off where the excess pays for its length (one Newton step)."""
    capacity, flow, _, potential, _ = point
    surplus, _, wanted = scratch
    step, count = HALF / balance, len(wanted)
    for arc in range(len(flow)):
        tail, head, price = relaxation.tail[arc], relaxation.head[arc], step * relaxation.length[arc]
        level, total, above = capacity[arc], NONE, NONE
        for terminal in range(count):
            amount = flow[arc, terminal] + step * (potential[tail, terminal] - potential[head, terminal])
            wanted[terminal] = amount
            total += amount if amount > level else NONE
            above += ONE if amount > level else NONE
        if above == 0:
            for terminal in range(count):
                amount = wanted[terminal]
                total += amount if amount > level - price else NONE
                above += ONE if amount > level - price else NONE
        capacity[arc] = level = max(EMPTY, (total - price) / max(above, ONE))
        for terminal in range(count):
            old, new = flow[arc, terminal], min(max(wanted[terminal], EMPTY), level)
            flow[arc, terminal], wanted[terminal] = old + OVERSTEP * (new - old), TWO * new - old
        for terminal in range(count):
            surplus[head, terminal] += wanted[terminal]
        for terminal in range(count):
            surplus[tail, terminal] -= wanted[terminal]


@inner
def _find_prizes(
    weight: Singles, reward: np.float32, share: Singles, rooted: Singles, prize: Singles, running: Singles
) -> np.float32:
    """Fill in the prizes, and return what the terminals earn where they are rooted now."""
    earned = NONE
    for terminal in range(len(running)):
        running[terminal] = NONE
    for root in range(len(weight) - 1, -1, -1):
        own = NONE
        for terminal in range(len(weight)):
            given = share[root, terminal]
            prize[root, terminal] = value = running[terminal] + reward * weight[root, terminal]
            running[terminal] = value - given
            own += given
            earned += value * rooted[root, terminal]
        running[root] = own
    return earned


@inner
def _move_roots_and_shares(
    relaxation: Relaxation, reward: np.float32, balance: np.float32, point: Point, scratch: Scratch
) -> None:
    """Let flow end where it earns most, and shift each pair's reward towards the end that lags."""
    weight, demand = relaxation.weight, relaxation.demand
    _, _, rooted, potential, share = point
    surplus, prize, beyond = scratch
    for terminal in range(len(beyond)):
        beyond[terminal] = NONE
    for root in range(len(weight)):
        share_step, moved_on = HALF / np.float32(root + 1), beyond[root]
        for terminal in range(len(weight)):
            old, most = share[root, terminal], reward * weight[root, terminal]
            new = max(EMPTY, min(most, old + share_step * most * (beyond[terminal] - moved_on)))
            share[root, terminal] = old + OVERSTEP * (new - old)
        for terminal in range(len(weight)):
            old, gain = rooted[root, terminal], potential[root, terminal] + prize[root, terminal]
            new = max(EMPTY, old + gain / (balance + reward * demand[terminal]))
            new = new if terminal >= root else EMPTY
            rooted[root, terminal] = old + OVERSTEP * (new - old)
            beyond[terminal] += TWO * new - old
            surplus[root, terminal] -= TWO * new - old
        surplus[root, root] += ONE
