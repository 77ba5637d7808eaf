"""The exact method for few pairs on a network of any size.

Fix the order in which the pairs get connected. An edge is then built for the first pair that it separates, and costs
its length times the weight that is waiting at that stage; so Dreyfus and Wagner's recursion finds the best forest.
The paper lists all forests instead, of which there are O(n^(2r - 2)) for r pairs.

Few orders need trying. No stage is reached before its lightest Steiner forest could be built, which bounds each order
from below, and they are tried by rising bound.
"""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.steiner import SteinerProblem, subset_costs, table_bytes, table_work, tree_edges
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof.findings import Findings, Proceed, demand_matrix, node_demand
from spanloom_tasks.core import FloatMatrix, Floats, Ints

Stage = frozenset[int]
"""The groups of two or more terminals that are connected, each as a bit mask."""

STAGES_PER_SLICE = 50
BYTES_PER_STAGE = 3000
STEPS_PER_STAGE = 50_000
TIE = 1 - 1e-12


class _Stopped(Exception):
    pass


def few_pairs_size(network: Network) -> tuple[float, float]:
    """The bytes that the method needs, and its steps (each about a nanosecond) for one order."""
    terminals = min(100, int(np.count_nonzero(node_demand(network))))
    pairs = len(network.pair_u) or math.comb(terminals, 2)
    stages = float(min(2 ** min(pairs, 100), _partition_count(terminals)))
    memory = table_bytes(network.node_count, terminals) + BYTES_PER_STAGE * stages
    return memory, table_work(network.node_count, len(network.u), terminals) + STEPS_PER_STAGE * stages


def few_pairs(network: Network, proceed: Proceed) -> Findings:
    """O(3^t n + 2^t m log m) for t terminals, times at most r! orders. Cut short, it gives the best order tried."""
    terminals = np.flatnonzero(node_demand(network))
    graph = adjacency(network.node_count, network.u, network.v, False)
    problem = SteinerProblem(graph, network.length, terminals, np.ones(1 << (len(terminals) - 1)))
    plan, least, bound = None, math.inf, 0.0
    try:
        stages = _Stages(demand_matrix(network, terminals), _tree_lengths(problem, proceed), proceed)
        for bound, order in stages.orders():
            if plan is not None and bound >= least * TIE:
                break
            problem = problem._replace(multiplier=stages.multiplier(order))
            costs = _costs(problem, proceed)
            if plan is None or costs[-1, terminals[-1]] < least:
                edges, subsets = tree_edges(problem, costs)
                plan, least = edges[np.argsort(-problem.multiplier[subsets], kind="stable")], costs[-1, terminals[-1]]
    except _Stopped:
        return Findings(plan, min(bound, least))
    return Findings(plan, least)


def _costs(problem: SteinerProblem, proceed: Proceed) -> FloatMatrix:
    costs = subset_costs(problem, proceed)
    if costs is None:
        raise _Stopped
    return costs


def _tree_lengths(problem: SteinerProblem, proceed: Proceed) -> Floats:
    """The length of a Steiner tree on every set of terminals."""
    costs = _costs(problem, proceed)
    return np.concatenate([[0.0], *(costs[: 1 << index, node] for index, node in enumerate(problem.terminals))])


def _partition_count(items: int) -> int:
    row = [1]
    for _ in range(items):
        row = list(itertools.accumulate(row, initial=row[-1]))
    return row[0]


class _Stages:
    """The stages between no pair connected and all, and lower bounds on what it costs to pass through them."""

    def __init__(self, weights: FloatMatrix, tree_length: Floats, proceed: Proceed) -> None:
        self._pairs = [(1 << a | 1 << b, float(weights[a, b])) for a, b in np.argwhere(np.triu(weights)).tolist()]
        self._tree_length, self._proceed, self._calls = tree_length, proceed, itertools.count()
        self._forest: dict[Stage, float] = {frozenset(): 0.0}
        self._rest: dict[Stage, float] = {}

    def orders(self) -> Iterator[tuple[float, tuple[Stage, ...]]]:
        """Every way through the stages, by rising bound."""
        start: Stage = frozenset()
        ticket = itertools.count(0, -1)  # the newest first among ties, to reach the end soon
        queue: list[tuple[float, int, float, tuple[Stage, ...]]] = [(0.0, next(ticket), 0.0, (start,))]
        while queue:
            bound, _, spent, order = heapq.heappop(queue)
            if not (steps := self._steps(order[-1])):
                yield bound, order
            for after, price in steps.items():
                entry = spent + price + self._least_rest(after), next(ticket), spent + price, (*order, after)
                heapq.heappush(queue, entry)

    def multiplier(self, order: tuple[Stage, ...]) -> Floats:
        """For each subset, the weight that waits while the first group that it splits is being joined."""
        subsets: Ints = np.arange(len(self._tree_length) // 2)
        multiplier = np.zeros(len(subsets))
        for before, after in reversed(list(itertools.pairwise(order))):
            (group,) = after - before
            split = (subsets & group != 0) & (subsets & group != group)
            multiplier[split] = sum(weight for _, weight in self._waiting(before))
        return multiplier

    def _waiting(self, stage: Stage) -> list[tuple[int, float]]:
        return [(ends, weight) for ends, weight in self._pairs if not any(ends & group == ends for group in stage)]

    def _steps(self, stage: Stage) -> dict[Stage, float]:
        """The stages that can come next, and the least that the pairs connected there can cost."""
        if next(self._calls) % STAGES_PER_SLICE == 0 and not self._proceed():
            raise _Stopped
        steps: dict[Stage, float] = {}
        for ends, weight in self._waiting(stage):
            merged = [group for group in stage if group & ends]
            after = stage.difference(merged) | {ends | sum(merged)}
            steps[after] = steps.get(after, 0.0) + weight * self._forest_length(after)
        return steps

    def _least_rest(self, stage: Stage) -> float:
        if stage not in self._rest:
            costs = (price + self._least_rest(after) for after, price in self._steps(stage).items())
            self._rest[stage] = min(costs, default=0.0)
        return self._rest[stage]

    def _forest_length(self, stage: Stage) -> float:
        """The lightest forest that connects each group. Groups may share a tree."""
        if stage not in self._forest:
            first, *others = sorted(stage)
            choices = (chosen for size in range(len(others) + 1) for chosen in itertools.combinations(others, size))
            self._forest[stage] = min(
                float(self._tree_length[first + sum(chosen)]) + self._forest_length(frozenset(others) - set(chosen))
                for chosen in choices
            )
        return self._forest[stage]
