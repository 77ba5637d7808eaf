"""Lines for the curve by dual ascent: rougher than the relaxation's, but quick on a network of any size.

Each terminal grows a moat over what is left of the arcs' lengths, smallest moat first, until its prices would use up
its prize or it reaches the first terminal. One that runs into a growing terminal waits for that one to finish.
"""

import itertools
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.construction.connection_time.proof.curve import Curve
from spanloom_tasks.construction.connection_time.proof.prizes import Prizes, prize, sharings
from spanloom_tasks.core import Deadline, Floats, Ints, inner, kernel

SLICE = 50_000
"""The nodes to visit between two looks at the clock."""

SECONDS_PER_PAIR = 2e-7

REWARD_POWERS = (0, 1, -1, 2, 0.5, -0.5, -2, 1.5, 3, -1.5, 0.25, -0.25, 0.75, -0.75, 2.5, -3, 4, 1.25, -1.25, 5)
"""The rewards to try, most telling first: the usual one times 2 to these powers."""

GROWING, WAITING, SPENT, ARRIVED = range(4)


class _Moats(NamedTuple):
    """By terminal."""

    state: Ints
    best_root: Ints
    """The first terminal in the moat."""
    first_waiter: Ints
    next_waiter: Ints
    paid: Floats
    earned: Floats
    """The most that a root in the moat gives, less the price of the way there."""


class _Heap(NamedTuple):
    keys: Floats
    items: Ints


class _Paths(NamedTuple):
    graph: Adjacency
    left: Floats
    """By slot: the length that no terminal pays for yet."""
    near: Floats
    reached: Ints
    heap: _Heap


def add_moat_lines(curve: Curve, deadline: Deadline) -> None:
    """Try one reward after another until the deadline. Each takes O(t m log m) at worst, and mostly far less."""
    if deadline.remaining <= SECONDS_PER_PAIR * len(curve.network.pair_u):
        return
    for power, prizes in itertools.product(REWARD_POWERS, sharings(curve)):
        reward = curve.usual_reward * 2.0**power
        curve.add_line(reward, _earnings(curve, prizes, reward, deadline))
        if deadline.passed:
            return


def _earnings(curve: Curve, prizes: Prizes, reward: float, deadline: Deadline) -> float:
    """The most that the terminals can earn at the prices found. It holds whenever the moats stop growing."""
    count, nodes, slots = len(curve.terminals), len(curve.rank), len(curve.length) + 1
    heap, left = _Heap(np.empty(slots), np.empty(slots, np.int64)), curve.length[curve.graph.edge]
    paths = _Paths(curve.graph, left, np.full(nodes, np.inf), np.empty(nodes, np.int64), heap)
    moats = _Moats(np.full(count, GROWING), np.arange(count), *np.full((2, count), -1), *np.zeros((2, count)))
    moats.state[0] = ARRIVED
    queue, size = _Heap(np.zeros(count), np.arange(count - 1, 0, -1)), count - 1
    while size and not deadline.passed:
        size = _advance(paths, prizes, moats, reward, queue, size)
    return float(np.maximum(moats.earned, reward * prizes.most - moats.paid).sum())


@kernel
def _advance(paths: _Paths, prizes: Prizes, moats: _Moats, reward: float, queue: _Heap, size: int) -> int:
    """Give some terminals their turn. The queue is by the nodes in each moat; returns how many are left in it."""
    work = 0
    while size and work < SLICE:
        known, terminal = int(queue.keys[0]), queue.items[0]
        size = pop(queue.keys, queue.items, size)
        moats.state[terminal] = GROWING
        count, radius = _grow(paths, prizes, moats, reward, terminal, known + known // 4 + 1)
        _charge(paths, count, radius)
        paths.near[terminal] = np.inf
        moats.paid[terminal] += radius
        work += count
        if moats.state[terminal] == GROWING:
            size = push(queue.keys, queue.items, size, float(count), terminal)
        elif moats.state[terminal] != WAITING:
            waiter = moats.first_waiter[terminal]
            while waiter >= 0:
                size = push(queue.keys, queue.items, size, float(count), waiter)
                waiter = moats.next_waiter[waiter]
    return size


@inner
def _grow(paths: _Paths, prizes: Prizes, moats: _Moats, reward: float, terminal: int, limit: int) -> tuple[int, float]:
    """Dijkstra from the terminal, over `limit` nodes at most. Returns how many it passed, and how far it may go."""
    (first, head, _), left, near, reached, (keys, items) = paths
    near[terminal], keys[0], items[0] = 0.0, 0.0, terminal
    count, size, radius = 0, 1, np.inf
    budget = reward * prizes.most[terminal] - moats.paid[terminal]
    while size:
        distance, node = keys[0], items[0]
        if distance >= budget - moats.earned[terminal]:
            break
        if count == limit or _meet(prizes, moats, reward, terminal, node, distance):
            radius = distance
            break
        size = pop(keys, items, size)
        if distance > near[node]:
            continue
        reached[count] = node
        count += 1
        for slot in range(first[node], first[node + 1]):
            if distance + left[slot] < near[head[slot]]:
                near[head[slot]] = distance + left[slot]
                size = push(keys, items, size, near[head[slot]], head[slot])
    if radius == np.inf:
        moats.state[terminal], radius = SPENT, max(0.0, budget - moats.earned[terminal])
    return count, radius


@inner
def _meet(prizes: Prizes, moats: _Moats, reward: float, terminal: int, node: int, distance: float) -> bool:
    """Note what the node offers as a root, and say whether the moat stops at it."""
    if node >= len(moats.state) or node == terminal:
        return False
    if moats.state[node] == ARRIVED:
        moats.state[terminal] = ARRIVED
        return True
    if moats.state[node] == GROWING:
        moats.state[terminal] = WAITING
        moats.next_waiter[terminal], moats.first_waiter[node] = moats.first_waiter[node], terminal
        return True
    if node < moats.best_root[terminal]:
        moats.best_root[terminal] = node
        offer = reward * prize(prizes, terminal, node) - moats.paid[terminal] - distance
        moats.earned[terminal] = max(moats.earned[terminal], offer)
    return False


@inner
def _charge(paths: _Paths, count: int, radius: float) -> None:
    """Take from each arc the part that lies within the radius, and forget the distances."""
    (first, head, _), left, near, reached, _ = paths
    for node in reached[:count]:
        for slot in range(first[node], first[node + 1]):
            reach = min(radius, near[head[slot]])
            if reach > near[node]:
                left[slot] = max(0.0, near[node] + left[slot] - reach)
    for node in reached[:count]:
        near[node] = np.inf
        for slot in range(first[node], first[node + 1]):
            near[head[slot]] = np.inf
