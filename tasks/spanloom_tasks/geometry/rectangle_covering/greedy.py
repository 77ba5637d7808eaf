"""The two fast rules. On a circle each is tried from several cuts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Context, Ints, kernel
from spanloom_tasks.geometry.rectangle_covering.profile import Profile, Ranges, width

ROUND_WORK = 1_000_000


class Cover(NamedTuple):
    ranges: Ranges
    bound: int
    method: str

    @property
    def size(self) -> int:
        return len(self.ranges.first)


def _while_granted(cuts: Sequence[int], work: int, context: Context) -> Iterator[int]:
    """The first cut, and the others for as long as there are rounds."""
    for number, cut in enumerate(cuts):
        if number and not number % max(1, ROUND_WORK // work) and not context.next_round():
            return
        yield cut


def swept(profile: Profile, cuts: Sequence[int], context: Context, *, disjoint: bool) -> Cover:
    count, tried = len(profile.reach), 0
    points, room = np.arange(len(profile.x)), Ranges.room(count)
    best = None
    for cut in _while_granted(cuts, count, context):
        size, tried = sweep(profile, points[cut : cut + count], room, 0), tried + 1
        if best is None or size < len(best.first):
            best = room.head(size)
    assert best is not None
    fewest_disjoint = max(1, len(best.first) - (tried < len(cuts)))  # a cut splits at most one of them
    return Cover(best, fewest_disjoint if disjoint else fewest_disjoint // 2 + 1, "sweep")


@kernel
def sweep(profile: Profile, points: Ints, found: Ranges, size: int) -> int:
    """Cover the points by disjoint rectangles, which follow the `size` already found. Returns the new size."""
    at = 0
    while at < len(points):
        first, height = points[at], profile.y[points[at]]
        at += 1
        while at < len(points):
            taller = max(height, profile.y[points[at]])
            if width(profile, first, points[at]) * taller > profile.area:
                break
            height, at = taller, at + 1
        found.first[size], found.last[size], found.height[size] = first, points[at - 1], height
        size += 1
    return size


def highest_first(profile: Profile, cuts: Sequence[int], context: Context) -> Cover:
    count, peaks = len(profile.reach), []
    order, room = np.argsort(-profile.y[:count], kind="stable"), Ranges.room(count)
    before, after = np.empty((2, len(profile.x) + 1), np.int64)
    best = None
    for cut in _while_granted(cuts, count, context):
        size, peak_count = _flank_peaks(profile, order, cut, before, after, room)
        peaks.append(peak_count)
        if best is None or size < len(best.first):
            best = room.head(size)
    assert best is not None
    return Cover(best, min(peaks) if len(peaks) == len(cuts) else 1, "highest-first")


@kernel
def _flank_peaks(profile: Profile, order: Ints, cut: int, before: Ints, after: Ints, found: Ranges) -> tuple[int, int]:
    """The numbers of rectangles and of peaks, no two of which fit in one rectangle that keeps off the cut.

    `before` and `after` link the uncovered points, and `after` is -1 for the others.
    """
    end, size, peaks = cut + len(order), 0, 0
    for point in range(cut, end):
        before[point], after[point] = point - 1, point + 1
    for point in order:
        peak = point if point >= cut else point + len(order)
        if after[peak] < 0:
            continue
        height, first, last = profile.y[peak], peak, peak
        while before[first] >= cut and width(profile, before[first], peak) * height <= profile.area:
            first = before[first]
            after[first] = -1
        beyond, after[peak] = after[peak], -1
        while beyond < end and width(profile, peak, beyond) * height <= profile.area:
            last, beyond = beyond, after[beyond]
            after[last] = -1
        before[beyond] = before[first]
        if before[first] >= cut:
            after[before[first]] = beyond
        if first < peak < last:
            found.first[size], found.last[size], found.height[size] = first, peak, height
            size, first = size + 1, peak
        found.first[size], found.last[size], found.height[size] = first, last, height
        size, peaks = size + 1, peaks + 1
    return size, peaks
