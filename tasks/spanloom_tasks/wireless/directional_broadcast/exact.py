"""The two exact methods: over the sets of reached nodes, and by cutting planes."""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.amounts import solver_unit
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.rooted_cuts import RootedCuts
from spanloom_tasks.core import Context, Floats, Ints, kernel
from spanloom_tasks.wireless.directional_broadcast.beams import Beams, Feeders

STEPS_PER_ROUND = 2**22


def over_node_sets(beams: Beams, context: Context) -> tuple[Feeders, float] | None:
    """The optimum, as a shortest path from the source alone to all nodes, unless the rounds run out. O(2^n q)."""
    covers = np.zeros(len(beams.power), np.int64)
    np.bitwise_or.at(covers, beams.sector, 1 << beams.covered)
    least, (before, last) = np.full(2**beams.node_count, np.inf), np.zeros((2, 2**beams.node_count), np.int64)
    least[1 << beams.source], step = 0, STEPS_PER_ROUND // len(covers) + 1
    for start in range(0, len(least), step):
        if not context.next_round():
            return None
        _extend(beams.owner, beams.power, covers, least, before, last, start, min(start + step, len(least)))
    feeders, reached = np.full(beams.node_count, -1), len(least) - 1
    while reached != 1 << beams.source:
        feeders[(reached ^ before[reached]) >> np.arange(beams.node_count) & 1 == 1] = last[reached]
        reached = before[reached]
    return feeders, float(least[-1])


@kernel
def _extend(
    owner: Ints, power: Floats, covers: Ints, least: Floats, before: Ints, last: Ints, start: int, stop: int
) -> None:
    for reached in range(start, stop):
        if least[reached] < least[-1]:
            for sector in range(len(owner)):
                grown, total = reached | covers[sector], least[reached] + power[sector]
                if reached >> owner[sector] & 1 and total < least[grown]:
                    least[grown], before[grown], last[grown] = total, reached, sector


class CutModel:
    """A variable for each arc of the auxiliary digraph, of which those that leave a sector are fixed at 1."""

    def __init__(self, beams: Beams, ceiling: float) -> None:
        self._model, self._unit = Model(), solver_unit(ceiling)
        affordable = beams.power <= ceiling
        cost = np.where(affordable, beams.power, 0) / self._unit
        self._on = self._model.variables(len(cost), cost, upper=affordable)
        self._model.variables(len(beams.covered), lower=1, upper=1)
        listens = np.arange(beams.node_count) != beams.source
        self._model.rows(beams.node_count, (beams.covered, self._on[beams.sector], 1), lower=listens)
        vertices, targets = beams.node_count + len(cost), list(np.flatnonzero(listens)[:, None])
        self._cuts = RootedCuts(self._model, vertices, (beams.tail, beams.head), beams.source, targets, nesting=2)

    @property
    def bound(self) -> float:
        return self._cuts.bound * self._unit

    def points(self, context: Context) -> Iterator[tuple[Floats, bool]]:
        """How far each sector is on, after each solve, and whether that is the integer optimum."""
        for integral in False, True:
            if integral:
                self._model.make_integer(self._on)
            for values, complete in self._cuts.points(context):
                yield values[self._on], integral and complete
