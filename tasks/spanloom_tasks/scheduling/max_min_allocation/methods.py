"""The methods. Each peels the instance, solves the rest, and hands out the unused jobs."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, NoOptions
from spanloom_tasks.scheduling._best import fixed_chance, refusing
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.max_min_allocation import covering
from spanloom_tasks.scheduling.max_min_allocation.branching import by_branching
from spanloom_tasks.scheduling.max_min_allocation.model import Instance, Solution
from spanloom_tasks.scheduling.max_min_allocation.peeling import Peeled
from spanloom_tasks.scheduling.max_min_allocation.pool import Pool
from spanloom_tasks.scheduling.max_min_allocation.rounding import Rounding

MOST_COUNT_VECTORS = 2**22
Solver = Callable[[Pool, Context], Ints]


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(instance, context, context.rng, brief=True)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(instance, context, fixed_chance(), brief=False)


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    peeled = Peeled(instance, context)
    return Answer(peeled.solution(peeled.rest.greedy(context) if peeled.rest else None, context), peeled.bound)


def scheme(solve: Solver) -> Callable[[Instance, Accuracy, Context], Answer[Solution]]:
    """The approximation scheme that solves the rounded instance in this way."""

    def run(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
        peeled, choice = Peeled(instance, context), None
        if peeled.rest:
            rounding = Rounding(peeled.rest, options.epsilon)
            with refusing("raise epsilon or use auto"):
                choice = rounding.restored(solve(rounding.rounded, context))
        return Answer(peeled.solution(choice, context), peeled.bound)

    return run


def bisecting(cover: Callable[[Pool, int, Context], Ints | None]) -> Solver:
    """Find the highest target that can be covered, upwards from a local search."""

    def solve(pool: Pool, context: Context) -> Ints:
        best = pool.listed(context)
        pool.improve(best, context, fixed_chance())
        best.bisect(lambda target: cover(pool, target, context))
        return best.choice

    return solve


ptas = scheme(bisecting(covering.by_counts))
ptas_enumerate = scheme(bisecting(by_branching))
ptas_levels = scheme(bisecting(covering.by_bundles))
fptas = scheme(covering.by_loads)


def _optimize(instance: Instance, context: Context, rng: np.random.Generator, brief: bool) -> Answer[Solution]:
    peeled = Peeled(instance, context)
    if (rest := peeled.rest) is None:
        return Answer(peeled.solution(None), peeled.bound)
    best = rest.listed(context)
    best.tighten(peeled.bound)
    with best.trying():
        if 2 * best.value < best.bound:
            best.offer(rest.completed(rest.greedy(context), context))
        if (rest.improve(best, context, rng) or not brief) and not best.proven:
            if covering.count_vectors(rest) <= MOST_COUNT_VECTORS:
                best.bisect(lambda target: covering.by_counts(rest, target, context))
            else:
                covering.solve_model(rest, best, context, brief)
    return best.answer(peeled.solution(best.choice))
