"""The rooted circulation program, and the tours that come from its solutions."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

from spanloom_tasks.algorithms.amounts import solver_unit
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.rooted_cuts import RootedCuts
from spanloom_tasks.algorithms.union_find import acyclic
from spanloom_tasks.core import Context, Floats, Ints
from spanloom_tasks.design.tour_cover.district import District

HALF = 0.5 - 1e-6
BYTES_PER_ARC = 10_000

LEAN_SEARCH = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""These trees are small, and HiGHS would spend more on avoiding them than on searching them."""


class Circulation:
    """The cheapest circulation that sends at least 1 into every node set with a whole arc and without the root."""

    def __init__(self, district: District, upper_bound: float, context: Context) -> None:
        context.require_memory(24 * len(district) ** 2 + BYTES_PER_ARC * len(district.cost), "use auto")
        self._district, self._unit = district, solver_unit(upper_bound)
        useful = district.cost <= upper_bound
        self._tail, self._head = district.tail[useful], district.head[useful]
        self._model = Model(mip_abs_gap=0.0, **LEAN_SEARCH)
        self._arcs = self._model.variables(len(self._tail), district.cost[useful] / self._unit, upper=len(district))
        self._model.rows(len(district), (self._tail, self._arcs, 1), (self._head, self._arcs, -1), lower=0, upper=0)
        targets = [np.unique(need) for need in district.needs.T]
        self._cuts = RootedCuts(self._model, len(district), (self._tail, self._head), district.root, targets, 1)

    @property
    def bound(self) -> float:
        return self._cuts.bound * self._unit

    def rounded_tour(self, context: Context) -> list[int] | None:
        """A tour of the nodes that carry half a unit in the linear optimum. None if the rounds end first."""
        for flow, final in self._cuts.points(context):
            if final:
                return self._cover_tour(self._busy(flow))
        return None

    def whole_tours(self, context: Context) -> Iterator[list[int]]:
        """A tour for each whole circulation on the way to the optimum, which comes last."""
        self._model.make_integer(self._arcs)
        self._add_visits()
        for values, final in self._cuts.points(context):
            flow = values[self._arcs]
            passes = np.rint(flow).astype(np.int64)
            if final:
                yield _euler_tour(self._tail.repeat(passes), self._head.repeat(passes), self._district.root)
            else:
                yield self._cover_tour(self._busy(flow))

    def _add_visits(self) -> None:
        """A binary for each node. The cuts imply these rows, but HiGHS branches far better on nodes than on arcs."""
        model, count, needs = self._model, len(self._district), self._district.needs
        visits = model.variables(count, upper=1, integer=True)
        model.rows(count, (self._tail, self._arcs, 1), (np.arange(count), visits, -1), lower=0)
        model.rows(needs.shape[1], (np.arange(needs.shape[1]), visits[needs], 1), lower=1 + (needs[0] == needs[1]))

    def _busy(self, flow: Floats) -> Ints:
        busy = np.bincount(self._tail, flow, len(self._district)) >= HALF
        busy[self._district.root] = True
        first, second = self._district.needs
        busy[first[~busy[first] & ~busy[second]]] = True  # only before all cuts are in
        return np.flatnonzero(busy)

    def _cover_tour(self, stops: Ints) -> list[int]:
        """The repeated cycle covers of Frieze, Galbiati and Maffioli. Each at least halves the stops."""
        tails, heads = [stops[:0]], [stops[:0]]
        while len(stops) > 1:
            distance = np.array([self._district.distances(stop)[stops] for stop in stops])
            np.fill_diagonal(distance, np.inf)
            each, following = linear_sum_assignment(distance)
            tails.append(stops)
            heads.append(stops[following])
            stops = stops[~acyclic(len(stops), each.astype(np.int64), following.astype(np.int64))]
        return _euler_tour(np.concatenate(tails), np.concatenate(heads), self._district.root)


def _euler_tour(tail: Ints, head: Ints, root: int) -> list[int]:
    """The nodes of the root's component, in the order in which a circuit of its arcs first meets them."""
    graph = nx.MultiDiGraph(zip(tail.tolist(), head.tolist(), strict=True))
    graph.add_node(root)
    graph.remove_nodes_from(set(graph) - nx.descendants(graph, root) - {root})
    return list(dict.fromkeys([root, *(node for node, _ in nx.eulerian_circuit(graph, root))]))
