"""Iterated local search over the order of hire."""

import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, below, stream, uniform
from spanloom_tasks.construction._horn import Blocks, Tree, empty_blocks, list_nodes, merge_blocks
from spanloom_tasks.construction.relay_hire.backbone import Backbone, choose_free_edges, touching, waiting_leaves
from spanloom_tasks.construction.relay_hire.relaxation import Relaxation
from spanloom_tasks.core import Ints, kernel

NODES_A_ROUND = 30_000
"""A round tries orders until it has been through this many nodes."""


class Search:
    """Holds the best order so far, from hiring by falling degree on."""

    def __init__(self, tree: Backbone) -> None:
        self.tree, self.relaxation = tree, Relaxation(tree)
        self.order, self.cost = np.arange(len(tree.rate)), math.inf
        with np.errstate(all="ignore"):
            self.offer(np.argsort(-np.where(tree.rate > 0, touching(tree) / tree.rate, np.inf), kind="stable"))

    def offer(self, order: Ints) -> None:
        cost = choose_free_edges(self.tree, order, np.empty(len(order)), np.empty_like(order))
        if cost < self.cost:
            self.order, self.cost = order, cost

    def rounds(self, rng: np.random.Generator) -> Iterator[None]:
        """One round a step, without end: the orders that the relaxation suggests, then ever longer cooling cycles."""
        count, chance = len(self.order), stream(rng)
        blocks, tries, length = empty_blocks(count + 1), max(1, NODES_A_ROUND // count), 4
        for step, order in enumerate(self.relaxation.steps(), 1):
            if order is not None:
                _settle(self.tree, order, 2, blocks)
                self.offer(order)
            if step % max(1, tries // 8) == 0:
                yield
        while True:
            current, warmth = self.order.copy(), rng.uniform(0.1, 1) * self.cost / count**2
            for step in range(length):
                best = self.order.copy()
                _wander(self.tree, current, best, self.cost, warmth * (1 - step / length) ** 2, tries, blocks, chance)
                self.offer(best)
                yield
            length += length // 2


@kernel
def _wander(
    tree: Backbone, order: Ints, best: Ints, record: float, heat: float, tries: int, blocks: Blocks, chance: Stream
) -> None:
    """Kick `order`, let it settle, and keep the result by the rule of annealing. `best` gets any new record."""
    trial = np.zeros(len(order), np.int64)
    cost = choose_free_edges(tree, order, np.empty(len(order)), trial)
    for _ in range(tries):
        _copy(order, trial)
        _kick(tree.parent, trial, chance)
        tried = _settle(tree, trial, 1 + below(chance, 2), blocks)
        if tried <= cost - heat * np.log(1 - uniform(chance)):
            cost = tried
            _copy(trial, order)
            if cost < record:
                record = cost
                _copy(trial, best)


@kernel
def _settle(tree: Backbone, order: Ints, passes: int, blocks: Blocks) -> float:
    """Fit the free edges to the order and the order to the free edges, in turn. Returns the new cost."""
    level, free = np.empty(len(order)), np.zeros(len(order), np.int64)
    cost = choose_free_edges(tree, order, level, free)
    for _ in range(passes):
        _sort_by_worth(tree, free, order, blocks)
        cost = choose_free_edges(tree, order, level, free)
    return cost


@kernel
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def _kick(parent: Ints, order: Ints, chance: Stream) -> None:
    """Move a random node, and perhaps some of those near it, to random places."""
    count = len(order)
    node = below(chance, count)
    while True:
        place, target = 0, below(chance, count)
        while order[place] != node:
            place += 1
        step = 1 if target > place else -1
        for index in range(place, target, step):
            order[index] = order[index + step]
        order[target] = node
        luck = uniform(chance)
        if luck < 0.5:
            return
        node = parent[node] if node and luck < 0.8 else (node + 1) % count


@kernel
def _sort_by_worth(tree: Backbone, free: Ints, order: Ints, blocks: Blocks) -> None:
    """Reorder by Horn's rule, on the duration that each hire unlocks for its rate.

    An edge that waits for both ends counts for the later one, which stays behind the last of its earlier neighbours.
    """
    count = len(order)
    turn, behind, nodes = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    unlocked = np.zeros(count + 1)
    for place, node in enumerate(order):
        turn[node], behind[node], nodes[node] = place + 1, count, node
        unlocked[node] = waiting_leaves(tree, node, free[node])
    for node in range(1, count):
        # The root of Horn's tree, hired before all, stands in for an end that carries the edge for free.
        early = count if free[node] == node else node
        late = count if free[tree.parent[node]] == node else tree.parent[node]
        if turn[early] > turn[late]:
            early, late = late, early
        unlocked[late] += tree.duration[node]
        if turn[early] > turn[behind[late]]:
            behind[late] = early
    merge_blocks(Tree(count, order, unlocked, behind, nodes), tree.rate, blocks)
    list_nodes(count, blocks.following, nodes)
    _copy(nodes[1:], order)
