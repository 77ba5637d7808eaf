"""The linear relaxation, over only those stages that have turned out to matter.

Each such stage has a forest of its own, directed as in `groups`, that joins its groups in time, and each forest lies
within the next. A group may share a tree with a better-ranked one, so it draws its flow from a mix of roots (Schmidt,
Zey and Margot, "Stronger MIP formulations for the Steiner forest problem").
"""

import itertools
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.construction.lateness.cuts import short_sets
from spanloom_tasks.construction.lateness.groups import Groups, groups_at
from spanloom_tasks.construction.lateness.network import Network
from spanloom_tasks.core import Deadline, Floats, IntMatrix, Ints

WHOLE = 1e-6
ROOT_WEIGHT = 30
"""As how many typical edges the root of a group counts in branching."""
PATIENCE = 4
"""A cut is dropped after it was slack at this many calls of `drop_idle_cuts` in a row."""


class Layer(NamedTuple):
    """One stage's variables."""

    groups: Groups
    edges: Ints
    arcs: Ints
    shares: IntMatrix
    """By group and root; used on and below the diagonal."""


class Relaxation:
    """Its objective is the lateness less `origin`, in `unit`s, which keeps the numbers in the model moderate."""

    def __init__(self, network: Network, origin: float, unit: float) -> None:
        self.network, self.origin, self.unit = network, origin, unit
        self.model = Model(presolve="off", primal_feasibility_tolerance=1e-8, dual_feasibility_tolerance=1e-9)
        self.layers: dict[int, Layer] = {}
        self._lateness = self.model.variables(1, cost=1, lower=-np.inf)
        ends = np.column_stack([network.u, network.v])
        self._tail, self._head = ends.ravel(), ends[:, ::-1].ravel()
        self._idle = np.empty(0)
        """For each row, how long it has been slack; minus infinity if it is no cut."""

    def add_stage(self, stage: int) -> None:
        model, network, groups = self.model, self.network, groups_at(self.network, stage)
        count, rows = len(network.u), np.arange(len(network.u))
        time = self.origin + network.due[stage]
        fits = network.length <= time  # a longer edge is in no plan as good as the first
        edges, arcs = model.variables(count, upper=1), model.variables(2 * count, upper=fits.repeat(2))
        shares = np.zeros((len(groups.roots),) * 2, np.int64)
        group, root = np.tril_indices(len(shares))
        shares[group, root] = model.variables(len(group), upper=1)
        layer = self.layers[stage] = Layer(groups, edges, arcs, shares)
        model.rows(1, (0, edges, network.length * fits / self.unit), (0, self._lateness, -1), upper=time / self.unit)
        model.rows(count, (rows, edges, -1), (rows.repeat(2), arcs, 1), lower=0, upper=0)
        model.rows(len(shares), (group, shares[group, root], 1), lower=1, upper=1)
        group, root = np.tril_indices(len(shares), -1)
        each = np.arange(len(group))
        model.rows(len(each), (each, shares[group, root], 1), (each, shares[root, root], -1), upper=0)
        self._add_degree_rows(layer)
        stages = sorted(self.layers)
        for early, late in itertools.pairwise(stages):
            if stage in (early, late):
                model.rows(count, (rows, self.layers[early].edges, 1), (rows, self.layers[late].edges, -1), upper=0)
        self._note_rows(-np.inf)

    def add_cuts(self, values: Floats, deadline: Deadline) -> bool:
        """Add cuts that the point breaks, and say whether there were or may be any."""
        for layer in self.layers.values():
            shares = np.tril(values[layer.shares])
            sets, group = short_sets(self.network, layer.groups, values[layer.arcs], shares, deadline)
            if deadline.passed:
                return True
            row, arc = np.nonzero(sets[:, self._head] & ~sets[:, self._tail])
            within, root = np.nonzero(sets[:, layer.groups.roots] & (np.arange(len(layer.shares)) <= group[:, None]))
            terms = (row, layer.arcs[arc], 1), (within, layer.shares[group[within], root], 1)
            if len(sets):
                self.model.rows(len(sets), *terms, lower=1)
        return self._note_rows(0) > 0

    def drop_idle_cuts(self) -> None:
        """Call this on a solved model."""
        slack = np.array(self.model.highs.getSolution().row_value) > 1.01
        self._idle = np.where(slack, self._idle + 1, np.minimum(self._idle, 0))
        idle = np.flatnonzero(self._idle >= PATIENCE)
        self.model.highs.deleteRows(len(idle), idle.astype(np.int32))
        self._idle = np.delete(self._idle, idle)

    def most_doubtful(self, values: Floats) -> int | None:
        """The variable to branch on, or None if all are whole.

        Whether a group has a tree of its own matters far more than any edge, and a stage with no time to spare more
        than one with some.
        """
        weights = []
        for stage, layer in self.layers.items():
            late = (self.network.length * values[layer.edges]).sum() - self.network.due[stage]
            urgency = 1 / (0.1 + abs(values[self._lateness[0]] - (late - self.origin) / self.unit))
            roots = ROOT_WEIGHT * np.sqrt(np.bincount(layer.groups.rank + 1)[1:])
            weights += [urgency * self.network.length / self.unit, urgency * roots]
        choices = self._choices()
        doubt = np.minimum(values[choices], 1 - values[choices])
        score = np.where(doubt > WHOLE, doubt * np.concatenate(weights), -1)
        return int(choices[score.argmax()]) if doubt.max() > WHOLE else None

    def restrict(self, fixed: dict[int, int]) -> None:
        """Fix these variables of choice, and free all others."""
        choices = self._choices()
        lower, upper = np.zeros(choices[-1] + 1), np.ones(choices[-1] + 1)
        lower[list(fixed)] = upper[list(fixed)] = list(fixed.values())
        self.model.highs.changeColsBounds(len(choices), choices.astype(np.int32), lower[choices], upper[choices])

    def _choices(self) -> Ints:
        return np.concatenate([np.append(layer.edges, layer.shares.diagonal()) for layer in self.layers.values()])

    def _add_degree_rows(self, layer: Layer) -> None:
        """One arc enters each node in use, unless it is a tree's root. A node outside the groups is no leaf."""
        model, count, head, tail = self.model, self.network.node_count, self._head, self._tail
        needed = layer.groups.rank >= 0
        used, nodes = model.variables(count, lower=needed, upper=1), np.arange(count)
        roots = (layer.groups.roots, layer.shares.diagonal(), 1)
        model.rows(count, (head, layer.arcs, 1), roots, (nodes, used, -1), lower=0, upper=0)
        model.rows(count, (tail, layer.arcs, 1), (nodes, used, -1), lower=np.where(needed, -1, 0))
        leaving = np.flatnonzero(~needed[tail])
        each = np.arange(len(leaving))
        model.rows(len(each), (each, layer.edges[leaving // 2], 1), (each, used[tail[leaving]], -1), upper=0)

    def _note_rows(self, idle: float) -> int:
        added: int = self.model.highs.getNumRow() - len(self._idle)
        self._idle = np.append(self._idle, np.full(added, idle))
        return added
