"""The instance, the solution and its check."""

import math

import numpy as np

from spanloom_tasks.core import Floats, Invalid, Record, Role, Table, field, require


class Points(Table):
    x: Floats = field("The position along the base line, such as a client's bearing.", role=Role.X)
    y: Floats = field("The height above the base line.", minimum=0, role=Role.Y)


class Instance(Record):
    points: Points = field("What must be covered. Points may repeat.")
    area: float = field("The most that a rectangle's width times its height may be.", default=1.0, above=0)
    max_overlap: int | None = field(
        "The most rectangles that may span any one `x`. By default there is no limit.",
        default=None,
        minimum=1,
        maximum=2,
    )
    period: float | None = field(
        "Makes the base line a circle of this length, on which rectangles may wrap around.",
        default=None,
        above=0,
        role=Role.PERIOD,
    )

    def validate(self) -> None:
        x = self.points.x
        if self.period is not None and len(outside := np.flatnonzero((x < 0) | (x >= self.period))):
            row = outside[0]
            raise Invalid(f"points, row {row}, column x: {x[row]:g} is not from 0 to below the period {self.period:g}")
        if max(np.abs(x).max(initial=0), self.period or 0, self.area) > 1e300:
            raise Invalid("the positions or the area are too large to compute with; use larger units")


class Rectangles(Table):
    left: Floats = field("Its left side.", role=Role.X)
    right: Floats = field("Its right side: `period` or more if it wraps around.", role=Role.RIGHT)
    height: Floats = field("Its height.", minimum=0, role=Role.HEIGHT)


class Solution(Record):
    rectangles: Rectangles = field("The rectangles, which stand on the base line.")


def check(instance: Instance, solution: Solution) -> int:
    left, right, height = solution.rectangles.left, solution.rectangles.right, solution.rectangles.height
    require((left <= right).all(), "a rectangle ends before it begins")
    with np.errstate(over="ignore", invalid="ignore"):
        require(((right - left) * height <= instance.area * (1 + 1e-9)).all(), "a rectangle has too much area")
    covers_to = right
    if (period := instance.period) is not None:
        require(((left >= 0) & (left < period)).all(), "a rectangle must begin from 0 to below the period")
        require((right - period < left).all(), "a rectangle must be narrower than the period")
        wraps = right >= period
        # Adding the period to a position rounds it, so what lies beyond the wrap is covered to the next number up.
        covers_to = np.append(right, np.nextafter(right[wraps], math.inf) - period)
        left, right = np.append(left, np.zeros(wraps.sum())), np.append(right, right[wraps] - period)
        height = np.append(height, height[wraps])
    if instance.max_overlap is not None:
        starts, ends = np.sort(left), np.sort(right)
        spanning = np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts)
        require((spanning <= instance.max_overlap).all(), f"more than {instance.max_overlap} of the rectangles overlap")
    order = np.argsort(instance.points.x)
    missed = order[_skyline(instance.points.x[order], left, covers_to, height) < instance.points.y[order]]
    require(not len(missed), f"the point in row {missed.min(initial=len(order))} is not covered")
    return len(solution.rectangles)


def _skyline(x: Floats, left: Floats, right: Floats, height: Floats) -> Floats:
    """The tallest rectangle over each of the sorted `x`, or -1. Each is laid as two runs of a power-of-two length."""
    first, end = np.searchsorted(x, left), np.searchsorted(x, right, "right")
    tallest = np.full(len(x), -1.0)
    for power in reversed(range(int((end - first).max(initial=0)).bit_length())):
        run = 1 << power
        tallest[run:] = np.maximum(tallest[run:], tallest[:-run])
        laid = (end - first) >> power == 1
        np.maximum.at(tallest, first[laid], height[laid])
        np.maximum.at(tallest, end[laid] - run, height[laid])
    return tallest
