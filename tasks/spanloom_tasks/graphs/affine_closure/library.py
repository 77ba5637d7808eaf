"""Access to isl, which is an extra: importing it late, listing points, and keeping it to a time limit."""

import importlib
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from spanloom_tasks.core import Deadline, Invalid, OutOfTime, clock

Map: TypeAlias = Any
"""An `islpy.Map`."""

Point = tuple[int, ...]
T = TypeVar("T")

FIRST_QUOTA = 100_000

COUNT_QUOTA = 10_000_000
"""The operations that counting the pairs of a closure may take: a few seconds."""


def islpy() -> Any:
    try:
        with clock.paused():
            return importlib.import_module("islpy")
    except ImportError:
        raise Invalid("graphs.affine-closure needs islpy; install it with: pip install islpy") from None


def within_quota(context: Any, operations: int, work: Callable[[], T]) -> T | None:
    """The result of `work`, or None if it takes the isl context more than this many allocations and pivots."""
    isl = islpy()
    context.reset_operations()
    context.set_max_operations(operations)
    try:
        result = work()
    except (isl.Error, TypeError):  # islpy raises the second when it cannot print a number
        if _exhausted(isl, context):
            return None
        raise
    else:
        return None if _exhausted(isl, context) else result
    finally:
        context.set_max_operations(0)


def within_time(context: Any, deadline: Deadline, work: Callable[[], T], most: float = 2.0**62) -> T | None:
    """The result of `work`, or None if it needs `most` operations. Raises `OutOfTime` if it needs too long.

    Nothing can interrupt isl but its quota of operations. So the work is tried under growing quotas, each of which
    fits the time that is left at the pace of the last.
    """
    quota = min(FIRST_QUOTA, most)
    while not deadline.passed:
        began = clock.now()
        if (result := within_quota(context, int(quota), work)) is not None or quota >= most:
            return result
        affordable = 0.6 * quota * deadline.remaining / (clock.now() - began + 1e-9)
        if affordable < 1.5 * quota:
            break
        quota = min(most, affordable if affordable < 12 * quota else 10 * quota)
    raise OutOfTime("isl could not finish within the time limit")


def pairs_of(relation: Map) -> list[tuple[Point, Point]]:
    """The pairs of a finite relation without parameters."""
    isl, pairs = islpy(), list[Any]()
    length, kind = relation.dim(isl.dim_type.in_), isl.dim_type.set
    relation.wrap().foreach_point(pairs.append)
    for place, pair in enumerate(pairs):
        both = tuple(pair.get_coordinate_val(kind, axis).to_python() for axis in range(2 * length))
        pairs[place] = both[:length], both[length:]
    return pairs


def is_finite(relation: Map) -> bool:
    """For a relation without parameters. A polyhedron with one integer point and no bound has infinitely many."""
    return all(part.is_empty() or part.remove_divs().is_bounded() for part in relation.wrap().get_basic_sets())


def _exhausted(isl: Any, context: Any) -> bool:
    """Once the quota is used up, any allocation fails. The error that isl reports may name another cause."""
    try:
        isl.Val.zero(context)
    except isl.Error:
        return True
    return False
