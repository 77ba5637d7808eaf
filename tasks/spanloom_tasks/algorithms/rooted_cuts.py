"""Cutting planes for models whose arcs must carry one unit from a root to each of several node sets."""

from collections.abc import Iterator, Sequence

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.max_flow import Residual
from spanloom_tasks.core import Context, Floats, Ints, OutOfTime

UNIT = 2**40
"""The capacity that stands for 1."""

SHORTFALL = 1e-6
"""A cut is violated if it lacks more than this."""

ENTRIES_PER_SOLVE = 300_000
"""Separation stops once its rows are this large together, so that the model grows by steps that HiGHS can time."""


class RootedCuts:
    """A model whose first variables are arcs, of which at least 1 must enter each set with a target and no root.

    Rows are added as minimum cuts show them to be violated. Up to `nesting` are found for a target at a time, each
    with the arcs of those before it taken as full.
    """

    def __init__(
        self, model: Model, node_count: int, arcs: tuple[Ints, Ints], root: int, targets: Sequence[Ints], nesting: int
    ) -> None:
        self._model, self._node_count, self._root = model, node_count, root
        self._arcs, self._targets, self._nesting = arcs, targets, nesting
        self._network = Residual(node_count, *arcs, np.zeros(len(arcs[0]), np.int64))
        self.bound = 0.0
        """No point that meets all the cuts costs less. Costs must not be negative."""

    def points(self, context: Context) -> Iterator[tuple[Floats, bool]]:
        """Solve, add the violated rows and solve again. Gives each point, and whether it is an optimum of all rows.

        Call it again after making variables integer. A finished solve counts only once another round is granted, so
        that a run which stops during a solve still replays.
        """
        while context.next_round():
            solved = self._model.solve(context.deadline)
            self.bound = max(self.bound, solved.bound)
            if solved.values is None or not solved.finished:
                return
            try:
                cuts = self._violated(solved.values[: len(self._arcs[0])], context)
            except OutOfTime:
                return
            if not context.next_round():
                return
            yield solved.values, not cuts
            if not cuts:
                return
            rows = np.repeat(np.arange(len(cuts)), [len(cut) for cut in cuts])
            self._model.rows(len(cuts), (rows, np.concatenate(cuts), 1), lower=1)

    def _violated(self, values: Floats, context: Context) -> list[Ints]:
        # One more unit on every arc makes the cut with the fewest arcs win a tie, which saves many solves.
        given = (values.clip(0, 1) * UNIT).astype(np.int64) + 1
        found: dict[bytes, Ints] = {}
        entries = 0
        for target in self._targets:
            capacity = given.copy()
            for _ in range(self._nesting):
                if (cut := self._thin_cut(capacity, target, context)) is None:
                    break
                found[cut.tobytes()], capacity[cut] = cut, UNIT
                entries += len(cut)
            if entries > ENTRIES_PER_SOLVE:
                break
        return list(found.values())

    def _thin_cut(self, capacity: Ints, target: Ints, context: Context) -> Ints | None:
        """The arcs of the minimum cut nearest to the target, if they hold less than 1."""
        excess = np.zeros(self._node_count, np.int64)
        excess[self._root], excess[target] = UNIT, -UNIT
        self._network.reset(capacity)
        self._network.push(excess, context)
        if (excess[target] + UNIT).sum() >= UNIT * (1 - SHORTFALL):
            return None
        inside = self._network.reaching(excess)
        return np.flatnonzero(~inside[self._arcs[0]] & inside[self._arcs[1]])
