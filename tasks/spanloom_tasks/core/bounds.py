"""How a bound relates to an objective."""

import math
from enum import StrEnum
from numbers import Integral
from typing import NamedTuple, Protocol

TOLERANCE = 1e-9
"""The relative distance within which a bound meets an objective."""


class Sense(StrEnum):
    MINIMIZE = "minimize"
    MAXIMIZE = "maximize"
    VALUE = "value"
    """A count, a measure or a plain solution, with nothing to optimize."""


class KeptBound(NamedTuple):
    """A costly bound, with the seconds that it was given. A `final` one gains nothing from more time."""

    value: float
    seconds: float
    final: bool


class BoundKeeper(Protocol):
    """Where the runs on one instance share their costly bound."""

    def get(self) -> KeptBound | None: ...

    def put(self, bound: KeptBound) -> None: ...


def gap(objective: float, bound: float) -> float:
    """The distance between the two, over the larger of their magnitudes."""
    return 0.0 if objective == bound else abs(objective - bound) / max(abs(objective), abs(bound))


def tighter(sense: Sense, *bounds: float | None) -> float | None:
    """The best of the bounds that are known and finite."""
    known = [bound for bound in bounds if bound is not None and abs(bound) < math.inf]
    return (max if sense is Sense.MINIMIZE else min)(known, default=None)


def rounded(sense: Sense, bound: float) -> float:
    """The bound rounded towards an optimum that is known to be whole. A float stays one, with its rounding errors."""
    if isinstance(bound, Integral) or abs(bound) == math.inf:
        return bound
    slack = min(0.5, 1e-6 + TOLERANCE * abs(bound))
    return float(math.ceil(bound - slack) if sense is Sense.MINIMIZE else math.floor(bound + slack))


def meets(sense: Sense, objective: float, bound: float) -> bool:
    """Whether the bound leaves no room for a better objective."""
    if objective <= bound if sense is Sense.MINIMIZE else objective >= bound:
        return True
    return abs(bound) < math.inf and alike(objective, bound)


def alike(one: float, other: float) -> bool:
    """Whether two values differ by no more than rounding errors, which two integers do not have."""
    exact = isinstance(one, Integral) and isinstance(other, Integral)
    return one == other if exact else gap(one, other) <= TOLERANCE
