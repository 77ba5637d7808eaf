"""The cheapest cover of each subtree: a ring through its top, and the covers of all that hangs off that ring.

The two methods differ in how they total what hangs off the way from a child of the top down to a link's end. For the
bottleneck, totals are maxima of ranks; the paper bisects over the weights, with a whole pass for each.
"""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Answer, Context, Floats, Infeasible, Ints, NoOptions, kernel
from spanloom_tasks.trees._shared import SLICE_WORK, summed_optimum
from spanloom_tasks.trees.cycle_completion.model import NO_COVER, Instance, Links, Solution
from spanloom_tasks.trees.cycle_completion.offers import Offers, arrange, candidates, last_up_to
from spanloom_tasks.trees.cycle_completion.totals import add_to_range, combined, range_total, value_at


class _Covers(NamedTuple):
    best: Floats
    """The cheapest cover of each subtree; infinite if there is none."""
    link: Ints
    """The link whose ring runs through the top of that cover."""
    under: Floats
    """The total of `best` over each node's children."""
    beside: Floats
    """The same over each node's siblings."""
    hanging: Floats
    """What hangs off the way down to each node: a segment tree, or plain values for the dense method."""
    children: Ints
    """Those of the node in hand."""
    child_totals: Floats
    """A segment tree of their `best`."""


def dense_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _solve(instance, context, dense=True)


def sparse_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _solve(instance, context, dense=False)


def _solve(instance: Instance, context: Context, dense: bool) -> Answer[Solution]:
    links, count, largest = candidates(instance), len(instance.nodes), instance.criterion == "bottleneck"
    prices = links.weight
    if largest:
        weights, ranks = np.unique(links.weight, return_inverse=True)
        prices = ranks.astype(float)
    offers = arrange(instance, links, prices, context)
    link, children = np.empty((2, count), np.int64)
    under, beside = np.empty((2, count))
    covers = _Covers(np.full(count, math.inf), link, under, beside, np.zeros(2 * count), children, np.empty(2 * count))
    top = count - 1
    while top >= 0:
        context.check_time()
        top = _advance(offers, covers, top, dense, largest)
    if covers.best[0] == math.inf:
        raise Infeasible(NO_COVER)
    rows = np.sort(_chosen_rows(offers, link))
    solution = Solution(links=Links(u=links.u[rows], v=links.v[rows], weight=links.weight[rows]))
    method = "dense-dp" if dense else "sparse-dp"
    if largest:
        return Answer(solution, bound=weights[int(covers.best[0])], solved_by=method)
    return summed_optimum(solution, covers.best[0], links.weight[rows], method)


@kernel
def _advance(offers: Offers, covers: _Covers, top: int, dense: bool, largest: bool) -> int:
    """Cover a slice of the subtrees, from `top` backwards, and return the next."""
    work = 0
    while top >= 0 and work < SLICE_WORK:
        degree, links = _gather_children(offers.end, covers, top, largest), offers.first[top + 1] - offers.first[top]
        if links:
            if dense:
                _walk_subtree(offers, covers, top, largest)
                work += offers.end[top] - top
            _choose_link(offers, covers, top, degree, dense, largest)
        if not dense:
            for child in covers.children[:degree]:
                add_to_range(covers.hanging, child, offers.end[child], covers.beside[child], largest)
        work += 20 * (1 + degree + links)
        top -= 1
    return top


@kernel
def _gather_children(end: Ints, covers: _Covers, top: int, largest: bool) -> int:
    """Fill in all that depends on the children's covers alone, and return their number."""
    best, _, under, beside, _, children, totals = covers
    degree, child, before, after = 0, top + 1, 0.0, 0.0
    while child < end[top]:
        children[degree], beside[child] = child, before
        degree, before, child = degree + 1, combined(before, best[child], largest), end[child]
    under[top] = before
    for position in range(degree - 1, -1, -1):
        child = children[position]
        totals[degree + position], beside[child] = best[child], combined(beside[child], after, largest)
        after = combined(after, best[child], largest)
    for cell in range(degree - 1, 0, -1):
        totals[cell] = combined(totals[2 * cell], totals[2 * cell + 1], largest)
    return degree


@kernel
def _walk_subtree(offers: Offers, covers: _Covers, top: int, largest: bool) -> None:
    parent, hanging, beside = offers.parent, covers.hanging, covers.beside
    for node in range(top + 1, offers.end[top]):
        hanging[node] = 0.0 if parent[node] == top else combined(hanging[parent[node]], beside[node], largest)


@kernel
def _choose_link(offers: Offers, covers: _Covers, top: int, degree: int, dense: bool, largest: bool) -> None:
    best, chosen, under, _, hanging, children, totals = covers
    for link in range(offers.first[top], offers.first[top + 1]):
        cost, passed = offers.price[link], 0
        for node in offers.low[link], offers.high[link]:
            if node != top:
                branch = last_up_to(children, degree, node)
                cost = combined(cost, range_total(totals, degree, passed, branch, largest), largest)
                cost, passed = combined(cost, under[node], largest), branch + 1
                if cost < math.inf:
                    cost = combined(cost, hanging[node] if dense else value_at(hanging, node, largest), largest)
        cost = combined(cost, range_total(totals, degree, passed, degree, largest), largest)
        # A maximum, or a sum with a huge term, can hide which of two offers of one link is the cheaper.
        if cost < best[top] or (cost == best[top] < math.inf and offers.price[link] < offers.price[chosen[top]]):
            best[top], chosen[top] = cost, link


@kernel
def _chosen_rows(offers: Offers, chosen: Ints) -> Ints:
    """Going down, each node that is on no ring yet is the top of its own."""
    rows, count, on_ring = np.empty(len(chosen), np.int64), 0, np.zeros(len(chosen), np.bool_)
    for top in range(len(chosen)):
        if not on_ring[top]:
            rows[count] = offers.row[chosen[top]]
            count += 1
            for node in offers.low[chosen[top]], offers.high[chosen[top]]:
                while node != top:
                    on_ring[node], node = True, offers.parent[node]
    return rows[:count]
