"""A relation that holds the steps, and gains nothing from one more, holds the closure. A search tests exactness."""

import functools
import itertools
import math
import re
from collections import defaultdict

from spanloom_tasks.core import require
from spanloom_tasks.graphs.affine_closure.library import (
    COUNT_QUOTA,
    Map,
    Point,
    is_finite,
    islpy,
    pairs_of,
    within_quota,
)
from spanloom_tasks.graphs.affine_closure.model import Instance, Solution, at_values

SMALL_VALUES = (2, 5)
SMALL_STEPS = 2_000
SMALL_QUOTA = 500_000
MOST_LISTED = 10_000_000

Reach = dict[Point, set[Point]]


def check(instance: Instance, solution: Solution) -> int | None:
    relation, values = instance.relation, instance.values
    require(solution.symbolic or values is not None, "a closure that is not symbolic needs values for the symbols")
    require(solution.exact or not solution.powers_exact, "exact powers make an exact closure")
    if not solution.symbolic and values is not None:
        relation = at_values(relation, values)
        if solution.exact and (listed := _listed(solution.closure, relation)) is not None:
            require(is_finite(relation) and listed == _searched(relation), "the pairs listed are not the closure")
            return sum(map(len, listed.values()))
    closure = instance.read(solution.closure)
    require(
        closure is not None and closure.get_space().has_equal_tuples(relation.get_space()),
        "the closure is not an isl map on the clauses' tuples",
    )
    assert closure is not None
    require(
        set(closure.get_var_names(islpy().dim_type.param)) <= set(instance.symbols), "the closure has an unknown symbol"
    )
    if not solution.symbolic and values is not None:
        closure = at_values(closure, values)
    require(relation.is_subset(closure), "the closure lacks a step")
    require(closure.apply_range(relation).is_subset(closure), "one more step leads out of the closure")
    if solution.exact:
        for trial in [values, *(dict.fromkeys(instance.symbols, value) for value in SMALL_VALUES if instance.symbols)]:
            if trial is not None:
                _test_exactness(at_values(relation, trial), at_values(closure, trial))
    count = None if values is None else _size(at_values(closure, values), COUNT_QUOTA)
    return None if count is None or count == math.inf else int(count)


def _test_exactness(relation: Map, closure: Map) -> None:
    """The closure is known to hold the true one, so it is enough to compare their sizes."""
    if (steps := _size(relation, SMALL_QUOTA)) is not None and steps <= SMALL_STEPS:
        size = _size(closure, SMALL_QUOTA)
        require(size is None or size == sum(map(len, _searched(relation).values())), "the closure is not exact")


def _size(relation: Map, quota: int) -> float | None:
    """The number of pairs, or None if counting them takes too long."""
    return within_quota(
        relation.get_ctx(), quota, lambda: relation.wrap().count_val().to_python() if is_finite(relation) else math.inf
    )


def _searched(relation: Map) -> Reach:
    after, reach = defaultdict[Point, set[Point]](set), Reach()
    for source, target in pairs_of(relation):
        after[source].add(target)
    for source in sorted(after, reverse=True):
        seen, pending = set(after[source]), sorted(after[source], reverse=True)
        settled: set[Point] = set()  # points all of whose successors are seen
        while pending:
            if (point := pending.pop()) in settled:
                continue
            if point in reach:
                settled |= reach[point]
            else:
                pending += after[point] - seen
                seen |= after[point]
        reach[source] = seen | settled
    return reach


def _listed(text: str, relation: Map) -> Reach | None:
    """The pairs of a plain list of boxes, which isl would take quadratic time to read. None for any other text."""
    kind = islpy().dim_type.in_
    length, name = relation.dim(kind), re.escape(relation.get_tuple_name(kind) or "")
    pattern = re.compile(name + r"\[" + ", ".join([r"(-?\d+)(?::(-?\d+))?"] * length) + r"\]")

    @functools.cache
    def points(side: str) -> list[Point]:
        limits = match.groups() if (match := pattern.fullmatch(side)) else ()
        spans = [range(int(low), int(high or low) + 1) for low, high in zip(limits[::2], limits[1::2], strict=True)]
        fits = spans and 0 < math.prod(max(span.stop - span.start, 0) for span in spans) <= MOST_LISTED
        return list(itertools.product(*spans)) if fits else []

    if not (text.startswith("{ ") and text.endswith(" }")):
        return None
    listed, volume = defaultdict[Point, set[Point]](set), 0
    for box in text[2:-2].split("; "):
        left, _, right = box.partition(" -> ")
        sources, targets = points(left), points(right)
        if not (sources and targets) or (volume := volume + len(sources) * len(targets)) > MOST_LISTED:
            return None
        for source in sources:
            listed[source].update(targets)
    return listed
