"""The optimum, from the fact that some optimum has its ranges nested or disjoint.

A range costs 1 for its tallest rectangle, plus the cheapest cover of the points that stick out of that. Those are
higher than the range's first point, so the costs are worked out from the highest first point down.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Context, Ints, inner, kernel
from spanloom_tasks.geometry.rectangle_covering.greedy import Cover, sweep
from spanloom_tasks.geometry.rectangle_covering.profile import Profile, Ranges, width

ROUND_WORK = 5_000_000
NEVER = 2**30
"""The cost of a range whose rectangle misses its last point."""


class Costs(NamedTuple):
    """The range from point a to point b costs `cost[row[a] + b]`. The other arrays are room to work in."""

    cost: NDArray[np.int32]
    row: Ints
    missed: Ints
    cheapest: Ints
    split: Ints


def scanning_steps(profile: Profile, cuts: Sequence[int]) -> float:
    """The steps to scan every range and try every cut. That is most of the work, unless many points stick out."""
    reach = profile.reach.astype(float)
    return float((reach**2 / 2).sum() + len(cuts) * reach.sum())


def nested(profile: Profile, cuts: Sequence[int], context: Context, *, two_layers: bool) -> Cover | None:
    """None if the rounds run out first."""
    count, entries = len(profile.reach), int(profile.reach.sum())
    context.require_memory(4 * entries, "use sweep, highest-first or auto")
    points, laps = np.arange(len(profile.x)), len(profile.x) // count
    row = np.tile(profile.reach.cumsum() - profile.reach, laps) - points
    missed, cheapest, split = np.empty((3, count + 1), np.int64)
    costs, room = Costs(np.empty(entries, np.int32), row, missed, cheapest, split), Ranges.room(count)
    order, done, length = np.argsort(-profile.y[:count]), 0, 0
    while done < count:
        if not context.next_round():
            return None
        done, length = _fill(profile, costs, two_layers, order, done, length, room)
    sizes: list[int] = []
    for cut in cuts:
        if sizes and not len(sizes) % max(1, ROUND_WORK // entries) and not context.next_round():
            return None
        sizes.append(_chain(profile, costs, points[cut : cut + count]))
    cut = cuts[sizes.index(min(sizes))]
    size = _unfold(profile, costs, two_layers, points[cut : cut + count], room)
    return Cover(room.head(size), min(sizes), "exact")


@kernel
def _fill(
    profile: Profile, costs: Costs, two_layers: bool, order: Ints, done: int, length: int, room: Ranges
) -> tuple[int, int]:
    """Go on for a round from this many first points done, and this many ranges of the next."""
    work, none_found = 0, len(order[:0])  # for a literal 0, `sweep` would be compiled again
    while done < len(order) and work < ROUND_WORK:
        first = order[done]
        last, cost = first + length, NEVER
        if width(profile, first, last) * profile.y[last] <= profile.area:
            missed = costs.missed[: _sticking_out(profile, first, last, costs.missed)[0]]
            cost = 1 + (sweep(profile, missed, room, none_found) if two_layers else _chain(profile, costs, missed))
            work += length + (0 if two_layers else len(missed) ** 2 // 2)
        costs.cost[costs.row[first] + last] = cost
        work, length = work + 10, length + 1
        if length == profile.reach[first]:
            done, length = done + 1, 0
    return done, length


@inner
def _sticking_out(profile: Profile, first: int, last: int, missed: Ints) -> tuple[int, float]:
    """List and count the points that the range's tallest rectangle misses, and find the height of the others."""
    wide, count, height = width(profile, first, last), 0, 0.0
    for point in range(first, last + 1):
        if wide * profile.y[point] > profile.area:
            missed[count], count = point, count + 1
        else:
            height = max(height, profile.y[point])
    return count, height


@kernel
def _chain(profile: Profile, costs: Costs, points: Ints) -> int:
    """The least cost of disjoint ranges that span the points: a shortest path, which `split` leads back along."""
    for end in range(len(points) + 1):
        costs.cheapest[end] = NEVER if end else 0
    for start in range(len(points)):
        first = points[start]
        beyond = first + profile.reach[first % len(profile.reach)]
        for end in range(start, len(points)):
            if points[end] >= beyond:
                break
            total = costs.cheapest[start] + costs.cost[costs.row[first] + points[end]]
            if total < costs.cheapest[end + 1]:
                costs.cheapest[end + 1], costs.split[end + 1] = total, start
    return int(costs.cheapest[len(points)])


@kernel
def _unfold(profile: Profile, costs: Costs, two_layers: bool, points: Ints, found: Ranges) -> int:
    """List the ranges that span the points, then for each range listed those of the points that it misses."""
    size, opened = 0, 0
    while True:
        if two_layers and opened:
            size = sweep(profile, points, found, size)
        else:
            _chain(profile, costs, points)
            end = len(points)
            while end:
                found.first[size], found.last[size] = points[costs.split[end]], points[end - 1]
                size, end = size + 1, costs.split[end]
        if opened == size:
            return size
        count, found.height[opened] = _sticking_out(profile, found.first[opened], found.last[opened], costs.missed)
        points, opened = costs.missed[:count], opened + 1
