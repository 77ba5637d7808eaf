"""The methods."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, NoOptions
from spanloom_tasks.graphs._shared import degeneracy
from spanloom_tasks.graphs.edge_list_coloring.lists import gather
from spanloom_tasks.graphs.edge_list_coloring.model import Instance, Solution
from spanloom_tasks.graphs.edge_list_coloring.peeling import peeled
from spanloom_tasks.graphs.edge_list_coloring.restoring import put_back
from spanloom_tasks.graphs.edge_list_coloring.search import color_exactly
from spanloom_tasks.graphs.edge_list_coloring.structure import sufficient_list_size


def peel(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    lists = gather(instance)
    peeling = peeled(instance, lists, context)
    color = put_back(instance, lists, peeling, color_exactly(instance, lists, peeling.core, context), context)
    return Answer(_solution(instance, lists.palette[color], len(peeling.core), context), solved_by="peel")


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    lists = gather(instance)
    color = color_exactly(instance, lists, np.arange(len(instance.edges)), context)
    return Answer(_solution(instance, lists.palette[color], len(peeled(instance, lists, context).core), context))


def _solution(instance: Instance, color: Ints, core_size: int, context: Context) -> Solution:
    solution = Solution(
        color=color,
        degeneracy=degeneracy(instance.graph, instance.degrees.copy()),
        core_size=core_size,
        sufficient_list_size=sufficient_list_size(instance, context),
    )
    context.check_time()
    return solution
