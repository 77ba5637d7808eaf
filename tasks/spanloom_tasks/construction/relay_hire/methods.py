"""The methods, put together."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.construction.relay_hire.backbone import Backbone, peeled, solution_for
from spanloom_tasks.construction.relay_hire.even_stars import even_stars
from spanloom_tasks.construction.relay_hire.exact import Prover
from spanloom_tasks.construction.relay_hire.knapsack import knapsack_bound
from spanloom_tasks.construction.relay_hire.model import Instance, Solution
from spanloom_tasks.construction.relay_hire.odd_stars import odd_stars
from spanloom_tasks.construction.relay_hire.relaxation import Relaxation
from spanloom_tasks.construction.relay_hire.search import Search
from spanloom_tasks.construction.relay_hire.star_path import StarPath, completed, star_path
from spanloom_tasks.construction.relay_hire.unit_stars import unit_stars
from spanloom_tasks.core import Answer, Context, Deadline, Flags, Ints, Invalid, NoOptions

BOUND_SHARE = 0.3
AUTO_PROOF_NODES = 120
"""The most inner nodes at which `auto` shares its time with the proof."""
EXACT_NODES = 2_000
SECONDS_AN_EDGE = 8e-7
"""Kept back to write the schedule and check it."""


@dataclass(frozen=True)
class StarRule:
    """One of the paper's algorithms, with its class of chains. Each misses the optimum at times, so it gets a bound."""

    name: str
    plan: Callable[[StarPath, Context], tuple[Ints, Flags]]
    fits: Callable[[Ints], Flags]
    wanted: str

    def __call__(self, instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
        path = star_path(instance)
        if (wrong := path.chains[~self.fits(path.chains)]).size:
            raise Invalid(f"{self.name} needs chains of {self.wanted} between stars, and one has {wrong[0]}; use auto")
        solution = completed(instance, path, *self.plan(path, context))
        proven = not len(path.centres)  # on a plain path no k relays carry more edges than its first k do
        if not proven:
            tree = peeled(instance).backbone
            context.share_bound(lambda deadline: (_both_bounds(tree, deadline), False), BOUND_SHARE)
        return Answer(solution, proven=proven, solved_by=self.name)


UNIT = StarRule("unit-stars", unit_stars, lambda chains: chains == 1, "one edge")
EVEN = StarRule("even-stars", even_stars, lambda chains: chains % 2 == 0, "even length")
ODD = StarRule("odd-stars", odd_stars, lambda chains: (chains % 2 == 1) & (chains > 1), "3, 5, 7... edges")


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _improve(instance, context, proof_nodes=AUTO_PROOF_NODES, proof_rounds=2)


def search(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _improve(instance, context, proof_nodes=0, proof_rounds=0)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    inner = np.count_nonzero(np.bincount(np.concatenate([instance.edges.u, instance.edges.v])) > 1)
    if inner > EXACT_NODES:
        raise Invalid(f"exact takes {EXACT_NODES} inner nodes at most, and there are {inner}; use auto")
    return _improve(instance, context, proof_nodes=EXACT_NODES, proof_rounds=8)


def _improve(instance: Instance, context: Context, proof_nodes: int, proof_rounds: int) -> Answer[Solution]:
    """Search. On a tree of at most `proof_nodes` inner nodes, follow each round by `proof_rounds` of the proof."""
    tree = peeled(instance)
    if len(tree.node) < 2:
        return Answer(solution_for(instance, tree, np.arange(len(tree.node))), proven=True)
    best = Search(tree.backbone)
    context.share_bound(lambda deadline: (knapsack_bound(tree.backbone, deadline), False), BOUND_SHARE)
    prover = Prover(best, context) if len(tree.node) <= proof_nodes else None
    steps, bound = best.rounds(context.rng), 0.0
    if prover:
        steps = _in_turns(best, steps, prover.rounds(), proof_rounds)
    reserve = SECONDS_AN_EDGE * len(instance.edges)
    while context.deadline.remaining > reserve:
        if context.proven(best.cost) or context.meets(best.cost, bound) or not context.next_round():
            break
        next(steps)
        bound = max(best.relaxation.bound, prover.bound if prover else 0.0)
        context.report(best.cost)
    if context.meets(best.cost, bound):  # later seeds need only find this value
        context.share_bound(lambda _: (bound, True), 1)
    return Answer(solution_for(instance, tree, best.order), bound, solved_by="exact" if prover else "search")


def _in_turns(best: Search, searching: Iterator[None], proving: Iterator[None], ratio: int) -> Iterator[None]:
    while True:
        yield next(searching)
        if best.relaxation.finished:
            yield from itertools.islice(proving, ratio)


def _both_bounds(tree: Backbone, deadline: Deadline) -> float:
    bound = knapsack_bound(tree, deadline)
    relaxation = Relaxation(tree)
    for _ in relaxation.steps():
        if deadline.passed:
            break
    return max(bound, relaxation.bound)
