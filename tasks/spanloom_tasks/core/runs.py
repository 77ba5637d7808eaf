"""What is asked of one run, and what comes of it."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from spanloom_tasks.core.errors import Invalid, shown

DEFAULT_TIME_LIMIT = 10.0


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    SOLVED = "solved"
    INFEASIBLE = "infeasible"
    INVALID = "invalid"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    FAILED = "failed"
    CANCELLED = "cancelled"


ANSWERS = frozenset({Status.OPTIMAL, Status.FEASIBLE, Status.SOLVED, Status.INFEASIBLE})


@dataclass(slots=True)
class Request:
    """All that defines a run, but for its instance."""

    problem: str
    method: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    time_limit: float | None = None
    effort: int | None = None
    memory_limit: int | None = None
    """In bytes."""

    @property
    def seconds(self) -> float | None:
        """The time limit in force: a fixed effort lifts the default."""
        if self.time_limit is None and self.effort is None:
            return DEFAULT_TIME_LIMIT
        return self.time_limit

    def validate(self) -> None:
        """Raise `Invalid` for a value of the wrong type or range. Names are looked up later."""
        if not isinstance(self.problem, str) or not isinstance(self.method, str):
            raise Invalid("the problem and the method must be given as text")
        if type(self.options) is not dict and not isinstance(self.options, Mapping):
            raise Invalid(f"options must be named values, not {shown(self.options)}")
        for name, value in ("seed", self.seed), ("effort", 0 if self.effort is None else self.effort):
            if type(value) is not int or not 0 <= value < 2**63:
                raise Invalid(f"the {name} must be a whole number from 0 to 2^63 - 1, not {shown(value)}")
        for name, limit in ("time limit", self.time_limit), ("memory limit", self.memory_limit):
            if limit is not None and (type(limit) not in (int, float) or not 0 < limit < 2**60):
                raise Invalid(f"the {name} must be a positive, finite number, not {shown(limit)}")


@dataclass(slots=True)
class Outcome:
    """How a run ended. The solution is in the user's terms, with arrays for its lists and columns."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    solved_by: str | None = None
    seconds: float = 0.0
    effort: int = 0
    replayable: bool = False
    message: str | None = None
    solution: dict[str, Any] | None = None


def repetition_seed(seed: int, repetition: int) -> int:
    """The seed of one repetition. Those of one batch are consecutive, so no two are equal."""
    return int.from_bytes(hashlib.blake2b(str(seed).encode(), digest_size=4).digest()) + repetition
