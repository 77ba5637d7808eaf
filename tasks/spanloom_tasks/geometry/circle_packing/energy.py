"""The overlap energy of a layout, over a list of the pairs that are near each other.

A layout is one vector: all x, all y, all z if there are any, zeros up to a multiple of four, and last the container's
radius.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Floats, Ints, inner, kernel


class Neighbours(NamedTuple):
    """The pairs that can touch for as long as no item is further than `margin` from its place in `anchor`."""

    radius: Floats
    dimension: int
    margin: float
    anchor: Floats
    order: Ints
    """The items by their left ends."""
    pairs: NDArray[np.uint32]
    tally: Ints
    """The pairs found, which may be more than `pairs` holds, and the work done so far, in about nanoseconds."""


@inner
def energy(near: Neighbours, layout: Floats, pressure: float, gradient: Floats) -> float:
    """The sum of squared overlaps, plus pressure times the container's radius. Fills in the gradient."""
    radius, count, solid = near.radius, len(near.radius), near.dimension == 3
    x, y, z = layout, layout[count:], layout[2 * count :]
    along_x, along_y, along_z = gradient, gradient[count:], gradient[2 * count :]
    _refresh(near, layout)
    container, total, on_wall = layout[-1], 0.0, 0.0
    for item in range(count):
        height = z[item] if solid else 0.0
        distance = math.sqrt(x[item] * x[item] + y[item] * y[item] + height * height)
        depth = max(distance + radius[item] - container, 0.0)
        total += depth * depth
        on_wall += depth
        push = 2 * depth / (distance + 1e-100)
        along_x[item], along_y[item] = push * x[item], push * y[item]
        if solid:
            along_z[item] = push * height
    listed = min(near.tally[0], len(near.pairs))
    for pair in range(listed):
        one, other = near.pairs[pair, 0], near.pairs[pair, 1]
        dx, dy, dz = x[one] - x[other], y[one] - y[other], z[one] - z[other] if solid else 0.0
        square, reach = dx * dx + dy * dy + dz * dz, radius[one] + radius[other]
        if square < reach * reach:
            distance = math.sqrt(square)
            depth = reach - distance
            total += depth * depth
            push = 2 * depth / (distance + 1e-100)
            along_x[one] -= push * dx
            along_x[other] += push * dx
            along_y[one] -= push * dy
            along_y[other] += push * dy
            if solid:
                along_z[one] -= push * dz
                along_z[other] += push * dz
    gradient[-1] = pressure - 2 * on_wall
    near.tally[1] += 100 + 3 * listed + 8 * len(layout)
    return float(total + pressure * container)


@kernel
def overlaps(near: Neighbours, layout: Floats, clearance: float, pain: Floats) -> tuple[float, float]:
    """The stretch that parts all items by `clearance`, and the container they then need. Fills in each one's energy."""
    radius, count, stretch, container = near.radius, len(near.radius), 1.0, 0.0
    _refresh(near, layout)
    for item in range(count):
        pain[item] = 0.0
    for pair in range(min(near.tally[0], len(near.pairs))):
        one, other, square = near.pairs[pair, 0], near.pairs[pair, 1], 0.0
        for axis in range(near.dimension):
            apart = layout[axis * count + one] - layout[axis * count + other]
            square += apart * apart
        distance, reach = math.sqrt(square), radius[one] + radius[other]
        stretch, depth = max(stretch, (reach + clearance) / distance), max(reach - distance, 0.0)
        pain[one] += depth * depth
        pain[other] += depth * depth
    for item in range(count):
        square = 0.0
        for axis in range(near.dimension):
            square += layout[axis * count + item] * layout[axis * count + item]
        container = max(container, stretch * math.sqrt(square) + radius[item] + clearance)
        depth = max(math.sqrt(square) + radius[item] - layout[-1], 0.0)
        pain[item] += depth * depth
    return stretch, container


@inner
def _refresh(near: Neighbours, layout: Floats) -> None:
    """List the pairs anew if an item has strayed, by a sweep from left to right, which suits any mix of sizes."""
    radius, order, anchor, count, solid = near.radius, near.order, near.anchor, len(near.radius), near.dimension == 3
    x, y, z = layout, layout[count:], layout[2 * count :]
    old_y, old_z, strayed = anchor[count:], anchor[2 * count :], False
    for item in range(count):
        dx, dy, dz = x[item] - anchor[item], y[item] - old_y[item], z[item] - old_z[item] if solid else 0.0
        strayed |= dx * dx + dy * dy + dz * dz > near.margin * near.margin
    if not strayed:
        return
    for place in range(len(layout)):
        anchor[place] = layout[place]
    _sort_by_left_end(order, x, radius)
    found, seen = 0, 0
    for place in range(count):
        one = order[place]
        span = radius[one] + 2 * near.margin
        for later in range(place + 1, count):
            other = order[later]
            dx, reach = x[other] - x[one], span + radius[other]
            if dx > reach:
                break
            dy, dz = y[other] - y[one], z[other] - z[one] if solid else 0.0
            seen += 1
            if dx * dx + dy * dy + dz * dz < reach * reach:
                if found < len(near.pairs):
                    near.pairs[found, 0], near.pairs[found, 1] = one, other
                found += 1
    near.tally[0] = found
    near.tally[1] += 2 * seen + 30 * count


@inner
def _sort_by_left_end(order: Ints, x: Floats, radius: Floats) -> None:
    """Shell's sort, which is quick on an order that has changed little."""
    stride = 1
    while stride < len(order) // 40:
        stride = 3 * stride + 1
    while stride:
        for start in range(stride, len(order)):
            item, place = order[start], start
            while place >= stride and x[order[place - stride]] - radius[order[place - stride]] > x[item] - radius[item]:
                order[place] = order[place - stride]
                place -= stride
            order[place] = item
        stride //= 3
