"""Putting items on shelves, and shelves on strips."""

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Context, Floats, Ints, inner, kernel
from spanloom_tasks.online._lightest import idle_machines, lightest, load_of, set_load
from spanloom_tasks.online._shared import slice_length
from spanloom_tasks.online.strip_packing.model import Instance, Placements

PRIVATE = -1
"""The class of an item that shares no shelf."""


def shelve(
    instance: Instance, widths: Floats, classes: Ints, shelf_heights: Floats, newest_only: bool, context: Context
) -> Placements:
    """Put each item on the oldest shelf of its class with room, or else on a new one of the height given for it."""
    count = len(widths)
    members = np.bincount(classes[classes != PRIVATE])
    # Each class has a tree with a leaf for every shelf that it could come to need.
    leaves = np.ones_like(members) if newest_only else 2 ** np.frexp(np.maximum(members - 1, 0))[1].astype(np.int64)
    offsets = np.append(0, np.cumsum(leaves))
    room, last_item, opened = np.zeros(2 * offsets[-1]), np.empty(offsets[-1], np.int64), np.zeros_like(members)
    tops, capacity = idle_machines(instance.usable_strips), instance.strip_width * (1 + TIE)
    at = Placements(strip=np.empty(count, np.int64), x=np.empty(count), y=np.empty(count))
    for first, end in slices(count, context, slice_length(50)):
        _shelve(
            first, end, capacity, widths, classes, shelf_heights, offsets, room, last_item, opened, tops,
            at.strip, at.x, at.y,
        )  # fmt: skip
    return at


@kernel
def _shelve(
    first: int,
    end: int,
    capacity: float,
    widths: Floats,
    classes: Ints,
    shelf_heights: Floats,
    offsets: Ints,
    room: Floats,
    last_item: Ints,
    opened: Ints,
    tops: Floats,
    strip: Ints,
    x: Floats,
    y: Floats,
) -> None:
    """A class with a single leaf remembers only its newest shelf."""
    for item in range(first, end):
        kind, shelf, offset, leaves = classes[item], -1, 0, 0
        if kind != PRIVATE:
            offset, leaves = offsets[kind], offsets[kind + 1] - offsets[kind]
            shelf = _oldest_with_room(room, 2 * offset, leaves, widths[item])
        if shelf >= 0:
            beside = last_item[offset + shelf]
            strip[item], x[item], y[item] = strip[beside], x[beside] + widths[beside], y[beside]
        else:
            lowest = lightest(tops)
            strip[item], x[item], y[item] = lowest, 0.0, load_of(tops, lowest)
            set_load(tops, lowest, y[item] + shelf_heights[item])
            if kind == PRIVATE:
                continue
            shelf = min(opened[kind], leaves - 1)
            opened[kind] += 1
        last_item[offset + shelf] = item
        _set_room(room, 2 * offset, leaves + shelf, capacity - x[item] - widths[item])


@inner
def _oldest_with_room(room: Floats, base: int, leaves: int, width: float) -> int:
    """In the tree of maxima whose root stands at `base` + 1; -1 if no shelf has room."""
    if room[base + 1] < width:
        return -1
    node = 1
    while node < leaves:
        node = 2 * node + int(room[base + 2 * node] < width)
    return node - leaves


@inner
def _set_room(room: Floats, base: int, node: int, left: float) -> None:
    while node and room[base + node] != left:
        room[base + node] = left
        left, node = max(left, room[base + (node ^ 1)]), node // 2
