"""The closure of a finite relation, found on its graph and written as boxes."""

import functools
import graphlib

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.core import Deadline, IntMatrix, Ints, Invalid, OutOfTime
from spanloom_tasks.graphs.affine_closure.library import Map, is_finite, islpy, pairs_of, within_time

MOST_STEPS = 1_000_000
MOST_PAIRS = 5_000_000

SECONDS_A_STEP = 2e-5
"""A generous time for reading one pair from isl, which cannot be interrupted."""


def listed_closure(relation: Map, deadline: Deadline) -> str:
    """For a relation without parameters."""
    context, isl = relation.get_ctx(), islpy()
    if not within_time(context, deadline, lambda: is_finite(relation)):
        raise Invalid("enumerate needs finitely many steps, and the clauses are unbounded; use isl")
    count = within_time(context, deadline, lambda: relation.wrap().count_val().to_python(), 30 * MOST_STEPS)
    if count is None or count > MOST_STEPS:
        raise Invalid(f"enumerate takes up to {MOST_STEPS:,} steps; use isl, or smaller values")
    if count == 0 or relation.dim(isl.dim_type.in_) == 0:
        return str(relation)
    if count * SECONDS_A_STEP > deadline.remaining:
        raise OutOfTime(f"the {count:,} steps cannot be listed within the time limit")
    ends = [end for pair in pairs_of(relation) for end in pair]
    points = sorted(set(ends))
    if max(max(map(abs, point)) for point in points) >= 2**62:
        raise Invalid("enumerate needs coordinates below 2^62; use isl")
    number = {point: place for place, point in enumerate(points)}
    tail, head = np.array([number[end] for end in ends]).reshape(-1, 2).T
    source, target = _reach(len(points), tail, head, deadline)
    coordinates, name = np.array(points), relation.get_tuple_name(isl.dim_type.in_) or ""
    low, high = _boxes(np.hstack([coordinates[source], coordinates[target]]), deadline)
    return _written(name, low, high, deadline)


def _written(name: str, low: IntMatrix, high: IntMatrix, deadline: Deadline) -> str:
    """Boxes in isl's notation, such as `{ [0, 1:3] -> [4:9, 2] }`."""
    length, boxes = low.shape[1] // 2, list[str]()

    @functools.cache
    def side(*limits: int) -> str:
        spans = zip(limits[:length], limits[length:], strict=True)
        return name + "[" + ", ".join(str(first) if first == last else f"{first}:{last}" for first, last in spans) + "]"

    for start in range(0, len(low), 20_000):
        _keep_time(deadline)
        first, last = low[start : start + 20_000].T.tolist(), high[start : start + 20_000].T.tolist()
        sources, targets = map(side, *first[:length], *last[:length]), map(side, *first[length:], *last[length:])
        boxes += map(" -> ".join, zip(sources, targets, strict=True))
    return "{ " + "; ".join(boxes) + " }"


def _reach(count: int, tail: Ints, head: Ints, deadline: Deadline) -> tuple[Ints, Ints]:
    """All pairs joined by a path, in rising order. A strong component reaches its successors and all that they do."""
    graph = sparse.csr_array((np.ones(len(tail), bool), (tail, head)), shape=(count, count))
    components, labels = connected_components(graph, connection="strong")
    component, sizes = labels.tolist(), np.bincount(labels).tolist()
    heads: list[list[int]] = [[] for _ in range(components)]
    for one, other in zip(labels[tail].tolist(), head.tolist(), strict=True):
        heads[one].append(other)
    later = {one: {component[other] for other in heads[one]} - {one} for one in range(components)}
    reached, total = dict[int, set[int]](), 0
    for one in graphlib.TopologicalSorter(later).static_order():
        _keep_time(deadline)
        found = reached[one] = set()
        for other in sorted(heads[one], key=lambda other: -len(reached[component[other]])):
            if other not in found:
                found |= reached[component[other]]
                found.add(other)
        if (total := total + sizes[one] * len(found)) > MOST_PAIRS:
            raise Invalid(f"enumerate takes closures of up to {MOST_PAIRS:,} pairs; use isl, or smaller values")
    rows = {one: np.array(sorted(found), np.int64) for one, found in reached.items()}
    return np.repeat(np.arange(count), [len(rows[one]) for one in component]), np.concatenate(
        [rows[one] for one in component]
    )


def _boxes(pairs: IntMatrix, deadline: Deadline) -> tuple[IntMatrix, IntMatrix]:
    """The lowest and highest corners of boxes that partition these sorted rows. Neighbours merge, axis by axis."""
    low, high = pairs, pairs
    for axis in reversed(range(pairs.shape[1])):
        _keep_time(deadline)
        others = np.hstack([np.delete(low, axis, axis=1), high[:, axis + 1 :]])
        if low is not pairs:
            order = np.lexsort([low[:, axis], *others.T])
            low, high, others = low[order], high[order], others[order]
        ends = (others[1:] != others[:-1]).any(axis=1) | (low[1:, axis] != high[:-1, axis] + 1)
        low, high = low[np.append(True, ends)], high[np.append(ends, True)]
    return low, high


def _keep_time(deadline: Deadline) -> None:
    if deadline.passed:
        raise OutOfTime("the closure could not be listed and checked within the time limit")
