"""What a planner might do without Spanloom: build the shortest edge first, or hand the problem to CP-SAT."""

from collections import defaultdict
from typing import Any

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model

from spanloom_tasks.construction.connection_time.checker import check
from spanloom_tasks.construction.connection_time.greedy import greedy_plan
from spanloom_tasks.construction.connection_time.model import Instance
from spanloom_tasks.construction.connection_time.network import Network, network_of, solution_of
from spanloom_tasks.core import Context, Ints, Sense
from spanloom_tasks.core.parsing import parse

MOST_ARCS = 100_000
"""A larger model takes longer to write down and presolve than any time limit here."""
RESOLUTION = 10_000
"""The whole numbers to which CP-SAT's longest edge and heaviest pair are scaled."""


def shortest_edge_first(data: dict[str, Any]) -> float:
    """The checked cost of Kruskal's order, without the edges that serve no pair."""
    instance = parse(Instance, data)
    network = network_of(instance)
    return check(instance, solution_of(instance, network, np.argsort(network.length, kind="stable")))


def cp_sat(data: dict[str, Any], seconds: float) -> float | None:
    """The checked cost of CP-SAT's best plan on one core; None if it has none, or the model is too large.

    It gets the reduced network, the greedy plan as a complete hint, and distances as bounds. Writing the model is free.
    """
    instance = parse(Instance, data)
    network = network_of(instance)
    if 2 * len(network.u) * len(set(network.pair_u.tolist())) > MOST_ARCS:
        return None
    model = _Model(network, greedy_plan(network, Context(Sense.MINIMIZE)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    if solver.solve(model.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    order = np.argsort([solver.value(finish) for finish in model.finish], kind="stable")
    return check(instance, solution_of(instance, network, order))


class _Model:
    """Edges are intervals that may not overlap. From each origin a tree of arcs says when each node is reached."""

    def __init__(self, network: Network, plan: Ints) -> None:
        self.model, self.graph = cp_model.CpModel(), nx.Graph()
        length = np.ceil(network.length * RESOLUTION / network.length.max()).astype(int)
        order = np.concatenate([plan, np.setdiff1d(np.arange(len(length)), plan)])
        self.hinted, self.horizon = np.empty_like(length), int(length.sum())
        self.hinted[order] = length[order].cumsum()
        self.finish = [self._number(low, self.horizon, hint) for low, hint in zip(length, self.hinted, strict=True)]
        spans = zip(self.finish, length.tolist(), strict=True)
        self.model.add_no_overlap([self.model.new_fixed_size_interval_var(end - size, size, "") for end, size in spans])
        for edge, (a, b) in enumerate(zip(network.u.tolist(), network.v.tolist(), strict=True)):
            self.graph.add_edge(a, b, edge=edge, weight=int(length[edge]), hinted=int(self.hinted[edge]))
        self.tree = nx.minimum_spanning_tree(self.graph, "hinted")
        demand: dict[int, dict[int, int]] = defaultdict(dict)
        weight = np.ceil(network.pair_weight * RESOLUTION / network.pair_weight.max()).astype(int)
        for a, b, value in zip(network.pair_u.tolist(), network.pair_v.tolist(), weight.tolist(), strict=True):
            demand[a][b] = value
        reached = {origin: self._reach(origin) for origin in demand}
        self.model.minimize(sum(value * reached[a][b] for a in demand for b, value in demand[a].items()))

    def _number(self, low: int, high: int, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(int(low), int(high), "")
        self.model.add_hint(variable, int(hint))
        return variable

    def _reach(self, origin: int) -> dict[int, cp_model.IntVar]:
        distance = nx.single_source_dijkstra_path_length(self.graph, origin)
        time, depth = {origin: self._number(0, 0, 0)}, {origin: self._number(0, 0, 0)}
        hints, parent = {origin: (0, 0)}, {}
        for a, b in nx.bfs_edges(self.tree, origin):
            parent[b], hints[b] = a, (max(hints[a][0], self.tree[a][b]["hinted"]), hints[a][1] + 1)
            time[b] = self._number(distance[b], self.horizon, hints[b][0])
            depth[b] = self._number(1, len(distance), hints[b][1])
        for node in parent:
            arcs = {other: self._number(0, 1, other == parent[node]) for other in self.graph[node]}
            self.model.add_exactly_one(arcs.values())
            for other, arc in arcs.items():
                self.model.add(time[node] >= self.finish[self.graph[node][other]["edge"]]).only_enforce_if(arc)
                self.model.add(time[node] >= time[other]).only_enforce_if(arc)
                self.model.add(depth[node] > depth[other]).only_enforce_if(arc)
        return time
