"""When two real numbers count as equal."""

import numpy as np
from numpy.typing import ArrayLike

from spanloom_tasks.core import Floats, Ints

TIE = 1e-9
"""Values within this relative distance are equal, so that 0.1 + 0.2 ties with 0.3."""

_SOLVER_TIE = 1e-7


def agree(claimed: ArrayLike | None, true: ArrayLike, tolerance: float = 1e-7) -> bool:
    """Whether a figure or list in a solution is left out, or else has the true shape and values."""
    if claimed is None:
        return True
    return np.shape(claimed) == np.shape(true) and np.allclose(claimed, true, rtol=tolerance, atol=0)


def rising_order(values: Floats) -> Ints:
    """The positions by rising value, and by position among values that tie."""
    order = np.argsort(values)
    ranked = values[order]
    steps = np.diff(ranked, prepend=ranked[:1]) > TIE * np.abs(ranked)
    return order[np.lexsort((order, np.cumsum(steps)))]


def settled_bound(bound: float, objective: float) -> float:
    """A solver's bound, or the objective where only the solver's own tolerances keep the two apart."""
    return objective if abs(objective - bound) <= _SOLVER_TIE * abs(objective) else bound
