"""Looks at the clock during long work that has nothing to show until it ends. Both raise `OutOfTime`."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from spanloom_tasks.core import Context

T = TypeVar("T")


def slices(count: int, context: Context, length: int = 2**17) -> Iterator[tuple[int, int]]:
    """Ranges that cover 0..count-1, with a look at the clock before each."""
    for start in range(0, count, length):
        context.check_time()
        yield start, min(start + length, count)


def paced(items: Iterable[T], context: Context) -> Iterator[T]:
    """The items of a long Python loop, with a look at the clock after every few thousand."""
    for number, item in enumerate(items, 1):
        if not number % 8192:
            context.check_time()
        yield item
