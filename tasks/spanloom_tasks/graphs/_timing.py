"""Keeps the time limit around steps that cannot be interrupted, such as a library call or a costly check."""

from spanloom_tasks.core import Context, OutOfTime

GRACE = 0.3
"""The seconds by which such a step may be expected to pass the limit."""


def require_time(context: Context, seconds: float, step: str) -> None:
    """End the run now as a timeout if the step would run past the limit."""
    if seconds > context.deadline.remaining + GRACE:
        raise OutOfTime(f"{step} would take about {seconds:.1f} s, which is more than the time limit leaves")
