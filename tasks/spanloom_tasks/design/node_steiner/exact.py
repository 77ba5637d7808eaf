"""Lightest trees and forests: by subsets for few terminals, and by directed cuts for many."""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms import steiner
from spanloom_tasks.algorithms.amounts import solver_unit
from spanloom_tasks.algorithms.bit_sets import members
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.partitions import cheapest_parts, partition_costs
from spanloom_tasks.algorithms.rooted_cuts import RootedCuts
from spanloom_tasks.core import Context, Flags, Ints
from spanloom_tasks.design.node_steiner.graph import Gaps, Graph

BYTES_PER_EDGE = 20_000
NESTING = 10


def lightest_tree(graph: Graph, terminals: Ints, context: Context) -> Flags | None:
    """Nodes of least weight that join the terminals, or None if the rounds end first."""
    chosen: Flags = graph.weight == 0
    if len(terminals) > 1:
        problem = _subset_problem(graph, terminals, context)
        if (costs := steiner.subset_costs(problem, context.next_round)) is None:
            return None
        chosen[steiner.tree_edges(problem, costs, by_node=True)[0]] = True
    return chosen


def lightest_forest(graph: Graph, terminals: Ints, group: Ints, context: Context) -> Flags | None:
    """Nodes of least weight that join the terminals within each group. Groups may share a tree."""
    labels = np.unique(group)
    if len(labels) <= 1:
        return lightest_tree(graph, terminals, context)
    problem = _subset_problem(graph, np.append(terminals, terminals[0]), context)
    if (costs := steiner.subset_costs(problem, context.next_round)) is None:
        return None
    unions = np.zeros(1, np.int64)
    for label in labels:
        unions = np.append(unions, unions | (1 << np.flatnonzero(group == label)).sum())
    price = costs[unions, terminals[np.bitwise_count((unions & -unions) - 1)]]
    if (totals := partition_costs(price, context.next_round)) is None:
        return None
    chosen: Flags = graph.weight == 0
    for part in cheapest_parts(price, totals, len(price) - 1):
        subset = int(unions[part])
        rooted = problem._replace(terminals=np.append(terminals, terminals[next(members(subset))]))
        chosen[steiner.tree_edges(rooted, costs[: subset + 1], by_node=True)[0]] = True
    return chosen


def _subset_problem(graph: Graph, terminals: Ints, context: Context) -> steiner.SteinerProblem:
    context.require_memory(steiner.table_bytes(len(graph.weight), len(terminals)), "use auto")
    return steiner.SteinerProblem(graph.slots, graph.weight, terminals, np.ones(2 ** (len(terminals) - 1)))


class CutProgram:
    """Directs the tree away from one terminal: a chosen node has one arc in, and an arc enters every cut."""

    def __init__(self, graph: Graph, terminals: Ints, upper_bound: float, context: Context) -> None:
        context.require_memory(BYTES_PER_EDGE * len(graph.u), "use auto")
        self._graph, self._terminals, self._unit = graph, terminals, solver_unit(upper_bound)
        count, root, useful = len(graph.weight), int(terminals[0]), graph.weight <= upper_bound
        tail, head = np.divmod(np.unique(graph.slots.edge * count + graph.slots.head), count)
        kept = (head != root) & useful[tail] & useful[head]
        tail, head = tail[kept], head[kept]
        self._model = model = Model(mip_abs_gap=0.0)
        arcs, needed = model.variables(len(tail), upper=1), np.isin(np.arange(count), terminals)
        self._nodes = model.variables(count, graph.weight * useful / self._unit, lower=needed, upper=useful)
        others, relays = np.flatnonzero(np.arange(count) != root), np.flatnonzero(~needed)
        model.rows(count, (head, arcs, 1), (others, self._nodes[others], -1), lower=0, upper=0)
        model.rows(count, (tail, arcs, 1), (relays, self._nodes[relays], -1), lower=0)
        model.rows(len(arcs), (arcs, arcs, 1), (arcs, self._nodes[tail], -1), upper=0)
        self._variables = np.append(arcs, self._nodes)
        self._cuts = RootedCuts(model, count, (tail, head), root, list(terminals[1:, None]), NESTING)

    @property
    def bound(self) -> float:
        return self._cuts.bound * self._unit

    def trees(self, context: Context, *, branch: bool) -> Iterator[Flags]:
        """For each solution, a tree that favours the nodes that it uses. With `branch`, the last one is optimal."""
        yield from self._guided_trees(context)
        if branch:
            self._model.make_integer(self._variables)
            yield from self._guided_trees(context)

    def _guided_trees(self, context: Context) -> Iterator[Flags]:
        for values, _ in self._cuts.points(context):
            rest = (1 - values[self._nodes]).round(6).clip(0, 1)
            yield Gaps.between(self._graph._replace(weight=self._graph.weight * rest), self._terminals).nodes()
