"""Runs long work in rounds, for methods that hold another answer in case it is cut short."""

from collections.abc import Generator
from typing import TypeVar

from spanloom_tasks.core import Context

T = TypeVar("T")

Sliced = Generator[None, None, T]
"""Work that yields between slices of a few milliseconds, and returns its result."""

CHECK_SECONDS = 1e-6
"""A cautious time for writing out and checking one job of a solution."""


def in_rounds(work: Sliced[T], context: Context) -> T | None:
    """The result, or None if the rounds ran out. The first slice needs no round."""
    try:
        next(work)
        while context.next_round():
            next(work)
    except StopIteration as end:
        result: T = end.value
        return result
    return None


def in_time(work: Sliced[T], context: Context) -> T:
    """The result, for a method that has nothing to show without it."""
    try:
        while True:
            next(work)
            context.check_time()
    except StopIteration as end:
        result: T = end.value
        return result


def another_round(context: Context, job_count: int) -> bool:
    """As `next_round`, but leaves the time to check a solution of this size."""
    return context.deadline.remaining > job_count * CHECK_SECONDS and context.next_round()
