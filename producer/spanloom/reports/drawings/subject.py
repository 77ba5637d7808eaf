"""What a drawing is given."""

from collections.abc import Callable
from dataclasses import dataclass

from spanloom.solved import Solved

BASELINE = "greedy"
"""A problem's method of this name is what a plan is compared with."""


@dataclass
class Subject:
    solved: Solved
    objective: float | None
    baseline: Callable[[], "Subject | None"] = lambda: None
    """The answer of the `BASELINE` method on the same instance. It may have to be computed."""
