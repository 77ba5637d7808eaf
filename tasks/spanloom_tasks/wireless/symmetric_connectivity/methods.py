"""The spanning-tree rule, the bound, and the exact method that starts from them."""

import contextlib
import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Answer, Context, Infeasible, NoOptions
from spanloom_tasks.wireless._radios import Powers
from spanloom_tasks.wireless.symmetric_connectivity.cutting import CutModel, promising
from spanloom_tasks.wireless.symmetric_connectivity.euclidean import euclidean_tree
from spanloom_tasks.wireless.symmetric_connectivity.model import Instance, Solution, TreeEdges
from spanloom_tasks.wireless.symmetric_connectivity.trees import Links

AUTO_EXACT_NODES, AUTO_EXACT_LINKS = 400, 12_000
BYTES_PER_PAIR = 1000
BYTES_PER_LINK = 100_000
"""Generous, to allow for the cuts and the search tree."""


class Start(NamedTuple):
    tree: Links
    """Minimum under the sum of the two costs."""
    lightest: Links
    """Minimum under the lesser of the two costs."""
    bound: float


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.nodes) <= AUTO_EXACT_NODES:
        with contextlib.suppress(MemoryError):
            return _by_cuts(instance, context, AUTO_EXACT_LINKS)
    answer = spanning_tree(instance, options, context)
    answer.solved_by = "spanning-tree"
    return answer


def spanning_tree(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    start = _start(instance, context)
    return Answer(_solution(len(instance.nodes), start.tree), start.bound)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _by_cuts(instance, context, math.inf)


def _by_cuts(instance: Instance, context: Context, most_links: float) -> Answer[Solution]:
    count = len(instance.nodes)
    context.require_memory(BYTES_PER_PAIR * count**2, "use spanning-tree")
    best, lightest, bound = _start(instance, context)
    power, proven = best.total_power(count), False
    if context.meets(power, bound) or not context.next_round():
        return Answer(_solution(count, best), bound, solved_by="exact")
    links = promising(count, _all_links(instance), lightest, power)
    if len(links.u) > most_links:
        return Answer(_solution(count, best), bound, solved_by="spanning-tree")
    context.require_memory(BYTES_PER_LINK * len(links.u), "use spanning-tree")
    model = CutModel(count, links, power)
    for share, proven in model.points(context):
        tree = links.lightest_forest(count, -share.round(6))
        if tree.total_power(count) < power:
            best, power = tree, tree.total_power(count)
            context.report(power)
        if proven or context.meets(power, model.bound):
            break
    return Answer(_solution(count, best), max(bound, model.bound), proven, "exact")


def _start(instance: Instance, context: Context) -> Start:
    count = len(instance.nodes)
    if instance.edges is None:
        u, v = euclidean_tree(*instance.points, context)
        cost = instance.cost_between(u, v)
        links = tree = lightest = Links(u, v, cost, cost).only(np.isfinite(cost))
    else:
        links = _all_links(instance)
        tree = lightest = links.lightest_forest(count, links.cost + links.cost_back)
        if not np.array_equal(links.cost, links.cost_back):
            context.check_time()
            lightest = links.lightest_forest(count, links.lesser_cost)
    if len(tree.u) < count - 1:
        raise Infeasible(f"even at full power the network falls into {count - len(tree.u)} parts")
    return Start(tree, lightest, _bound(count, links, lightest) if count > 1 else 0.0)


def _bound(node_count: int, links: Links, lightest: Links) -> float:
    """Hang any tree from an end of its heaviest link: that end pays for it, and each other node for its parent."""
    cheapest = np.full(node_count, np.inf)
    np.minimum.at(cheapest, np.append(links.u, links.v), np.append(links.cost, links.cost_back))
    weight = lightest.lesser_cost
    return max(math.fsum(cheapest.tolist()), math.fsum(weight.tolist()) + float(weight.max()))


def _all_links(instance: Instance) -> Links:
    if (edges := instance.edges) is not None:
        return Links(edges.u, edges.v, edges.cost, edges.cost_back)
    u, v = np.triu_indices(len(instance.nodes), 1)
    cost = instance.cost_between(u, v)
    return Links(u, v, cost, cost).only(np.isfinite(cost))


def _solution(node_count: int, tree: Links) -> Solution:
    powers = Powers(node=np.arange(node_count), power=tree.powers(node_count))
    return Solution(powers=powers, tree_edges=TreeEdges(u=tree.u, v=tree.v))
