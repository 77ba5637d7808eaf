"""The checker: a sweep upwards through each strip."""

import numpy as np

from spanloom_tasks.core import Floats, Ints, Refused, kernel, require
from spanloom_tasks.online.strip_packing.model import Instance, Solution

_ROUNDING = 4e-9


def check(instance: Instance, solution: Solution) -> float:
    items, at = instance.items, solution.placements
    require(len(at) == len(items), "there must be a placement for each item")
    require(((at.strip >= 0) & (at.strip < instance.strips)).all(), "an item is in a strip that does not exist")
    right, top = at.x + items.width - _ROUNDING * instance.strip_width, at.y + items.height
    require(((at.x >= 0) & (right <= instance.strip_width) & (at.y >= 0)).all(), "an item sticks out of its strip")
    highest = float(top.max(initial=0))
    top -= _ROUNDING * items.height + 1e-13 * top
    strip = at.strip if instance.strips <= len(at) else np.unique(at.strip, return_inverse=True)[1]
    before, after, recent = (
        np.empty(len(at), np.int64),
        np.empty(len(at), np.int64),
        np.full(instance.usable_strips, -1),
    )
    item = _first_overlap(np.argsort(at.y, kind="stable"), strip, at.x, right, at.y, top, before, after, recent)
    if item >= 0:
        raise Refused(f"item {item} overlaps another")
    return highest


@kernel
def _first_overlap(
    order: Ints,
    strip: Ints,
    left: Floats,
    right: Floats,
    bottom: Floats,
    top: Floats,
    before: Ints,
    after: Ints,
    recent: Ints,
) -> int:
    """An item that overlaps one with a bottom no higher, or -1.

    Each strip links, from left to right, the items that may still cross the sweep line. The next item's place is
    sought from the most recent one. Neighbours that end below it are dropped, and the two that remain must clear it.
    """
    for item in order:
        if right[item] <= left[item] or top[item] <= bottom[item]:
            continue
        west = recent[strip[item]]
        east = after[west] if west >= 0 else -1
        while True:
            if west >= 0 and top[west] <= bottom[item]:
                west = before[west]
            elif east >= 0 and top[east] <= bottom[item]:
                east = after[east]
            elif west >= 0 and left[west] > left[item]:
                after[west] = east
                if east >= 0:
                    before[east] = west
                west, east = before[west], west
            elif east >= 0 and left[east] < left[item]:
                before[east] = west
                if west >= 0:
                    after[west] = east
                west, east = east, after[east]
            else:
                break
        if (west >= 0 and right[west] > left[item]) or (east >= 0 and left[east] < right[item]):
            return int(item)
        before[item], after[item], recent[strip[item]] = west, east, item
        if west >= 0:
            after[west] = item
        if east >= 0:
            before[east] = item
    return -1
