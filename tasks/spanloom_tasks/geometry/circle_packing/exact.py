"""Closed forms for up to three items, and the lower bound that rests on them."""

import math

import numpy as np

from spanloom_tasks.core import Answer, Context, Floats, Invalid, NoOptions
from spanloom_tasks.geometry.circle_packing.model import Instance, Solution, packing

MOST_ITEMS = 3

CLEARANCE = 2.0**-49
"""The share of the container's radius by which items are kept apart, so that rounding makes none overlap."""


def exact(instance: Instance, _: NoOptions, __: Context) -> Answer[Solution]:
    radius = instance.items.radius
    if len(radius) > MOST_ITEMS:
        raise Invalid(f"exact takes up to {MOST_ITEMS} items, not {len(radius):,}; use basin-hopping")
    order = np.argsort(-radius, kind="stable")
    container, places = _arrange(radius[order])
    centers = np.zeros((instance.dimension, len(radius)))
    centers[:2, order] = np.transpose(places)
    return Answer(packing(container, centers), bound=container, solved_by="exact")


def lower_bound(radius: Floats, dimension: int) -> float:
    """The largest of: the three biggest items alone, the total volume, and the k biggest shrunk to the k-th."""
    falling = np.sort(radius)[::-1]
    by_volume = falling[0] * np.sum((falling / falling[0]) ** dimension) ** (1 / dimension)
    # Rankin: k points in a unit ball are at best a regular simplex apart, and from dimension + 2 on a right angle.
    spreads = [math.sqrt(2 * (count - 1) / count) for count in range(1, dimension + 2)] + [math.sqrt(2)]
    by_count = max(size * (1 + spread) for size, spread in zip(falling, spreads, strict=False))
    return float(max(_arrange(falling[:MOST_ITEMS])[0], by_volume, by_count))


def _arrange(falling: Floats) -> tuple[float, list[tuple[float, float]]]:
    """The least container and the centres in it, for one to three radii in falling order."""
    unit = float(falling[0])
    if len(falling) == 1:
        return unit, [(0, 0)]
    side_by_side = [(-falling[1], 0.0), (unit, 0.0)]
    if len(falling) == 2:
        return unit + falling[1], side_by_side
    middle, small = falling[1] / unit, falling[2] / unit
    gap = middle * (1 + middle) / (1 + middle + middle**2)
    if small <= gap:
        return unit + falling[1], [*side_by_side, _at_wall(1 + middle, gap, _angle(1 + middle, middle, gap), unit)]
    # Descartes' circle theorem, rearranged so that nothing cancels when two of the items are tiny.
    product = middle * small
    container = (2 * math.sqrt(product * (1 + middle + small)) + product + middle + small) / (
        2 * (middle + small) - product - (middle - small) ** 2 / product
    )
    container = max(container, 1 + middle)
    angles = _angle(container, 1, small), -_angle(container, middle, small), 0
    unit *= 1 + CLEARANCE
    places = [_at_wall(container, size, angle, unit) for size, angle in zip((1, middle, small), angles, strict=True)]
    return container * unit, places


def _angle(container: float, one: float, other: float) -> float:
    """The angle, at the origin, between two items that touch each other and the wall."""
    room = (container - one) * (container - other)
    return 2 * math.asin(math.sqrt(one * other / room)) if one * other < room else math.pi


def _at_wall(container: float, size: float, angle: float, unit: float) -> tuple[float, float]:
    return unit * (container - size) * math.cos(angle), unit * (container - size) * math.sin(angle)
