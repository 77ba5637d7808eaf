"""A method for each form of the instance."""

import math
from random import Random
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from spanloom_tasks.core import Answer, Context, Infeasible, Invalid, NoOptions, OutOfTime, Record, clock, field
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs._timing import require_time
from spanloom_tasks.graphs.expander.checking import MOST_STEPS
from spanloom_tasks.graphs.expander.model import Entries, Instance, Solution
from spanloom_tasks.graphs.expander.product import product
from spanloom_tasks.graphs.expander.spectrum import expansion, least_expansion, ramanujan_limit

MOST_DRAWS = 1_000
METHOD_FOR = {"build": "random", "measure": "measure", "product": "zig-zag"}


class Options(Record):
    tries: int = field("The graphs to draw when building, and more until one is Ramanujan.", default=20, minimum=1)


def auto(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    if instance.form == "build":
        return random(instance, options, context)
    return (measure if instance.form == "measure" else zig_zag)(instance, NoOptions(), context)


def measure(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    _require_form(instance, "measure")
    assert instance.edges is not None
    return _graded(instance, adjacency_matrix(len(instance.nodes), instance.edges.u, instance.edges.v), context)


def zig_zag(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    _require_form(instance, "product")
    return _graded(instance, product(instance, context), context)


def random(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    _require_form(instance, "build")
    count, degree = instance.shape
    if degree >= count:
        raise Infeasible(f"in a simple graph of {count} nodes no node has degree {degree}")
    if count % 2 and degree % 2:
        raise Infeasible(f"{count} nodes of degree {degree} have an odd number of edge ends")
    context.require_memory(250 * count * degree, "ask for fewer nodes or a lower degree")
    started = clock.now()
    best = _draw(count, degree, context)
    least, seconds = expansion(best, degree, context), clock.now() - started
    require_time(context, seconds / 3, "checking the graph")
    for drawn in range(1, max(options.tries, MOST_DRAWS)):
        satisfied = drawn >= options.tries and least <= ramanujan_limit(degree)
        if satisfied or context.meets(least, least_expansion(count, degree)):
            break
        if context.deadline.remaining < 2 * seconds:  # too little for a draw and the check
            break
        try:
            matrix = _draw(count, degree, context)
            value = expansion(matrix, degree, context, least)
        except OutOfTime:
            break
        if not context.next_round():  # counted only now, so that a replay keeps the same draws
            break
        if value < least - 1e-9:
            best, least = matrix, value
            context.report(least)
    return _answer(instance, best, least <= ramanujan_limit(degree))


def _draw(count: int, degree: int, context: Context) -> Any:
    drawn = min(degree, count - 1 - degree)
    require_time(context, 2e-6 * count * drawn, "drawing a graph")
    graph = nx.random_regular_graph(drawn, count, seed=_Chance(context))
    matrix = adjacency_matrix(count, *np.array(list(graph.edges), np.int64).reshape(-1, 2).T)
    return matrix if drawn == degree else sparse.csr_array(1 - np.eye(count, dtype=np.int64) - matrix)


class _Chance(Random):
    """NetworkX shuffles before each attempt to pair the edge ends, which is the moment to look at the clock."""

    def __init__(self, context: Context) -> None:
        super().__init__(0)
        self._context = context

    def shuffle(self, x: Any) -> None:
        self._context.check_time()
        x[:] = self._context.rng.permutation(x).tolist()


def _graded(instance: Instance, matrix: Any, context: Context) -> Answer[Solution]:
    count, degree = instance.shape
    limit = ramanujan_limit(degree)
    value = 1.0 if degree <= 2 else expansion(matrix, degree, context, limit)
    steps = min(count, MOST_STEPS, math.inf if value > 0.99 else 20 * count ** (1 / 3))
    require_time(context, steps * 1e-9 * (matrix.nnz + 3 * count), "computing the expansion in full")
    return _answer(instance, matrix, value <= limit)


def _answer(instance: Instance, matrix: Any, ramanujan: bool) -> Answer[Solution]:
    count, degree = instance.shape
    solution = Solution(node_count=count, degree=degree, ramanujan=ramanujan)
    if instance.form != "measure":
        upper = sparse.triu(matrix, format="csr").sorted_indices().tocoo()
        solution.edges = Entries(u=upper.row.astype(np.int64), v=upper.col.astype(np.int64), multiplicity=upper.data)
    return Answer(solution, bound=least_expansion(count, degree), solved_by=METHOD_FOR[instance.form])


def _require_form(instance: Instance, form: str) -> None:
    if instance.form != form:
        raise Invalid(
            f"this instance has the {instance.form} form, not the {form} form; use {METHOD_FOR[instance.form]}"
        )
