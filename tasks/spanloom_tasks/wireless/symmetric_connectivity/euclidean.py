"""The minimum spanning tree of points in the plane, by Boruvka's rounds on a k-d tree.

Unlike a Delaunay triangulation, this takes points that coincide, lie on a line or crowd together as it takes any
others, and it can stop at a time limit. O(n log^2 n) on evenly spread points.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.union_find import find_each, singletons, union_each
from spanloom_tasks.core import Context, FloatMatrix, Floats, Ints, inner, kernel

LEAF = 16
"""The most points in a box that is not split."""
SLICE = 20_000


class Boxes(NamedTuple):
    """Box 1 holds all points, and the halves of box b are 2 b and 2 b + 1. The last half of the boxes are leaves."""

    points: FloatMatrix
    """Leaf by leaf, equally many in each."""
    low: FloatMatrix
    high: FloatMatrix


def euclidean_tree(x: Floats, y: Floats, context: Context) -> tuple[Ints, Ints]:
    node, boxes = _split(np.column_stack([x, y]), context)
    sets, ends = singletons(len(x)), [np.empty((2, 0), np.int64)]
    while sum(found.shape[1] for found in ends) < len(x) - 1:
        part = find_each(sets, node)
        box_part = _over_boxes(part.reshape(len(boxes.low) // 2, -1), np.minimum)
        box_part[box_part != _over_boxes(part.reshape(len(boxes.low) // 2, -1), np.maximum)] = -1
        shortest, inside, outside = np.full(len(x), np.inf), np.full(len(x), -1), np.full(len(x), -1)
        for start, stop in slices(len(node), context, SLICE):
            _search(boxes, part, box_part, start, stop, shortest, inside, outside)
        u, v = node[inside[inside >= 0]], node[outside[inside >= 0]]
        ends.append(np.array([u, v])[:, union_each(sets, u, v)])
    u, v = np.hstack(ends)
    return u, v


def _split(points: FloatMatrix, context: Context) -> tuple[Ints, Boxes]:
    """Halve each box along its longer side. Some points are entered twice, to fill the leaves."""
    depth = max(0, math.ceil(math.log2(len(points) / LEAF)))
    node = np.arange(math.ceil(len(points) / 2**depth) << depth) % len(points)
    for level in range(depth):
        context.check_time()
        rows = node.reshape(2**level, -1)
        x, y = points[rows, 0], points[rows, 1]
        along = np.where((np.ptp(x, axis=1) >= np.ptp(y, axis=1))[:, None], x, y)
        node = np.take_along_axis(rows, np.argsort(along, axis=1, kind="stable"), axis=1).ravel()
    leaves = points[node].reshape(2**depth, -1, 2)
    return node, Boxes(points[node], _over_boxes(leaves, np.minimum), _over_boxes(leaves, np.maximum))


def _over_boxes(leaves: NDArray[Any], extreme: np.ufunc) -> NDArray[Any]:
    """The least or greatest value in each box, from the values in each leaf."""
    levels = [extreme.reduce(leaves, axis=1)]
    while len(levels[-1]) > 1:
        levels.append(extreme(levels[-1][::2], levels[-1][1::2]))
    return np.concatenate([levels[-1], *reversed(levels)])


@kernel
def _search(
    boxes: Boxes, part: Ints, box_part: Ints, start: int, stop: int, shortest: Floats, inside: Ints, outside: Ints
) -> None:
    """Lower the squared length of the shortest link out of each part, and note its ends, from these points."""
    points, first_leaf = boxes.points, len(box_part) // 2
    size, stack = len(part) // first_leaf, np.empty(64, np.int64)
    for place in range(start, stop):
        own, x, y = part[place], points[place, 0], points[place, 1]
        stack[0], height = 1, 1
        while height:
            height -= 1
            box = stack[height]
            if box_part[box] == own or _gap(boxes, box, x, y) >= shortest[own]:
                continue
            if box < first_leaf:
                nearer = 2 * box + (_gap(boxes, 2 * box + 1, x, y) < _gap(boxes, 2 * box, x, y))
                stack[height], stack[height + 1] = nearer ^ 1, nearer
                height += 2
                continue
            for other in range((box - first_leaf) * size, (box - first_leaf + 1) * size):
                squared = (points[other, 0] - x) ** 2 + (points[other, 1] - y) ** 2
                if squared < shortest[own] and part[other] != own:
                    shortest[own], inside[own], outside[own] = squared, place, other


@inner
def _gap(boxes: Boxes, box: int, x: float, y: float) -> float:
    """The squared distance from a point to a box."""
    across: float = max(boxes.low[box, 0] - x, x - boxes.high[box, 0], 0.0)
    up: float = max(boxes.low[box, 1] - y, y - boxes.high[box, 1], 0.0)
    return across * across + up * up
