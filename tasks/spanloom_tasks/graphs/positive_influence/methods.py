"""The methods, each of which ends with the active nodes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Answer, Context, Flags, NoOptions
from spanloom_tasks.graphs.positive_influence.greedy import select_greedily
from spanloom_tasks.graphs.positive_influence.influence import Influence
from spanloom_tasks.graphs.positive_influence.model import Instance, Solution
from spanloom_tasks.graphs.positive_influence.relaxation import dive
from spanloom_tasks.graphs.positive_influence.rounds import by_coverage, by_depth, select_in_rounds

AUTO_EXACT_NODES = 150
AUTO_EXACT_EDGES = 2000
AUTO_RELAXED_EDGES = 300_000
AUTO_BRANCHES = 20_000
"""Lets `auto` end even without a time limit."""
BYTES_PER_EDGE = 50_000
"""Generous, to allow for the cuts and the search tree."""


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _by_rule(instance, select_greedily, context)


def rounds(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _by_rule(instance, lambda influence: select_in_rounds(influence, by_coverage), context)


def tree_rounds(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _by_rule(instance, lambda influence: select_in_rounds(influence, by_depth), context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    context.require_memory(BYTES_PER_EDGE * len(instance.edges), "use greedy")
    return _by_model(instance, context)


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.nodes) <= AUTO_EXACT_NODES or len(instance.edges) <= AUTO_EXACT_EDGES:
        name, answer = "exact", _by_model(instance, context, mip_max_nodes=AUTO_BRANCHES)
    elif len(instance.edges) <= AUTO_RELAXED_EDGES:
        name, answer = "lp-rounding", _by_relaxation(instance, context)
    else:
        name, answer = "greedy", greedy(instance, options, context)
    answer.solved_by = name
    return answer


def _by_rule(instance: Instance, select: Callable[[Influence], None], context: Context) -> Answer[Solution]:
    influence = Influence(instance, context)
    bound = influence.bound()
    select(influence)
    return Answer(_solution(instance, influence.active), bound)


def _by_relaxation(instance: Instance, context: Context) -> Answer[Solution]:
    by_greedy, influence = Influence(instance, context), Influence(instance, context)
    cheap_bound = influence.bound()
    select_greedily(by_greedy)
    active, bound = dive(influence, by_greedy.active)
    return Answer(_solution(instance, active), max(cheap_bound, bound))


def _by_model(instance: Instance, context: Context, **options: Any) -> Answer[Solution]:
    influence, positive = Influence(instance, context), instance.nodes.positive
    bound, lack = influence.bound(), influence.lack.copy()
    select_greedily(influence)
    selected = influence.active & ~positive
    if context.meets(int(selected.sum()), bound) or not context.next_round():
        return Answer(_solution(instance, influence.active), bound)
    model = Model(mip_heuristic_run_feasibility_jump=False, **options)  # that heuristic ignores the time limit
    chosen, links = model.variables(len(lack), cost=1, upper=~positive, integer=True), influence.matrix.tocoo()
    model.rows(len(lack), (links.row, chosen[links.col], 1), lower=lack)
    solved = model.solve(context.deadline, selected.astype(float))
    if solved.values is not None and solved.objective < selected.sum():
        selected = solved.values > 0.5
    solution = _solution(instance, positive | selected)
    return Answer(solution, max(bound, solved.bound - 1e-6), replayable=solved.finished)


def _solution(instance: Instance, active: Flags) -> Solution:
    average = int(instance.degrees[active].sum()) / len(active)
    return Solution(selected=np.flatnonzero(active & ~instance.nodes.positive), average_positive_degree=average)
