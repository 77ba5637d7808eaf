"""Slack on the arcs that the tree knapsack chooses, or on all."""

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import RootedTree
from spanloom_tasks.core import Answer, Context, Flags, Ints, Invalid, NoOptions, kernel
from spanloom_tasks.scheduling._rounds import in_rounds
from spanloom_tasks.scheduling.robust_timetable.model import Instance, Solution
from spanloom_tasks.scheduling.robust_timetable.tree_dp import TreeKnapsack

QUICK_WORK = 1e9
"""Before a DP of more steps, `auto` solves one of at most so many for a lower limit, whose answer is also robust."""


def pad_all(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _answer(instance, np.ones(len(instance.nodes), bool), 0, "pad-all")


def tree_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _solved(instance, context, hedged=False)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _solved(instance, context, hedged=True)


def _solved(instance: Instance, context: Context, *, hedged: bool) -> Answer[Solution]:
    padded, limit = np.ones(len(instance.nodes), bool), instance.max_affected
    if limit == 0 or instance.delay == 0:
        return _answer(instance, padded, 0, "pad-all")
    knapsack = TreeKnapsack(instance.tree, instance.nodes.weight)
    if limit >= knapsack.largest_branch:
        return _answer(instance, ~padded, 0, "tree-dp")
    lower = limit
    while hedged and lower > 1 and not (knapsack.work(lower) <= QUICK_WORK and _fits(knapsack, lower, context)):
        lower //= 2
    if lower < limit:
        padded = (in_rounds(knapsack.solve(lower), context) or [padded])[0]
    if not hedged:
        context.require_memory(knapsack.memory(limit), "use auto, which settles for a lower max_affected")
    if _fits(knapsack, limit, context) and (found := in_rounds(knapsack.solve(limit), context)):
        return _answer(instance, *found, "tree-dp")
    return _answer(instance, padded, 0, "pad-all" if padded.all() else "tree-dp")


def _fits(knapsack: TreeKnapsack, limit: int, context: Context) -> bool:
    try:
        context.require_memory(knapsack.memory(limit), "")
    except (Invalid, MemoryError):
        return False
    return True


def _answer(instance: Instance, padded: Flags, pushed_back: float, solved_by: str) -> Answer[Solution]:
    """In every timetable, the weights behind its slacks sum to at least `pushed_back`."""
    weight, earliest = instance.nodes.weight, np.zeros(len(padded), np.int64)
    earliest[instance.arcs.v] = instance.arcs.duration
    time = earliest + instance.delay * padded
    time[instance.tree.order[0]] = 0
    _add_down(instance.tree, earliest)
    _add_down(instance.tree, time)
    ideal, objective = float(weight @ earliest), float(weight @ time)
    solution = Solution(time=time, price_of_robustness=objective / ideal if ideal else 1.0)
    bound = ideal + instance.delay * pushed_back
    return Answer(solution, bound, proven=instance.max_affected == 0, solved_by=solved_by)


@kernel
def _add_down(tree: RootedTree, values: Ints) -> None:
    for place in range(1, len(values)):
        values[tree.order[place]] += values[tree.parent[tree.order[place]]]
