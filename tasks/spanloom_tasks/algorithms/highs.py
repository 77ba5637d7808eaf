"""A thin builder for linear and mixed-integer models, minimized by HiGHS on one thread."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from spanloom_tasks.core import Deadline, Floats, Ints

_Status = highspy.HighsModelStatus
_CUT_SHORT = (_Status.kTimeLimit, _Status.kIterationLimit, _Status.kSolutionLimit, _Status.kInterrupt)

SETUP_SECONDS, WINDUP_SECONDS = 2.5e-6, 0.5e-6
"""For each coefficient, about how long HiGHS takes to begin on a new model and to stop, with no look at the clock."""


@dataclass(frozen=True)
class Solved:
    """What HiGHS found. A solution that is not `finished` depends on the clock and does not replay."""

    finished: bool
    """The model is proven optimal or infeasible."""
    values: Floats | None
    """The best feasible point, if there is one."""
    objective: float
    bound: float
    """No feasible point lies below it: infinity if infeasible, minus infinity if nothing is known."""


class Model:
    """Variables and rows may be added between solves; a linear model then resumes from its last basis."""

    def __init__(self, **options: Any) -> None:
        self.highs = highspy.Highs()
        self._integral = False
        for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
            self.highs.setOptionValue(name, value)

    def variables(
        self, count: int, cost: ArrayLike = 0, lower: ArrayLike = 0, upper: ArrayLike = math.inf, integer: bool = False
    ) -> Ints:
        """Add variables and return their numbers."""
        first = self.highs.getNumCol()
        numbers = np.arange(first, first + count)
        self.highs.addVars(count, _spread(lower, count), _spread(upper, count))
        self.highs.changeColsCost(count, numbers.astype(np.int32), _spread(cost, count))
        if integer:
            self.make_integer(numbers)
        return numbers

    def make_integer(self, variables: Ints) -> None:
        self._integral |= len(variables) > 0
        self.highs.changeColsIntegrality(len(variables), variables.astype(np.int32), np.ones(len(variables), np.uint8))

    def rows(
        self,
        count: int,
        *terms: tuple[ArrayLike, ArrayLike, ArrayLike],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        """Add `count` rows. A term is (row from 0, variable, coefficient), broadcast together; repeats add up."""
        parts = [[array.ravel() for array in np.broadcast_arrays(*term)] for term in terms]
        row, variable, coefficient = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        places = row.astype(np.int32), variable.astype(np.int32)
        matrix = sparse.csr_array((coefficient.astype(float), places), shape=(count, self.highs.getNumCol()))
        limits = _spread(lower, count), _spread(upper, count)
        self.highs.addRows(count, *limits, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def solve(self, deadline: Deadline, start: Floats | None = None) -> Solved:
        """Minimize until the deadline, from a feasible `start` if one is given.

        If the time runs short, the deadline is expired, so that callers need no other sign of it.
        """
        highs = self.highs
        entries = 0 if highs.getRunTime() and not self._integral else highs.getNumNz()  # a resumed model is set up
        seconds = deadline.remaining - WINDUP_SECONDS * entries
        if seconds <= SETUP_SECONDS * entries:
            deadline.expire()
            return Solved(False, None, math.inf, -math.inf)
        # HiGHS holds a linear model to the time of all its solves together, and an integer model to this one's.
        highs.setOptionValue("time_limit", seconds + (0 if self._integral else highs.getRunTime()))
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _Status.kTimeLimit:
            deadline.expire()
        if status == _Status.kModelEmpty:
            return Solved(True, np.empty(0), 0.0, 0.0)
        if status == _Status.kInfeasible:
            return Solved(True, None, math.inf, math.inf)
        if status == _Status.kMemoryLimit:
            raise MemoryError
        if status != _Status.kOptimal and status not in _CUT_SHORT:
            raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        finished = status == _Status.kOptimal
        feasible = finished or info.primal_solution_status == highspy.kSolutionStatusFeasible
        objective = info.objective_function_value if feasible else math.inf
        bound = info.mip_dual_bound if self._integral else objective if finished else -math.inf
        return Solved(finished, np.array(highs.getSolution().col_value) if feasible else None, objective, bound)


def _spread(values: ArrayLike, count: int) -> Floats:
    return np.ascontiguousarray(np.broadcast_to(np.asarray(values, float), count))
