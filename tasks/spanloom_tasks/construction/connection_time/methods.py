"""The methods, and how `auto` chooses among them."""

from spanloom_tasks.construction.connection_time import depot
from spanloom_tasks.construction.connection_time.floor import floor
from spanloom_tasks.construction.connection_time.greedy import follow_rule, greedy_plan
from spanloom_tasks.construction.connection_time.model import Instance, Solution
from spanloom_tasks.construction.connection_time.network import Network, network_of, solution_of
from spanloom_tasks.construction.connection_time.pairwise.annealing import Search
from spanloom_tasks.construction.connection_time.proof import methods as proof
from spanloom_tasks.core import Answer, Context, Method, NoOptions

WARM_UP = 50
"""The rounds of search that come before the costly bound."""


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    plan, complete = follow_rule(network, lambda: not context.deadline.passed)
    if not complete:
        context.check_time()
    return _answer(instance, network, (plan, floor(network), "greedy"))


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    if not depot.comes_first(network) and (planned := proof.solve_if_small(network, context)):
        return _answer(instance, network, planned)
    if network.depot >= 0:
        return _answer(instance, network, depot.auto(network, context))
    bound, searching = floor(network), Search(network, greedy_plan(network, context), context)
    searching.run(bound, WARM_UP)
    if not context.meets(searching.cost, bound):
        proof.share_bound(network, context)
    searching.run(bound)
    return _answer(instance, network, (searching.best(), bound, "search"))


def search(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    if network.depot >= 0:
        return _answer(instance, network, depot.search(network, context))
    plan, bound = greedy_plan(network, context), floor(network)
    if network.node_count:
        searching = Search(network, plan, context)
        searching.run(bound)
        plan = searching.best()
    return _answer(instance, network, (plan, bound, "search"))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    solve = depot.exact if depot.comes_first(network) else proof.exact
    return _answer(instance, network, solve(network, context))


def tree_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    return _answer(instance, network, proof.tree_dp(network, context))


def few_pairs(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = network_of(instance)
    return _answer(instance, network, proof.few_pairs(network, context))


def _answer(instance: Instance, network: Network, planned: proof.Planned) -> Answer[Solution]:
    plan, bound, solved_by = planned
    return Answer(solution_of(instance, network, plan), bound, solved_by=solved_by)


METHODS = [
    Method("auto", auto, "An exact method where one fits, else `search` with a bound.", randomized=True),
    Method(
        "greedy",
        greedy,
        "Again and again, builds the shortest path between the two components with the most demand between them per "
        "unit of its length. No guarantee; O(n (m log m + p)) at worst.",
    ),
    Method(
        "search",
        search,
        "Simulated annealing from `greedy`, which shifts paths in time and routes them anew; with a depot, over trees "
        "in their best orders. No guarantee; it uses all its time.",
        randomized=True,
    ),
    Method(
        "exact",
        exact,
        "Optimal. A dynamic program over connected sets of nodes, or `tree-dp` or `few-pairs` where that is quicker. "
        "Exponential time and memory. With a depot: Horn's rule on a tree, in O(n log n); otherwise a dynamic program "
        "to 22 nodes, and beyond that cutting planes and best-first search.",
    ),
    Method(
        "tree-dp",
        tree_dp,
        "Optimal on a tree, once built edges are contracted: the paper's dynamic program over subtrees, in "
        "O(n^(leaves + 2)).",
    ),
    Method(
        "few-pairs",
        few_pairs,
        "Optimal. For r pairs with t ends, up to r! runs of a Steiner forest recursion that takes "
        "O(3^t n + 2^t m log m).",
    ),
]
