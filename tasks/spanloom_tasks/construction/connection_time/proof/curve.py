"""The least time that it takes to get the waiting weight down to each level. The objective is its integral.

If every forest has length + r x waiting >= c, then level w is not reached before c - r w. To find such lines, rank the
terminals by demand and direct each tree towards its first terminal, its root. Share each pair's *reward* r x weight
between its ends, and each arc's length among the terminals. A terminal then earns, at best, its shares under some root
less its prices on the way there, and no forest earns more than all terminals together.
"""

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof.findings import node_demand

WAITING = (np.arange(2000) + 0.5) / 2000
"""The levels at which the time is kept. It is convex, so their mean is below its integral."""

ROUNDING = 1e-9
"""Allows for errors in sums over a million pairs."""


class Curve:
    """Nodes are numbered by rank. Lengths are in units of the mean edge, and weights are parts of the whole."""

    def __init__(self, network: Network, rough_bound: float) -> None:
        demand = node_demand(network)
        ranking = np.argsort(-demand, kind="stable")
        self.network, self.rank, self.terminals = network, np.argsort(ranking), ranking[: np.count_nonzero(demand)]
        self.unit, self.total = network.length.mean(), demand.sum() / 2
        self.demand, self.length = demand[self.terminals] / self.total, np.tile(network.length / self.unit, 2)
        self.tail, self.head = self.rank[np.r_[network.u, network.v]], self.rank[np.r_[network.v, network.u]]
        self.graph = adjacency(network.node_count, self.tail, self.head, True)
        self.cells = len(self.length) * len(self.terminals)
        """How many prices there are: one for each arc and terminal."""
        self.usual_reward = float(4 * rough_bound / self.unit / self.total)
        """A guess at the reward for which most of the weight is worth connecting."""
        self._time = np.zeros(len(WAITING))

    def add_line(self, reward: float, earned: float) -> None:
        """At this reward, no forest's connected weight exceeds its length by more than `earned`."""
        np.maximum(self._time, reward * (1 - ROUNDING - WAITING) - earned, out=self._time)

    def bound(self) -> float:
        """The integral, and half an edge more at each level: weight is connected only when an edge is finished.

        That adds least if the shortest edges come first.
        """
        shortest = np.sort(self.length[: len(self.length) // 2])
        in_progress = np.r_[0, shortest][np.searchsorted(np.r_[0, shortest.cumsum()[:-1]], self._time[1:])]
        return float(self.unit * self.total * (self._time.sum() + in_progress.sum() / 2) / len(WAITING))
