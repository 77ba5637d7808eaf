"""Harary graphs, cut by evenly spaced runs of nodes that are just too long for a ring edge to pass."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.core import Context, Ints
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs.integrity.removal import Removal


class Ring(NamedTuple):
    size: int
    connectivity: int

    @property
    def reach(self) -> int:
        return self.connectivity // 2

    @property
    def half(self) -> int:
        return (self.size + 1) // 2

    def edges(self) -> tuple[Ints, Ints]:
        node, step = np.divmod(np.arange(self.size * self.reach), self.reach)
        across = np.arange(self.half if self.connectivity % 2 else 0)
        return np.append(node, across), np.append(node + step + 1, across + self.half) % self.size

    def best_runs(self, context: Context) -> tuple[Removal, int]:
        """The best evenly spaced runs, and the integrity of the ring without its chords, which is a bound."""
        runs = np.arange(2, min(self.size // (self.reach + 1), int(4 * math.sqrt(self.size))) + 1)
        without_chords = (runs - 1) * self.reach - (-self.size // runs)
        # The chords from the longest arc between runs end on about as many other nodes, less two runs at most.
        at_least = without_chords + self.connectivity % 2 * (self.size // runs - 3 * self.reach - 2).clip(0)
        best, best_count, largest = self.size, 0, self.size
        for index in np.argsort(at_least, kind="stable").tolist():
            count, value = int(runs[index]), int(at_least[index])
            if value >= best or (self.connectivity % 2 and not context.next_round()):
                break
            if self.connectivity % 2:
                value = count * self.reach + self._largest_with_chords(count)
            if value < best:
                best, best_count, largest = value, count, value - count * self.reach
        nodes = (self._starts(best_count)[:, None] + np.arange(self.reach if best_count else 0)).ravel()
        return Removal(nodes, largest), int(without_chords.min(initial=self.size))

    def _starts(self, count: int) -> Ints:
        return np.arange(count) * self.size // max(count, 1)

    def _largest_with_chords(self, count: int) -> int:
        """Neighbouring chords join the same two arcs unless a run begins or ends there, so a few stand for all."""
        starts = self._starts(count)
        borders = np.append(starts, starts + self.reach)
        near = np.append(borders, (borders - self.half) % self.size)
        near = near[near < self.half]
        ends = np.array([near, (near + self.half) % self.size])
        arcs = np.searchsorted(starts, ends, side="right") - 1
        u, v = arcs[:, (ends >= starts[arcs] + self.reach).all(axis=0)]
        component = connected_components(adjacency_matrix(count, u, v))[1]
        return int(np.bincount(component, np.diff(starts, append=self.size) - self.reach).max())
