"""The methods, put together."""

import itertools
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.construction.lateness.exact import Prover
from spanloom_tasks.construction.lateness.few_pairs import enumeration, require_few_pairs
from spanloom_tasks.construction.lateness.groups import ascent_bound
from spanloom_tasks.construction.lateness.model import Instance, Solution
from spanloom_tasks.construction.lateness.network import Network, network_of, solution_of
from spanloom_tasks.construction.lateness.search import Search
from spanloom_tasks.core import Answer, Context, Invalid, NoOptions

BOUND_SHARE = 0.15
WARM_UP_ROUNDS = 20
AUTO_PROOF_EDGES = 500
EXACT_EDGES = 2_000
SECONDS_AN_EDGE = 3e-6
"""Kept back for the last round, and to write the schedule and check it."""


class _Run:
    """One search, and what is known about its best forest."""

    def __init__(self, instance: Instance, network: Network, context: Context) -> None:
        self.instance, self.network, self.context = instance, network, context
        self.search = Search(network)
        self.searching = self.search.rounds(context.rng)
        self.proven = bool(self.search.best.chosen.all())  # a forest leaves no choice

    def take(self, rounds: Iterator[None]) -> bool:
        """Do rounds while they are granted and may help. Returns whether they ran out, or the floor was reached."""
        context, reserve = self.context, SECONDS_AN_EDGE * len(self.instance.edges)
        while not self.proven and self.search.lateness > self.network.floor:
            if context.deadline.remaining < reserve or context.proven(self.search.lateness) or not context.next_round():
                return False
            if next(rounds, True):
                return True
            context.report(self.search.lateness)
        self.proven = True
        return True

    def warm_up(self) -> None:
        """Search a little, to learn which stages are worth a bound."""
        self.take(itertools.islice(self.searching, min(WARM_UP_ROUNDS, 1 + len(self.network.u) // 4)))
        self.share_bound()

    def share_bound(self) -> None:
        if not self.proven:
            late = self.search.best.late
            self.context.share_bound(lambda deadline: (ascent_bound(self.network, late, deadline), False), BOUND_SHARE)

    def answer(self, solved_by: str, bound: float = -np.inf) -> Answer[Solution]:
        solution = solution_of(self.instance, self.network, self.search.best)
        return Answer(solution, max(bound, self.network.floor), proven=self.proven, solved_by=solved_by)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    run = _Run(instance, network_of(instance), context)
    if len(run.network.due) == 1:
        return _enumerate(run)
    return _prove(run, iterations_a_round=60) if len(run.network.u) <= AUTO_PROOF_EDGES else _search(run)


def search(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _search(_Run(instance, network_of(instance), context))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    run = _Run(instance, network_of(instance), context)
    if len(run.network.u) > EXACT_EDGES and not run.proven:
        raise Invalid(f"exact takes {EXACT_EDGES} unbuilt edges at most, and there are {len(run.network.u)}; use auto")
    return _prove(run, iterations_a_round=300)


def few_pairs(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    run = _Run(instance, network_of(instance), context)
    if not run.proven:
        require_few_pairs(run.network)
    return _enumerate(run)


def _search(run: _Run) -> Answer[Solution]:
    run.warm_up()
    run.take(run.searching)
    return run.answer("search")


def _enumerate(run: _Run) -> Answer[Solution]:
    run.share_bound()
    run.proven = run.take(enumeration(run.search))
    return run.answer("few-pairs")


def _prove(run: _Run, iterations_a_round: int) -> Answer[Solution]:
    """Branch and cut, with a round of search for every so many simplex iterations."""
    run.warm_up()
    if run.proven:
        return run.answer("exact")
    prover = Prover(run.search, run.context)

    def in_turns() -> Iterator[None]:
        owed = 0
        for iterations in prover.rounds():
            yield
            rounds, owed = divmod(owed + iterations, iterations_a_round)
            yield from itertools.islice(run.searching, rounds)

    run.proven = run.take(in_turns())
    if run.proven:  # later seeds need only find this value
        run.context.share_bound(lambda _: (prover.bound, True), 1)
    return run.answer("exact", prover.bound)
