"""The methods, and the sizes that each takes."""

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.geometry.oled_addressing.compact import compact
from spanloom_tasks.geometry.oled_addressing.cuts import cutting_planes
from spanloom_tasks.geometry.oled_addressing.frames import Found, Picture
from spanloom_tasks.geometry.oled_addressing.model import Instance, Solution

AUTO_DRIVES = 5_000
MOST_DRIVES = 300_000
MOST_PAIRS = 200_000

NARROW = 4
"""Pairs further apart gain little, and slow the cuts down a lot."""

FEW_PAIRS = 600


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    picture = Picture(instance)
    count, found = _pair_count(picture, picture.bandwidth), Found(picture.row_by_row(), 0)
    if count > FEW_PAIRS and picture.bandwidth > NARROW and 0 < _pair_count(picture, NARROW) <= MOST_PAIRS:
        found = cutting_planes(picture, picture.pairs(NARROW), context)._replace(bound=0)
    if not 0 < count <= MOST_PAIRS:
        return _answer(picture, found, "cutting-plane" if found.frame.drives is not picture.light else "row-by-row")
    pairs = picture.pairs(picture.bandwidth)
    found = _best(found, cutting_planes(picture, pairs, context))
    if count * picture.light.shape[1] > AUTO_DRIVES or context.meets(found.frame.length, found.bound):
        return _answer(picture, found, "cutting-plane")
    return _answer(picture, _best(found, compact(picture, pairs, found.frame, context)), "exact")


def row_by_row(instance: Instance, _: NoOptions, __: Context) -> Answer[Solution]:
    picture = Picture(instance)
    return _answer(picture, Found(picture.row_by_row(), 0))


def cutting_plane(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    picture = Picture(instance)
    if not (count := _pair_count(picture, picture.bandwidth)):
        return row_by_row(instance, options, context)
    if count > MOST_PAIRS:
        raise Invalid(
            f"cutting-plane takes up to {MOST_PAIRS:,} pairs of rows, not {count:,}; use auto, or a bandwidth"
        )
    return _answer(picture, cutting_planes(picture, picture.pairs(picture.bandwidth), context))


def exact(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    picture = Picture(instance)
    if not (drives := _pair_count(picture, picture.bandwidth) * picture.light.shape[1]):
        return row_by_row(instance, options, context)
    if drives > MOST_DRIVES:
        raise Invalid(f"exact takes up to {MOST_DRIVES:,} drive variables, not {drives:,}; use cutting-plane")
    context.require_memory(3000 * drives, "use cutting-plane")
    return _answer(picture, compact(picture, picture.pairs(picture.bandwidth), picture.neighbours(), context))


def _pair_count(picture: Picture, bandwidth: int) -> int:
    return int(picture.partners(bandwidth).sum())


def _best(one: Found, other: Found) -> Found:
    frame = min(one.frame, other.frame, key=lambda frame: frame.length)
    return Found(frame, max(one.bound, other.bound), one.replayable and other.replayable)


def _answer(picture: Picture, found: Found, solved_by: str | None = None) -> Answer[Solution]:
    """Each row is on for at least its brightest pixel, and a subframe serves at most two."""
    cheap = picture.peaks.sum() / (2 if _pair_count(picture, picture.bandwidth) else 1)
    bound = max(found.bound, cheap, picture.peaks.max(initial=0))
    return Answer(picture.solution(found.frame), bound=bound, solved_by=solved_by, replayable=found.replayable)
