"""Try every set of edges that the parts could keep."""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Answer, Context, Floats, Infeasible, Ints, Invalid, NoOptions, OutOfTime, kernel
from spanloom_tasks.trees._shared import summed_optimum
from spanloom_tasks.trees.connected_partition.model import NO_FIT, Instance, Solution, from_pieces

MOST_STEPS = 1e11
ROUND_STEPS = 1_000_000


class _Search(NamedTuple):
    """An edge is known by its lower end."""

    lower_ends: Ints
    """Parents first."""
    parent: Ints
    node_cost: Floats
    edge_cost: Floats
    dearest_first: Ints
    wanted: Ints
    """How many parts of each size there must be."""
    kept: Ints
    """The next subset to try, as rising positions in `lower_ends`."""
    best_top: Ints


def edge_subsets(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    instance.require_room()
    tree, count, keep = instance.tree, len(instance.nodes), int((instance.sizes - 1).sum())
    if math.lgamma(count) - math.lgamma(keep + 1) - math.lgamma(count - keep) > math.log(MOST_STEPS / count):
        raise Invalid(f"there are too many ways to keep {keep:,} of {count - 1:,} edges; use exact")
    node_cost, wanted = instance.nodes.cost, np.bincount(instance.sizes, minlength=count + 1)
    edge_cost, dearest_first = np.append(instance.edges.cost, 0)[tree.edge], np.argsort(-node_cost, kind="stable")
    top = np.empty(count, np.int64)
    search = _Search(tree.order[1:], tree.parent, node_cost, edge_cost, dearest_first, wanted, np.arange(keep), top)
    best, more = _try_subsets(search, math.inf)
    while more and context.next_round():
        best, more = _try_subsets(search, best)
    if best == math.inf:
        raise OutOfTime("the search ended before any subset fitted; use exact") if more else Infeasible(NO_FIT)
    if more:
        return Answer(from_pieces(instance, top), bound=_cheapest_waste(instance, keep))
    return summed_optimum(from_pieces(instance, top), best, instance.costs, "edge-subsets")


def _cheapest_waste(instance: Instance, keep: int) -> float:
    """A lower bound: the numbers of nodes and of edges that are paid for are the same in every solution."""
    nodes, edges = np.sort(instance.nodes.cost), np.sort(instance.edges.cost)
    return float(nodes[: len(nodes) - instance.sizes.sum()].sum() + edges[: len(edges) - keep].sum())


@kernel
def _try_subsets(search: _Search, best: float) -> tuple[float, bool]:
    """One round. Returns the least cost so far, and whether subsets remain."""
    kept, count = search.kept, len(search.parent)
    top, size, seen = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count + 1, np.int64)
    for _ in range(ROUND_STEPS // count + 1):
        cost = _waste(search, top, size) if _cuts_right_sizes(search, top, size, seen) else math.inf
        if cost < best:
            best = cost
            for node in range(count):
                search.best_top[node] = top[node]
        moved = len(kept) - 1
        while moved >= 0 and kept[moved] == count - 1 - len(kept) + moved:
            moved -= 1
        if moved < 0:
            return best, False
        kept[moved] += 1
        for later in range(moved + 1, len(kept)):
            kept[later] = kept[later - 1] + 1
    return best, True


@kernel
def _cuts_right_sizes(search: _Search, top: Ints, size: Ints, seen: Ints) -> bool:
    """Find the pieces that the kept edges form. With the right number of edges, none too many means none too few."""
    for node in range(len(top)):
        top[node], size[node], seen[node + 1] = node, 1, 0
    for position in search.kept:
        node = search.lower_ends[position]
        top[node], size[node] = top[search.parent[node]], 0
        size[top[node]] += 1
    for nodes in size:
        if nodes > 1:
            seen[nodes] += 1
            if seen[nodes] > search.wanted[nodes]:
                return False
    return True


@kernel
def _waste(search: _Search, top: Ints, size: Ints) -> float:
    """Make the dearest lone nodes the parts of size 1, mark the others as left over, and add up the cost."""
    cost, singles = 0.0, search.wanted[1]
    for node in search.dearest_first:
        if size[node]:
            cost += search.edge_cost[node]
        if size[node] == 1:
            singles -= 1
            if singles < 0:
                cost, top[node] = cost + search.node_cost[node], -1
    return cost
