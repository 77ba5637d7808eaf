"""What a problem's module declares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from spanloom_tasks.core.bounds import Sense
from spanloom_tasks.core.context import Context
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.records import NoOptions, Record

InstanceT = TypeVar("InstanceT", bound=Record)
SolutionT = TypeVar("SolutionT", bound=Record)


@dataclass(slots=True)
class Answer(Generic[SolutionT]):
    """What a method returns. The solve path checks it and assigns the status."""

    solution: SolutionT
    bound: float | None = None
    """A value that no solution beats. An exact method gives the optimum that it computed, so the check tests it."""
    proven: bool = False
    """The solution is optimal by the method's own proof, which yields no value. The objective becomes the bound."""
    solved_by: str | None = None
    """The method that did the work, where it is not the one asked for."""
    replayable: bool = True
    """False if the clock shaped the solution other than by ending the rounds, as when HiGHS is cut short."""
    message: str | None = None


@dataclass(frozen=True)
class Method(Generic[InstanceT, SolutionT]):
    """A way to solve a problem. `run` must leave the instance unchanged."""

    name: str
    run: Callable[[InstanceT, Any, Context], Answer[SolutionT]]
    guarantee: str
    """What it does, what it promises and how its running time grows."""
    options: type[Record] = NoOptions
    randomized: bool = False


@dataclass(frozen=True)
class Scale:
    """The size that `auto` is meant to reach, in the unit of `sample`, for the scale benchmark."""

    size: int
    unit: str
    growth: float | None = 1.0
    """The exponent of the running time, logarithms aside. None for a search that uses all its time."""


@dataclass(frozen=True, kw_only=True)
class Problem(Generic[InstanceT, SolutionT]):
    """A problem's module holds one of these as `PROBLEM`."""

    id: str
    summary: str
    """One line, in the user's words."""
    definition: str
    source: str
    """The paper, by author and title."""
    departures: Sequence[str] = ()
    """Where and why the methods depart from the paper."""
    instance: type[InstanceT]
    solution: type[SolutionT]
    sense: Sense
    methods: Sequence[Method[InstanceT, SolutionT]]
    """The first is `auto`."""
    check: Callable[[InstanceT, SolutionT], float | None]
    """Raises `Refused`, or returns the objective (None if there is none). Shares no logic with the methods."""
    sample: Callable[[int, np.random.Generator], Mapping[str, Any]]
    """A solvable instance of about the given size, as a user would give it."""
    scale: Scale
    practical_size: str
    """The sizes that the methods reach, in words."""
    example_size: int = 8
    whole: Callable[[InstanceT], bool] = lambda _: False
    """Whether the instance's optimum is sure to be a whole number, so that bounds may be rounded."""

    def method(self, name: str) -> Method[InstanceT, SolutionT]:
        for method in self.methods:
            if method.name == name:
                return method
        raise unknown("method", name, (method.name for method in self.methods))


AnyProblem = Problem[Any, Any]
