"""Lines for the curve from the relaxation in `flows`: the closest, where the network is small enough for the time.

The reward is steered so that the lines touch the curve at levels spread over the whole range.
"""

import math

import numpy as np

from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.construction.connection_time.proof.curve import Curve
from spanloom_tasks.construction.connection_time.proof.findings import demand_matrix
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


def within_reach(curve: Curve, deadline: Deadline) -> bool:
    """Whether there is time for the flows to settle roughly, which takes longer the more nodes they must cross."""
    bursts = max(BURSTS_PER_LEVEL, len(curve.rank) / 2)
    return curve.cells <= MOST_CELLS and bursts * BURST_SECONDS_PER_CELL * curve.cells < deadline.remaining


def add_flow_lines(curve: Curve, deadline: Deadline) -> None:
    """Sweep up and down the levels, ever more slowly, until the deadline or until that adds little."""
    sweeper, bursts, rising, before = _Sweeper(curve), FIRST_BURSTS, True, 0.0
    seconds = bursts * BURST_SECONDS_PER_CELL * curve.cells
    while True:
        started, left = clock.now(), deadline.remaining
        last = left < 3 * seconds
        sweeper.sweep(int(bursts * left / seconds) if last else bursts, rising, deadline)
        bound = curve.bound()
        if last or deadline.passed or bound - before <= SETTLED * bound or bursts >= MOST_BURSTS:
            return
        seconds = 3 * max(seconds / 9, clock.now() - started)
        bursts, rising, before = 3 * bursts, not rising, bound


class _Sweeper:
    def __init__(self, curve: Curve) -> None:
        self._curve, self._weight = curve, np.triu(demand_matrix(curve.network, curve.terminals)) / curve.total
        numbers = curve.length, self._weight, curve.demand, 1 / (2 * np.bincount(curve.tail) + 1)
        self._relaxation = Relaxation(curve.tail, curve.head, *(array.astype(np.float32) for array in numbers))
        self._reward = _in_range(1.25 * curve.usual_reward)
        self._point, self._scratch = first_point(self._relaxation, self._reward)
        self._pricing_seconds = 8 * BURST_SECONDS_PER_CELL * curve.cells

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
            prize = _prizes(self._weight, np.nan_to_num(share / reward))
            for scaled in reward * RESCALINGS:
                self._curve.add_line(scaled, (scaled * prize - distance).max(axis=0).sum())
            self._pricing_seconds = 1.2 * (clock.now() - started)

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
        price *= self._curve.length / price.sum(axis=0)
        distance = np.empty((count, count))
        for terminal in range(count):
            if deadline.passed:
                return None
            distance[:, terminal] = shortest_paths(self._curve.graph, price[terminal], terminal)[0][:count]
        return distance


def _in_range(reward: float) -> float:
    """Within what single precision can hold beside lengths near 1."""
    return float(min(1e9, max(1e-6, reward)))


def _prizes(weight: FloatMatrix, share: FloatMatrix) -> FloatMatrix:
    """The most weight that each terminal (column) can claim under each root. No root ranks after the terminal."""
    share = share.clip(0, weight)
    as_later_end = (weight - share)[::-1].cumsum(axis=0)[::-1] + share
    return np.asarray(np.triu(as_later_end + share.sum(axis=1), 1))
