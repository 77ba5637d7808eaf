"""Simulated annealing in cycles of growing length."""

import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, stream, uniform
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.pairwise.moves import pick, reroute, shift
from spanloom_tasks.construction.connection_time.pairwise.pricing import Ledger, try_move
from spanloom_tasks.construction.connection_time.pairwise.routing import NOISE, VISIT, Router
from spanloom_tasks.construction.connection_time.pairwise.state import State
from spanloom_tasks.construction.connection_time.pairwise.tree import Tree, finish, slot_above
from spanloom_tasks.core import Context, Ints, kernel

ROUND = 100_000
"""The work of a round, in steps of some ten nanoseconds."""

HOT, COLD = 0.2, 0.003
"""The temperatures of a cycle, as shares of the cost for each terminal."""
GROWTH = 1.4

SHIFT = 0.5
USUAL_REACH = 20.0
WAITING_POWER = 0.5


class Search:
    """Improves a plan, one round at a time. Its course depends on the seed alone."""

    def __init__(self, network: Network, plan: Ints, context: Context) -> None:
        self._context, self.state, self._chance = context, State(network), stream(context.rng)
        heap = np.empty(2 * len(network.u) + 1), np.empty(2 * len(network.u) + 1, np.int64)
        noise = context.rng.bit_generator.random_raw(NOISE) / 2.0**64
        self._router = Router(np.zeros(network.node_count, VISIT), *heap, noise)
        self._reload_every = 1 + (len(network.pair_u) + 10 * len(network.u)) // 4000
        self._plan, self.cost = plan, self.state.load(plan)
        self._current = self.cost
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
        return self.state.plan() if self._current < self.cost else self._plan

    def anneal(self, heat: float) -> float:
        """Do a round's moves at one temperature, and return what they added to the cost."""
        state = self.state
        return _anneal(state.tree, state.ledger, self._router, state.terminals, self._chance, heat)

    def _cycles(self) -> Iterator[None]:
        state = self.state
        length = 4 + len(state.terminals) / 4
        while True:
            heats = np.geomspace(HOT, COLD, int(length)) * self.cost / len(state.terminals)
            heats[-1] *= 1e-3
            for left, heat in zip(range(len(heats) - 1, -1, -1), heats, strict=True):
                self._current += self.anneal(heat)
                if left % self._reload_every == 0:
                    self._reload()
                yield
            self._current = state.load(self._plan)
            length *= GROWTH

    def _reload(self) -> None:
        """Even out the slots, shed the rounding errors, and keep the plan if it is the best."""
        self._current = self.state.load(self.state.plan())
        if self._current < self.cost:
            self._plan, self.cost = self.state.plan(), self._current
            self._context.report(self.cost)


@kernel
def _anneal(tree: Tree, ledger: Ledger, router: Router, terminals: Ints, chance: Stream, heat: float) -> float:
    """Do one round, and return what it added to the cost."""
    tree.move.work, total = 0, 0.0
    while tree.move.work < ROUND:
        node = pick(tree, terminals, chance)
        tree.move.work += 1
        if tree.nodes[node].up < 0:
            continue
        share = max(1e-9, ledger.slots[slot_above(tree, node)].waiting / ledger.slots[0].waiting)
        allowance = -heat * share**WAITING_POWER * math.log(1 - uniform(chance))
        if uniform(chance) < SHIFT:
            shift(tree, ledger, node, chance)
        else:
            reroute(tree, ledger, router, node, chance)
        rise = try_move(tree, ledger, allowance, int(USUAL_REACH / (uniform(chance) + 1e-6)))
        finish(tree, rise < np.inf)
        if rise < np.inf:
            total += rise
    return total
