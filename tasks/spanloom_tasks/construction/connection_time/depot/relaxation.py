"""The linear relaxation over levels, with its cuts and arcs added as they are needed.

The bound is not the solver's objective. It is computed from the cuts' prices, and holds for any prices at all, so no
tolerance of the solver can carry it past the optimum.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.construction.connection_time.depot.ascent import ascent_cuts
from spanloom_tasks.construction.connection_time.depot.cuts import Cuts, broken_cuts, no_cuts, strongest_cuts
from spanloom_tasks.construction.connection_time.depot.graph import Graph
from spanloom_tasks.core import Deadline, Flags, FloatMatrix, Floats, Ints

FIRST_ARCS = 6
"""How many of the shortest arcs into each node the model starts with."""
IDLE = 6
"""A cut leaves the model after so many solves without a price."""
PATIENCE, LEAST_RISE = 8, 2e-4
"""The relaxation counts as solved once so many solves in a row have raised it by no more than this share."""


class Prices(NamedTuple):
    """No arc is shorter than its head's `entry` plus the `price` of each cut it enters."""

    cuts: Cuts
    price: Floats
    entry: Floats
    """By node. May be negative, since a node is entered only once."""

    def bound(self, weight: Floats) -> float:
        """Each node becomes a job that takes as long as it is charged, and Smith's rule orders these jobs."""
        charge, weighted = self.entry + (self.price[:, None] * self.cuts.share).sum(axis=0), weight > 0
        unweighted = np.minimum(charge[~weighted], 0).sum() * weight.sum()
        return in_order_of_pace(charge[weighted], weight[weighted]) + float(unweighted + self.price @ self.cuts.margin)


def in_order_of_pace(length: Floats, weight: Floats) -> float:
    """The least weighted sum of finishing times of independent jobs."""
    order = np.argsort(length / weight)
    return float((length[order].cumsum() * weight[order]).sum())


