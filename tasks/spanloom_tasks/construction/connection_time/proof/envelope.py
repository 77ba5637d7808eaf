"""The strong bound: the least time that it takes to get the waiting weight down to each level.

If every forest has length + r x waiting >= c, then level w is not reached before c - r w. The objective is the
integral of that time over the levels. Such lines come from dual solutions of the relaxation in `flows`, and the reward
r is steered so that they touch the curve at levels spread over the whole range.
"""

import math

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof.findings import demand_matrix, node_demand
from spanloom_tasks.construction.connection_time.proof.flows import Relaxation, Singles, first_point, iterate
from spanloom_tasks.core import Deadline, FloatMatrix, clock

MOST_CELLS = 10**7
"""The most flow variables. Each takes about 30 bytes at the peak."""

STEPS_PER_BURST = 11
"""The reward is steered, and the clock read, between bursts. Odd, since the steps zigzag."""

BURST_SECONDS_PER_CELL = 8e-9
BURSTS_PER_LEVEL, MOST_LEVELS = 35, 24
FIRST_BURSTS, MOST_BURSTS = 200, 5000
"""In one sweep over the levels."""

SETTLED = 1e-3
"""A sweep that adds less than this part of the bound is the last."""

STEERING = 0.15
"""The most that one burst changes the logarithm of the reward."""

RESCALINGS = np.geomspace(0.7, 1.4, 9)
"""The prices found for one reward are tried at these multiples of it."""

ROUNDING = 1e-12

WAITING = (np.arange(2000) + 0.5) / 2000
"""The levels at which the time is kept. It is convex, so their mean is below its integral."""


def envelope_bound(network: Network, known: float, deadline: Deadline) -> float:
    """A bound, or 0 if the network is too large for the time. `known` is a rough bound, to set the scale."""
    cells = 2 * len(network.u) * int(np.count_nonzero(node_demand(network)))
    if cells > MOST_CELLS or deadline.remaining <= BURSTS_PER_LEVEL * BURST_SECONDS_PER_CELL * cells:
        return 0.0
    envelope, bursts, bound, rising = _Envelope(network, known), FIRST_BURSTS, 0.0, True
    seconds = bursts * BURST_SECONDS_PER_CELL * cells
    while True:
        started, left = clock.now(), deadline.remaining
        last = left < 3 * seconds
        envelope.sweep(int(bursts * left / seconds) if last else bursts, rising, deadline)
        before, bound = bound, envelope.bound()
        if last or deadline.passed or bound - before <= SETTLED * bound or bursts >= MOST_BURSTS:
            return bound
        bursts, seconds, rising = 3 * bursts, 3 * max(seconds / 9, clock.now() - started), not rising


class _Envelope:
    """Lengths are in units of the mean edge, and weights are parts of the whole."""

    def __init__(self, network: Network, known: float) -> None:
        demand = node_demand(network)
        ranking = np.argsort(-demand, kind="stable")
        rank, terminals = np.argsort(ranking), ranking[: np.count_nonzero(demand)]
        unit, total = network.length.mean(), demand.sum() / 2
        tail, head = rank[np.r_[network.u, network.v]], rank[np.r_[network.v, network.u]]
        self._scale, self._length = unit * total, np.tile(network.length / unit, 2)
        self._weight = np.triu(demand_matrix(network, terminals)) / total
        self._graph = adjacency(network.node_count, tail, head, True)
        numbers = self._length, self._weight, demand[terminals] / total, 1 / (2 * np.bincount(tail) + 1)
        self._relaxation = Relaxation(tail, head, *(array.astype(np.float32) for array in numbers))
        self._reward = _in_range(5 * known / unit / total)
        self._point, self._scratch = first_point(self._relaxation, self._reward)
        self._time = np.zeros(len(WAITING))
        self._pricing_seconds = 8 * BURST_SECONDS_PER_CELL * self._point.flow.size

    def sweep(self, bursts: int, rising: bool, deadline: Deadline) -> None:
        """Steer to one level after another, and add each one's lines."""
        count = min(MOST_LEVELS, max(2, bursts // BURSTS_PER_LEVEL))
        targets = ((np.arange(count) + 0.5) / count) ** 1.2
        for index, target in enumerate(targets if rising else targets[::-1]):
            turn = Deadline(deadline.remaining / (count - index) - self._pricing_seconds, deadline)
            reward, potential, share = self._approach(target, max(1, bursts // count), turn)
            started = clock.now()
            distance = self._distances(potential, deadline)
            if distance is None:
                return
            self._add_lines(reward, distance, _prizes(self._weight, np.nan_to_num(share / reward)))
            self._pricing_seconds = 1.2 * (clock.now() - started)

    def bound(self) -> float:
        """The integral, and half an edge more at each level: weight is connected only when an edge is finished.

        That adds least if the shortest edges come first.
        """
        shortest = np.sort(self._length[: len(self._length) // 2])
        in_progress = np.r_[0, shortest][np.searchsorted(np.r_[0, shortest.cumsum()[:-1]], self._time[1:])]
        return float(self._scale * (self._time.sum() + in_progress.sum() / 2) / len(WAITING))

    def _approach(self, target: float, bursts: int, deadline: Deadline) -> tuple[float, Singles, Singles]:
        """The reward, potentials and shares on the way to a level, averaged with most weight on the last."""
        point, reward = self._point, 0.0
        potential, share = np.zeros_like(point.potential), np.zeros_like(point.share)
        for burst in range(bursts):
            connected = iterate(self._relaxation, point, self._scratch, np.float32(self._reward), STEPS_PER_BURST)
            part = 3 / (burst + 3)
            reward += part * (self._reward - reward)
            potential += part * (point.potential - potential)
            share += part * (point.share - share)
            miss = min(1.0, max(-1.0, (1 - connected - target) / math.sqrt(target)))
            steered = _in_range(self._reward * math.exp(STEERING * miss))
            point.share[:] *= steered / self._reward
            self._reward = steered
            if deadline.passed:
                break
        return reward, potential, share

    def _distances(self, potential: Singles, deadline: Deadline) -> FloatMatrix | None:
        """From each terminal (column) to each root, when each arc's length is shared out by the falls in potential."""
        by_terminal, count = np.nan_to_num(potential.T.astype(float, order="C")), len(self._weight)
        price = by_terminal.take(self._relaxation.tail, axis=1)
        price -= by_terminal.take(self._relaxation.head, axis=1)
        np.maximum(price, 1e-9, out=price)
        price *= self._length / price.sum(axis=0)
        distance = np.empty((count, count))
        for terminal in range(count):
            if deadline.passed:
                return None
            distance[:, terminal] = shortest_paths(self._graph, price[terminal], terminal)[0][:count]
        return distance

    def _add_lines(self, reward: float, distance: FloatMatrix, prize: FloatMatrix) -> None:
        """A terminal earns at most its prize at some root, less what it pays for the arcs on its way there."""
        for scaled in reward * RESCALINGS:
            earned = (scaled * prize - distance).max(axis=0).sum()
            np.maximum(self._time, scaled * (1 - ROUNDING - WAITING) - earned, out=self._time)


def _in_range(reward: float) -> float:
    """Within what single precision can hold beside lengths near 1."""
    return float(min(1e9, max(1e-6, reward)))


def _prizes(weight: FloatMatrix, share: FloatMatrix) -> FloatMatrix:
    """The most weight that each terminal (column) can claim under each root. No root ranks after the terminal."""
    share = share.clip(0, weight)
    as_later_end = (weight - share)[::-1].cumsum(axis=0)[::-1] + share
    return np.asarray(np.triu(as_later_end + share.sum(axis=1), 1))
