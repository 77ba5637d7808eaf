"""Simulated annealing in cycles of growing length, each from the best plan so far."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, stream, uniform
from spanloom_tasks.construction.connection_time.network import Network, cost
from spanloom_tasks.construction.connection_time.pairwise.interleaving import Interleaver
from spanloom_tasks.construction.connection_time.pairwise.moves import pick, reroute, shift
from spanloom_tasks.construction.connection_time.pairwise.pricing import Ledger, try_move
from spanloom_tasks.construction.connection_time.pairwise.routing import Router
from spanloom_tasks.construction.connection_time.pairwise.state import State
from spanloom_tasks.construction.connection_time.pairwise.tree import Tree, finish, slot_above
from spanloom_tasks.core import Context, Ints, kernel

ROUND = 100_000
"""The work of a round, in steps of some ten nanoseconds."""

HOT, COLD = (0.03, 1.0, 0.1, 0.3), 0.0005
"""The temperatures at which cycles start in turn, and end; as shares of the cost for each terminal."""
GROWTH = 1.1
INTERLEAVING = 0.4
"""The work that goes into interleaving, as a share of that for moves."""

SHIFT = 0.5
"""The share of shifts among the moves."""
SHIFT_HEAT = 0.25
"""Shifts run cooler: at the temperature that frees the routes, the order would be noise."""
USUAL_REACH = 20.0
"""A move that affects k times this many nodes is priced one time in k."""


class Search:
    """Improves a plan, one round at a time. Its course depends on the seed alone."""

    def __init__(self, network: Network, plan: Ints, context: Context) -> None:
        self._network, self._context = network, context
        self._plan, self.cost = plan, cost(network, plan)
        self._state: State | None = None
        self._rounds = self._cycles()

    def run(self, bound: float, rounds: float = math.inf) -> None:
        """Go on for so many rounds, or until the time is up or the plan is proven."""
        context = self._context
        while (
            rounds > 0 and not (context.meets(self.cost, bound) or context.proven(self.cost)) and context.next_round()
        ):
            next(self._rounds)
            rounds -= 1

    def best(self) -> Ints:
        """The best plan so far."""
        current = self._state.plan() if self._state else self._plan
        return current if self._state and cost(self._network, current) < self.cost else self._plan

    def _cycles(self) -> Iterator[None]:
        """Yields after each round, as do the steps below."""
        state = self._state = State(self._network, stream(self._context.rng))
        length = 10 + len(state.terminals) / 4
        for hot in itertools.cycle(HOT):
            self._load(state, self._plan)
            yield from self._cycle(state, hot, int(length))
            length *= GROWTH

    def _cycle(self, state: State, hot: float, length: int) -> Iterator[None]:
        unit = self.cost / len(state.terminals)
        stretch = 1 + (len(self._network.pair_u) + 10 * len(self._network.u)) // 4000  # long enough to pay for a load
        for left in range(length - 1, -1, -1):
            quench = 1e-3 if left <= length // 20 else 1.0
            anneal(state, quench * unit * COLD * (hot / COLD) ** (left / length))
            if left % stretch == 0:
                yield from self._interleave(state, INTERLEAVING * ROUND * stretch)
            yield

    def _interleave(self, state: State, budget: float) -> Iterator[None]:
        interleaver, work = Interleaver(self._network, state.plan()), 0.0
        while work < budget:
            edge, before = state.branch(), work
            cells = interleaver.cut(edge) if edge >= 0 else 0
            work += 15_000 + 5 * len(interleaver.plan) + (len(self._network.pair_u) + cells) / 4
            if work // ROUND > before // ROUND:
                yield
        self._load(state, interleaver.plan)

    def _load(self, state: State, plan: Ints) -> None:
        if (loaded := state.load(plan)) < self.cost:
            self._plan, self.cost = state.plan(), loaded
            self._context.report(loaded)


def anneal(state: State, heat: float) -> float:
    """Do a round of moves at one temperature, and return what they added to the cost."""
    return _anneal(state.tree, state.ledger, state.router, state.terminals, state.chance, heat)


@kernel
def _anneal(tree: Tree, ledger: Ledger, router: Router, terminals: Ints, chance: Stream, heat: float) -> float:
    tree.move.work, total = 0, 0.0
    while tree.move.work < ROUND:
        node = pick(tree, terminals, chance)
        tree.move.work += 1
        if tree.nodes[node].up < 0:
            continue
        # Late in the plan little is at stake, so it runs cooler.
        share = max(1e-9, ledger.slots[slot_above(tree, node)].waiting / ledger.slots[0].waiting)
        allowance = -heat * math.sqrt(share) * math.log(1 - uniform(chance))
        if uniform(chance) < SHIFT:
            allowance *= SHIFT_HEAT
            shift(tree, ledger, node, chance)
        else:
            reroute(tree, ledger, router, node, chance)
        rise = try_move(tree, ledger, allowance, int(USUAL_REACH / (uniform(chance) + 1e-6)))
        finish(tree, rise < np.inf)
        if rise < np.inf:
            total += rise
    return total
