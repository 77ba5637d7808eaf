"""Branch and cut on the edges of a few stages' forests.

It starts with the stage at which the best plan is latest. When a solution is whole but late at some other stage, that
stage joins the model.
"""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.construction.lateness.network import Forest, kruskal
from spanloom_tasks.construction.lateness.relaxation import Relaxation
from spanloom_tasks.construction.lateness.search import Search
from spanloom_tasks.core import Context, Floats

TOLERANCE = 1e-9
"""The share of the first plan's length within which the linear programs are trusted."""


class Prover:
    """Improves the search's forest, or proves it optimal. `bound` holds at any time."""

    def __init__(self, search: Search, context: Context) -> None:
        self.search, self.context, self.network = search, context, search.network
        self.bound = self.network.floor
        used = self.network.length[search.best.stage < len(self.network.due)]
        self._slack = TOLERANCE * float(used.sum())
        self._relaxation = Relaxation(self.network, search.lateness, float(used.mean()))

    def rounds(self) -> Iterator[int]:
        """One linear program a step, giving its simplex iterations, until the proof is complete."""
        relaxation, tickets = self._relaxation, itertools.count()
        relaxation.add_stage(int(self.search.best.late.argmax()))
        queue: list[tuple[float, int, dict[int, int]]] = [(self.bound, 0, {})]
        while queue and not self._hopeless(queue[0][0]):
            bound, _, fixed = heapq.heappop(queue)
            relaxation.restrict(fixed)
            solved = relaxation.model.solve(self.context.deadline)
            # Nothing is used before the next round starts, so a solve that the clock cuts short leaves no trace.
            yield relaxation.model.highs.getInfo().simplex_iteration_count
            bound = max(bound, relaxation.origin + relaxation.unit * solved.bound)
            self.bound = min(bound, queue[0][0] if queue else math.inf, self.search.lateness) - self._slack
            if solved.values is not None and not self._hopeless(bound):
                for more in self._follow_ups(solved.values, bound):
                    heapq.heappush(queue, (bound, -next(tickets), fixed | more))
        self.bound = self.search.lateness - self._slack

    def _hopeless(self, bound: float) -> bool:
        """Whether no plan above this bound beats the best."""
        best = self.search.lateness
        return bound + self._slack >= best or (self.context.whole and bound - 10 * self._slack > best - 0.999)

    def _follow_ups(self, values: Floats, bound: float) -> list[dict[int, int]]:
        """What to fix next: nothing if the model has grown, or else one variable each way."""
        relaxation = self._relaxation
        forest = self._rounded(values)
        self.search.offer(forest)
        relaxation.drop_idle_cuts()
        if relaxation.add_cuts(values, self.context.deadline):
            return [{}]
        if (variable := relaxation.most_doubtful(values)) is not None:
            return [{variable: 1}, {variable: 0}]
        if self._hopeless(bound) or (stage := int(forest.late.argmax())) in relaxation.layers:
            return []
        relaxation.add_stage(stage)
        return [{}]

    def _rounded(self, values: Floats) -> Forest:
        """Take the edges that the layers build soonest, and complete the forest as the best plan does."""
        built = np.sum([values[layer.edges] for layer in self._relaxation.layers.values()], axis=0)
        return kruskal(self.network, -built.round(4), self.search.best.stage, self.network.length)
