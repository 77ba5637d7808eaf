"""The methods. Each starts from the greedy set, and the exact ones then settle one strong component at a time."""

import contextlib
from collections.abc import Callable

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, Invalid, NoOptions, OutOfTime
from spanloom_tasks.graphs.forcing_number.building import Builder
from spanloom_tasks.graphs.forcing_number.cycles import Cycles
from spanloom_tasks.graphs.forcing_number.leaders import Leaders
from spanloom_tasks.graphs.forcing_number.model import Instance, Solution
from spanloom_tasks.graphs.forcing_number.pairs import Pairs, matched_pairs

AUTO_LEADER_NODES = 64
AUTO_CYCLE_NODES = 300
MOST_LEADER_NODES = 400
MOST_CYCLE_NODES = 2000
MOST_BUILT_NODES = 100_000
MOST_ATTEMPTS = 16
RETRY_ROUNDS = 500
"""After so many rounds of the run, a component gets only one attempt at building."""


class Plan:
    """The best matching and forcing set so far, as flags on the edges, and a bound for each strong component."""

    def __init__(self, instance: Instance, context: Context) -> None:
        self._context, self.is_given = context, instance.matching is not None
        self.all_pairs = matched_pairs(instance)
        context.check_time()
        self._component = self.all_pairs.components("strong")
        self._pairs = pairs = self.all_pairs.within(self._component)
        self._node_counts, cycles = 2 * np.bincount(self._component), Cycles(pairs)
        cover = cycles.minimal_cover(np.arange(len(pairs.row)), context) & (self._node_counts[self._component] > 2)
        self._matched, self._forcing = np.zeros((2, len(instance.edges)), np.bool_)
        self._matched[pairs.row], self._forcing[pairs.row] = True, cover
        self._sizes = np.bincount(self._component[cover], minlength=len(self._node_counts))
        # The first black node to be forced has lost all its other neighbours, and so has the first white one.
        self._bounds = np.maximum(self._least_degree(pairs.tail), self._least_degree(pairs.head))
        if self.is_given:
            packed = np.bincount(self._component[cycles.packing(context)], minlength=len(self._node_counts))
            self._bounds = np.maximum(self._bounds, packed)

    @property
    def largest_open(self) -> int:
        """The most nodes in a component that is not settled."""
        return int(self._node_counts[self._sizes > self._bounds].max(initial=0))

    def settle(self, solve: Callable[[int, Pairs], None], most_nodes: int) -> None:
        """Solve the open components of up to so many nodes, smallest first, until the rounds run out."""
        wanted = np.flatnonzero((self._sizes > self._bounds) & (self._node_counts <= most_nodes))
        wanted = wanted[np.argsort(self._node_counts[wanted], kind="stable")]
        with contextlib.suppress(OutOfTime):
            for label, pairs in self._pairs.split(self._component, wanted):
                if not self._context.next_round():
                    return
                solve(label, pairs)

    def by_cycles(self, label: int, pairs: Pairs) -> None:
        self._forcing[pairs.row], bound = Cycles(pairs).least_cover(self._forcing[pairs.row], self._context)
        self._bounds[label] = max(self._bounds[label], bound)

    def by_building(self, label: int, pairs: Pairs) -> None:
        for attempt in range(MOST_ATTEMPTS):
            spent = attempt and self._context.rounds > RETRY_ROUNDS
            if spent or (built := Builder(pairs, attempt).build(self._context)) is None:
                return
            if len(built[0]) < self._sizes[label]:
                self._adopt(label, pairs, *built)

    def by_leaders(self, label: int, pairs: Pairs) -> None:
        leaders = Leaders(pairs, self._context, keep_matching=self.is_given)
        while self._bounds[label] < self._sizes[label]:
            if found := leaders.forcing_set(int(self._bounds[label])):
                self._adopt(label, pairs, found[0], found[0] + found[1])
                return
            self._bounds[label] += 1

    def answer(self, trailing_number: int | None = None, solved_by: str | None = None) -> Answer[Solution]:
        matching, forcing = np.flatnonzero(self._matched), np.flatnonzero(self._forcing)
        solution = Solution(matching=matching, forcing_set=forcing, trailing_number=trailing_number)
        return Answer(solution, max(int(self._bounds.sum()), trailing_number or 0), solved_by=solved_by)

    def _adopt(self, label: int, pairs: Pairs, forcing: list[int], matching: list[int]) -> None:
        rows = np.append(pairs.row, pairs.arc_row)
        self._matched[rows] = self._forcing[rows] = False
        self._matched[matching] = self._forcing[forcing] = True
        self._sizes[label] = len(forcing)

    def _least_degree(self, ends: Ints) -> Ints:
        least = np.full(len(self._node_counts), len(ends))
        np.minimum.at(least, self._component, np.bincount(ends, minlength=len(self._component)))
        return least


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return Plan(instance, context).answer()


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan = Plan(instance, context)
    solve, most = (plan.by_cycles, AUTO_CYCLE_NODES) if plan.is_given else (plan.by_leaders, AUTO_LEADER_NODES)
    name = "exact" if 0 < plan.largest_open <= most else "greedy"
    if plan.largest_open > most and not plan.is_given:
        name = "auto"
        plan.settle(plan.by_building, MOST_BUILT_NODES)
    plan.settle(solve, most)
    return plan.answer(solved_by=name)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan = Plan(instance, context)
    solve, most = (plan.by_cycles, MOST_CYCLE_NODES) if plan.is_given else (plan.by_leaders, MOST_LEADER_NODES)
    _require_size(plan.largest_open, most)
    plan.settle(solve, most)
    return plan.answer()


def trailing_vertex(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan = Plan(instance, context)
    component = plan.all_pairs.components("weak")
    pair_counts = np.bincount(component)
    _require_size(2 * int(pair_counts.max()), MOST_LEADER_NODES)
    parts = plan.all_pairs.split(component, np.flatnonzero(pair_counts > 1))
    trailing_number = sum(Leaders(pairs, context, keep_matching=False).trailing_number() for _label, pairs in parts)
    plan.settle(plan.by_leaders, MOST_LEADER_NODES)
    return plan.answer(trailing_number)


def _require_size(node_count: int, most: int) -> None:
    if node_count > most:
        raise Invalid(f"a component of {node_count:,} nodes is beyond this method, which takes {most:,}; use greedy")
