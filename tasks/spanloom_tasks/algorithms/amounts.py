"""Costs, weights and times: whether they can be added up, whether they are whole, and their unit in a solver."""

import math

import numpy as np

from spanloom_tasks.core import Floats, Invalid

LARGEST_TOTAL = 1e290
"""Leaves room to count every cost many times over."""


def require_summable(values: Floats, what: str, limit: float = LARGEST_TOTAL) -> None:
    """Raise `Invalid` if the sizes of the values add up to more than `limit`."""
    with np.errstate(over="ignore"):
        total = np.abs(values).sum()
    if total > limit:
        raise Invalid(f"the {what} are too large to add up; use larger units")


def all_whole(*columns: Floats) -> bool:
    return all(np.array_equal(column, np.rint(column)) for column in columns)


def solver_unit(upper_bound: float) -> float:
    """The power of two to divide costs by, so that a solver's absolute tolerances suit an optimum of this size."""
    return math.ldexp(1.0, max(math.frexp(upper_bound)[1] - 20, -1074))
