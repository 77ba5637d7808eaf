"""Integer models that put jobs on machines, and the care that large whole numbers need in them."""

import math

import numpy as np

from spanloom_tasks.algorithms.highs import Model, Solved
from spanloom_tasks.core import Context, Flags, Floats, Ints
from spanloom_tasks.scheduling._best import Best, Overgrown

MARGIN = 0.25
"""More than HiGHS's tolerances can add up to, in a model's units. Limits are widened and bounds weakened by it."""


def unit_for(largest: float) -> float:
    """The unit that keeps a model's numbers small enough for `MARGIN`. Above 1, a model is only nearly exact."""
    return max(1.0, largest / 1e5)


class Assignment(Model):
    """`placed[job, machine]` is a 0/1 variable. A `brief` model is small, and stops after a count of nodes."""

    def __init__(
        self, allowed: Flags, brief: bool, cost: Floats | float = 0.0, place_all: bool = False, gap: float = 0.5
    ) -> None:
        super().__init__(mip_abs_gap=gap, **({"mip_max_nodes": 20_000} if brief else {}))
        cost = np.broadcast_to(np.reshape(cost, (-1, 1)), allowed.shape).ravel()
        self.placed = self.variables(allowed.size, cost, upper=allowed.ravel(), integer=True).reshape(allowed.shape)
        self.rows(len(allowed), (np.arange(len(allowed))[:, None], self.placed, 1), lower=int(place_all), upper=1)

    @staticmethod
    def admit(job_count: int, machine_count: int, brief: bool) -> None:
        """Raise `Overgrown` for a model too large for HiGHS to improve on, or to stop in time."""
        if job_count * machine_count > (2_000 if brief else 20_000):
            raise Overgrown

    def machines(self, solved: Solved) -> Ints | None:
        """Each job's machine, or -1."""
        if solved.values is None:
            return None
        placed = solved.values[self.placed]
        return np.where(placed.max(axis=1) > 0.5, placed.argmax(axis=1), -1)

    def run(self, best: Best, context: Context) -> tuple[Ints | None, float]:
        """The machines found, and a safe bound on the model's objective."""
        solved = self.solve(context.deadline)
        best.replayable &= solved.finished
        return self.machines(solved), solved.bound - MARGIN if solved.bound < math.inf else -math.inf
