"""What the online problems share."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spanloom_tasks.core import Context, Floats, Invalid, Role, field

_STEPS_A_SLICE = 10_000_000


def ratio_field() -> Any:
    return field(
        "The method's proven worst-case ratio to the best in hindsight, for this instance; null if it has none.",
        default=None,
        minimum=1,
    )


def name_column() -> Any:
    return field("A name for tables and charts.", default=None, null="", role=Role.NAME)


def slices(count: int, steps_each: int, context: Context) -> Iterator[tuple[int, int]]:
    """The first and the end of each run of rows that a kernel may take between two looks at the clock."""
    length = max(1, _STEPS_A_SLICE // steps_each)
    for first in range(0, count, length):
        context.check_time()
        yield first, min(first + length, count)


def require_summable(name: str, *columns: Floats) -> None:
    """Refuse values so large that sums of them could overflow."""
    if any(float(column.max(initial=0)) * len(column) > 1e300 for column in columns):
        raise Invalid(f"the values in {name} are too large to add up; use smaller units")


def all_whole(*columns: Floats) -> bool:
    return all(np.array_equal(column, np.rint(column)) for column in columns)
