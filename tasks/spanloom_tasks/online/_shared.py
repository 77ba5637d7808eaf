"""What the online problems share."""

from typing import Any

from spanloom_tasks.core import field

LARGEST_SUM = 1e300
"""The most that a column of sizes or times may add up to."""

_STEPS_A_SLICE = 10_000_000


def ratio_field() -> Any:
    return field(
        "The method's proven worst-case ratio to the best in hindsight, for this instance; null if it has none.",
        default=None,
        minimum=1,
    )


def slice_length(steps_each: int) -> int:
    """The rows that a kernel may take between two looks at the clock."""
    return max(1, _STEPS_A_SLICE // steps_each)
