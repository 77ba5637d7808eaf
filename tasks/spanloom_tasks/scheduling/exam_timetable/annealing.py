"""Simulated annealing in cycles of growing length, so that any time limit finds a recent cycle finished."""

import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.chance import stream
from spanloom_tasks.core import Context, Ints
from spanloom_tasks.scheduling.exam_timetable import kempe
from spanloom_tasks.scheduling.exam_timetable.building import Draft, total_cost
from spanloom_tasks.scheduling.exam_timetable.conflicts import School

ROUND_WORK = 2_000_000
FIRST_CYCLE, GROWTH = 4.0, 2.5
"""In rounds. The last cycle to finish then has from 24% to 60% of the time, whatever the limit."""
HOT, COLD = 1.2, 0.002
"""Temperatures, as shares of an exam's mean load: the students that it shares with all others."""
PATIENCE = 3.0
"""How many temperatures a chain may cost beyond what is allowed, before it is given up."""
QUENCH = 0.03
"""The share of a cycle, at its end, in which no move raises the cost."""
MOST_DRAWS = 8


class Annealing:
    """Holds the best timetable so far, and improves on it a round at a time."""

    def __init__(self, school: School, draft: Draft, context: Context) -> None:
        self.best, self.cost = draft.period.copy(), total_cost(draft)
        self._school, self._context, self._chance = school, context, stream(context.rng)
        self._state, self._current = kempe.starting_state(school, draft), self.cost
        self._load = np.add.reduceat(school.conflicts.students.astype(np.int64), school.conflicts.first[:-1])
        self._temperatures = self._cycles()

    def offer(self, period: Ints, cost: int) -> None:
        if cost < self.cost:
            self.best, self.cost = period.copy(), cost
            self._context.report(cost / self._school.student_count)

    def advance(self) -> None:
        heat = next(self._temperatures)
        self._current += kempe.wander(
            self._school.conflicts, self._state, self._pool(heat), heat, PATIENCE * heat, ROUND_WORK, self._chance
        )
        self.offer(self._state.period, self._current)

    def _cycles(self) -> Iterator[float]:
        length, load = FIRST_CYCLE, float(self._load.mean())
        while True:
            yield from np.geomspace(HOT * load, COLD * load, round(length)).tolist()
            yield from [0.0] * math.ceil(QUENCH * length)
            length *= GROWTH

    def _pool(self, heat: float) -> Ints:
        """An exam that is light for this temperature moves freely, and is drawn less often than one that is setting."""
        draws = np.ceil(MOST_DRAWS * self._load / np.maximum(self._load, 10 * heat))
        return np.repeat(np.arange(len(draws)), draws.astype(np.int64))
