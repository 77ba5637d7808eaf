"""The paper's auxiliary digraph: a node pays to enter one of its sectors, and goes on free to all that it covers."""

import math

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.core import Context, Infeasible, Ints, shown
from spanloom_tasks.wireless.directional_broadcast.model import Instance

Feeders = Ints
"""The sector from which each node gets the message; -1 for the source."""


class Beams:
    """With n nodes, sector s is vertex n + s, and arc s enters it. The arcs out of sectors follow."""

    def __init__(self, instance: Instance, context: Context) -> None:
        self.node_count, self.source = len(instance.nodes), instance.source
        self.owner, self.power = instance.sectors.node, instance.sectors.power
        sector, node = instance.coverage.sector, instance.coverage.node
        pairs = np.sort((sector * self.node_count + node)[(node != self.source) & (node != self.owner[sector])])
        self.sector, self.covered = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], self.node_count)
        context.check_time()
        self.tail = np.append(self.owner, self.node_count + self.sector)
        self.head = np.append(self.node_count + np.arange(len(self.owner)), self.covered)
        self.length = np.append(self.power, np.zeros(len(self.covered)))
        self.graph = adjacency(self.node_count + len(self.owner), self.tail, self.head, True)
        context.check_time()
        distance, via = shortest_paths(self.graph, self.length, self.source)
        self._distance, self._via = distance[: self.node_count], via[: self.node_count]
        if np.isinf(self._distance).any():
            stranded = shown(instance.nodes.id[self._distance.argmax()])
            raise Infeasible(f"even with every sector on, the message does not reach node {stranded}")

    def shortest_path_tree(self) -> Feeders:
        feeders = np.full(self.node_count, -1)
        feeders[self._via >= 0] = self.tail[self._via[self._via >= 0]] - self.node_count
        return feeders

    def total_power(self, feeders: Feeders) -> float:
        return math.fsum(self.power[np.unique(feeders[feeders >= 0])].tolist())

    def bound(self) -> float:
        """The farthest node's distance; or, if more, what the nodes pay when each sector's power is shared evenly."""
        share = np.full(self.node_count, np.inf)
        share[self.source] = 0
        np.minimum.at(share, self.covered, self.power[self.sector] / np.bincount(self.sector)[self.sector])
        return max(float(self._distance.max()), math.fsum(share.tolist()))
