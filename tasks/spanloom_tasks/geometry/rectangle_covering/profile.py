"""The points that matter, and rectangles as ranges of them."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Floats, Ints, inner
from spanloom_tasks.geometry.rectangle_covering.model import Instance, Rectangles, Solution


class Profile(NamedTuple):
    """The highest point at each position, from the left. On a circle `x` and `y` go round twice."""

    x: Floats
    y: Floats
    reach: Ints
    """How many points, from each one on, a rectangle of its height can span. It has one entry for each point."""
    area: float


class Ranges(NamedTuple):
    """Rectangles, each by its first and last point. On a circle these may lie in the second lap."""

    first: Ints
    last: Ints
    height: Floats

    @classmethod
    def room(cls, count: int) -> "Ranges":
        return cls(np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count))

    def head(self, count: int) -> "Ranges":
        return Ranges(self.first[:count].copy(), self.last[:count].copy(), self.height[:count].copy())


def profile_of(instance: Instance) -> Profile:
    order = np.argsort(instance.points.x)
    x, starts = np.unique(instance.points.x[order], return_index=True)
    y, count, area = np.maximum.reduceat(instance.points.y[order], starts), len(x), instance.area * (1 + 1e-9)
    if instance.period is not None:
        again = x + instance.period
        rounded_onto_next = again - instance.period >= np.append(x[1:], np.inf)
        x, y = np.append(x, np.where(rounded_onto_next, np.nextafter(again, 0), again)), np.tile(y, 2)
    points = np.arange(count)
    last, farthest = points.copy(), np.minimum(points + count, len(x)) - 1
    with np.errstate(over="ignore"):
        for power in reversed(range(count.bit_length())):
            tried = np.minimum(last + (1 << power), farthest)
            np.copyto(last, tried, where=(x[tried] - x[:count]) * y[:count] <= area)
    return Profile(x, y, last - points + 1, area)


@inner
def width(profile: Profile, first: int, last: int) -> float:
    """Measured in the first lap, as the solution will give it."""
    lap = len(profile.reach) if first >= len(profile.reach) else 0
    return float(profile.x[last - lap] - profile.x[first - lap])


def needed_cuts(profile: Profile) -> list[int]:
    """Points of which one begins an outermost rectangle of any cover: those that can reach the least reachable one."""
    count = len(profile.reach)
    if len(profile.x) == count:
        return [0]
    points = np.arange(count)
    ended = np.bincount(points + profile.reach, minlength=2 * count).cumsum()
    target = int((points + 1 - ended[:count] + count - ended[count:]).argmin())
    return np.flatnonzero((target - points) % count < profile.reach).tolist()


def solution_of(profile: Profile, ranges: Ranges) -> Solution:
    lap = np.where(ranges.first >= len(profile.reach), len(profile.reach), 0)
    left, right = profile.x[ranges.first - lap], profile.x[ranges.last - lap]
    order = np.lexsort((-right, left))
    return Solution(rectangles=Rectangles(left=left[order], right=right[order], height=ranges.height[order]))
