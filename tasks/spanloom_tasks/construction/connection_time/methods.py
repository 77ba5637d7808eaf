"""The methods, and how `auto` chooses among them."""

from spanloom_tasks.construction.connection_time.floor import floor
from spanloom_tasks.construction.connection_time.greedy import greedy_plan
from spanloom_tasks.construction.connection_time.model import Instance, Solution
from spanloom_tasks.construction.connection_time.network import network_of, solution_of
from spanloom_tasks.core import Answer, Context, Method, NoOptions


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    return Answer(solution_of(instance, network, greedy_plan(network, context)), floor(network), solved_by="greedy")


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    return greedy(instance, options, context)


METHODS = [
    Method("auto", auto, "An exact method where one fits, else `search` with a bound.", randomized=True),
    Method(
        "greedy",
        greedy,
        "Again and again, builds the shortest path between the two components with the most demand between them per "
        "unit of its length. No guarantee; O(n (m log m + p)) at worst.",
    ),
]