class Relaxation:
    """`prices` are the best so far, and `bound` is their value. It starts from a plan, as edges and their heads."""

    def __init__(self, graph: Graph, plan: Ints, nodes: Ints) -> None:
        self.graph = graph
        links, every = graph.links, np.arange(graph.node_count)
        head = np.repeat(every, np.diff(links.first))
        arcs = np.flatnonzero(head != graph.root)
        self._tail, self._head, self._length = links.head[arcs], head[arcs], graph.length[links.edge[arcs]]
        self._weight = graph.weight / graph.weight.sum()
        self._unit = graph.length[plan].mean() or 1.0
        self._cuts, self._idle = no_cuts(graph.node_count), np.zeros(0, np.int64)
        self.prices = self._feasible(np.zeros(0))[0]
        self.bound = self.prices.bound(graph.weight)
        self._objectives: list[float] = []

        # Row j says that the arcs into node j add up to its level. The cuts follow those of `_add_precedences`.
        self._model = Model(presolve="off")
        self._level = self._model.variables(graph.node_count)
        self._model.rows(graph.node_count, (every, self._level, -1), lower=0, upper=0)
        self._add_precedences()
        self._first_cut = self._model.highs.getNumRow()
        self._column = np.full(len(arcs), -1)
        short = arcs - links.first[self._head] < FIRST_ARCS
        self._add_arcs(np.flatnonzero(short | np.isin(links.edge[arcs], plan)))
        level = np.zeros(graph.node_count)
        level[nodes[::-1]] = self._weight[nodes[::-1]].cumsum()
        self._add_cuts(strongest_cuts(ascent_cuts(graph, plan, nodes), self._weight, level))

    def tighten(self, deadline: Deadline) -> bool:
        """Solve once and add what is missing. Returns whether another call may gain anything."""
        try:
            solved = self._model.solve(deadline)
        except RuntimeError:  # numerical trouble, as with lengths many magnitudes apart; the prices so far stand
            return False
        if not solved.finished or solved.values is None:
            return False
        duals = np.array(self._model.highs.getSolution().row_dual) * self._unit
        prices, left = self._feasible(np.maximum(duals[self._first_cut :], 0))
        if (bound := prices.bound(self.graph.weight)) > self.bound:
            self.prices, self.bound = prices, bound
        missing = np.flatnonzero((left < duals[self._head] - 1e-6 * self._unit) & (self._column < 0))
        missing = missing[np.argsort(left[missing] - duals[self._head[missing]], kind="stable")][: len(self._level)]
        arcs = np.flatnonzero(self._column >= 0)
        flow, demands = solved.values[self._column[arcs]], self._demands(solved.values)
        broken = broken_cuts(self.graph.root, self._weight, self._tail[arcs], self._head[arcs], flow, demands)
        self._drop_idle_cuts(duals[self._first_cut :] > 0)
        self._add_arcs(missing)
        self._add_cuts(broken)
        self._objectives.append(solved.objective)
        stalled = len(self._objectives) > PATIENCE and solved.objective < self._objectives[-PATIENCE] * (1 + LEAST_RISE)
        return len(missing) > 0 or (len(broken.margin) > 0 and not stalled)

    def _feasible(self, price: Floats) -> tuple[Prices, Floats]:
        """Complete the cuts' prices with the highest entries that fit. Also returns what the cuts leave of each arc."""
        priced = np.flatnonzero(price)
        cuts, price = self._cuts.take(priced), price[priced]
        inside = sparse.csr_array(cuts.inside.astype(float))
        holding_both = (inside.T @ (cuts.inside * price[:, None]))[self._tail, self._head]
        left = self._length - (inside.T @ price)[self._head] + holding_both
        entry = np.full(self.graph.node_count, np.inf)
        entry[self.graph.root] = 0
        np.minimum.at(entry, self._head, left)
        return Prices(cuts._replace(margin=cuts.margin * self.graph.weight.sum()), price, entry), left

    def _add_precedences(self) -> None:
        """A variable for each two terminals says whether the first is the earlier. Together they fix the levels."""
        terminals = self.graph.terminals
        weight = self._weight[terminals]
        first, second = np.triu_indices(len(terminals), 1)
        self._earlier = self._model.variables(len(first), upper=1)
        own = np.arange(len(terminals)), self._level[terminals], 1
        pairs = (first, self._earlier, -weight[second]), (second, self._earlier, weight[first])
        self._model.rows(len(terminals), own, *pairs, lower=weight.cumsum(), upper=weight.cumsum())

    def _demands(self, values: Floats) -> FloatMatrix:
        """A row for each terminal: all the flow that it can get, and the weight of each terminal before it."""
        terminals = self.graph.terminals
        first, second = (terminals[side] for side in np.triu_indices(len(terminals), 1))
        before = np.zeros((len(self._weight), len(self._weight)))
        before[second, first], before[first, second] = values[self._earlier], 1 - values[self._earlier]
        demands: FloatMatrix = before[terminals] * self._weight
        demands[np.arange(len(terminals)), terminals] = 2
        return demands

    def _add_arcs(self, arcs: Ints) -> None:
        if not len(arcs):
            return
        highs, inside, count = self._model.highs, self._cuts.inside, len(arcs)
        self._column[arcs] = highs.getNumCol() + np.arange(count)
        cut, arc = np.nonzero(inside[:, self._head[arcs]] & ~inside[:, self._tail[arcs]])
        places = np.r_[self._head[arcs], self._first_cut + cut], np.r_[np.arange(count), arc]
        matrix = sparse.csc_array((np.ones(count + len(cut)), places), shape=(highs.getNumRow(), count))
        cost, limits = np.minimum(self._length[arcs] / self._unit, 1e9), (np.zeros(count), np.full(count, np.inf))
        highs.addCols(count, cost, *limits, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def _add_cuts(self, cuts: Cuts) -> None:
        arcs = np.flatnonzero(self._column >= 0)
        cut, arc = np.nonzero(cuts.inside[:, self._head[arcs]] & ~cuts.inside[:, self._tail[arcs]])
        row, node = np.nonzero(cuts.share)
        terms = (cut, self._column[arcs[arc]], 1), (row, self._level[node], -cuts.share[row, node])
        self._model.rows(len(cuts.margin), *terms, lower=cuts.margin)
        self._cuts, self._idle = self._cuts.joined(cuts), np.r_[self._idle, np.zeros(len(cuts.margin), np.int64)]

    def _drop_idle_cuts(self, priced: Flags) -> None:
        self._idle = np.where(priced, 0, self._idle + 1)
        dropped, kept = np.flatnonzero(self._idle > IDLE), np.flatnonzero(self._idle <= IDLE)
        self._model.highs.deleteRows(len(dropped), (self._first_cut + dropped).astype(np.int32))
        self._cuts, self._idle = self._cuts.take(kept), self._idle[kept]
