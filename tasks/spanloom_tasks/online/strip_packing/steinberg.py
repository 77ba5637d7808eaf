"""Steinberg's packing of rectangles into a box of twice their area (*A Strip-Packing Algorithm with Absolute
Performance Bound 2*).

Sizes and corners are pairs by axis. Each step is written for the axis `along`, and is tried for both.
"""

import itertools
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Context, FloatMatrix, Floats, Ints

_ROUNDING = 1e-11


class _Box(NamedTuple):
    items: Ints
    corner: Floats
    size: Floats

    def part(self, items: Ints, along: int, begin: float, end: float) -> "_Box":
        corner, size = self.corner.copy(), self.size.copy()
        corner[along] += begin
        size[along] = end - begin
        return _Box(items, corner, size)


def pack(sizes: FloatMatrix, groups: list[Ints], width: float, context: Context) -> FloatMatrix:
    """The lower left corners, with a box for each group: twice as high as its tallest item or its area needs."""
    packer = _Packer(sizes)
    pending = [
        _Box(items, np.zeros(2), np.array([width, 2 * max(packer.areas[items].sum() / width, sizes[1, items].max())]))
        for items in groups
        if len(items)
    ]
    while pending:
        context.check_time()
        pending += [box for box in packer.step(pending.pop()) if len(box.items)]
    return packer.corners.clip(0)


class _Packer:
    def __init__(self, sizes: FloatMatrix) -> None:
        self.sizes, self.areas, self.corners = sizes, sizes[0] * sizes[1], np.zeros_like(sizes)

    def step(self, box: _Box) -> list[_Box]:
        """Place some items or cut the box, and return the boxes that are left to pack."""
        if len(box.items) > 1:
            for step, along in itertools.product((self._stack_wide, self._cut, self._stack_two), (0, 1)):
                if boxes := step(box, along):
                    return boxes
        return self._set_aside(box, box.items[[self.areas[box.items].argmax()]], 0)

    def _stack_wide(self, box: _Box, along: int) -> list[_Box]:
        across = 1 - along
        widths, heights = self.sizes[along], self.sizes[across]
        is_wide = widths[box.items] >= box.size[along] / 2
        if not is_wide.any():
            return []
        stacked = self._stack(box, _falling(widths, box.items[is_wide]), along)
        rest = box.items[~is_wide]
        is_tall = heights[rest] * (1 - _ROUNDING) > box.size[across] - stacked
        hung = _falling(heights, rest[is_tall])
        far = box.corner + box.size
        self.corners[along, hung] = far[along] - np.cumsum(widths[hung])
        self.corners[across, hung] = far[across] - heights[hung]
        above = box.part(rest[~is_tall], across, stacked, box.size[across])
        return [above.part(above.items, along, 0, box.size[along] - widths[hung].sum())]

    def _cut(self, box: _Box, along: int) -> list[_Box]:
        width, height = box.size[along], box.size[1 - along]
        items = _falling(self.sizes[along], box.items)
        running = np.cumsum(self.areas[items])
        prefix, total, space = running[:-1], running[-1], width * height * (1 + _ROUNDING)
        narrow_next = self.sizes[along, items[1:]] <= width / 4 * (1 + _ROUNDING)
        cuts = np.flatnonzero((prefix >= total - space / 4) & (prefix <= 3 * space / 8) & narrow_next)
        if not len(cuts):
            return []
        last = cuts[np.abs(prefix[cuts] - total / 2).argmin()]  # any will do; the most even keeps the recursion shallow
        at = max(width / 2, 2 * prefix[last] / height)
        return [box.part(items[: last + 1], along, 0, at), box.part(items[last + 1 :], along, at, width)]

    def _stack_two(self, box: _Box, along: int) -> list[_Box]:
        width, height, total = box.size[along], box.size[1 - along], self.areas[box.items].sum()
        large = box.items[(self.sizes[:, box.items] >= box.size[:, None] / 4 * (1 - _ROUNDING)).all(axis=0)]
        for pair in map(np.array, itertools.combinations(large, 2)):
            beside = (width - self.sizes[along, pair].max()) * height
            if 2 * (total - self.areas[pair].sum()) <= beside * (1 + _ROUNDING):
                return self._set_aside(box, pair, along)
        return []

    def _set_aside(self, box: _Box, items: Ints, along: int) -> list[_Box]:
        self._stack(box, items, along)
        rest = box.items[(box.items != items[0]) & (box.items != items[-1])]
        return [box.part(rest, along, self.sizes[along, items].max(), box.size[along])]

    def _stack(self, box: _Box, items: Ints, along: int) -> float:
        """Pile the items in the box's corner, and return the pile's height."""
        tops = np.cumsum(self.sizes[1 - along, items])
        self.corners[along, items] = box.corner[along]
        self.corners[1 - along, items] = box.corner[1 - along] + np.append(0, tops[:-1])
        return float(tops[-1])


def _falling(values: Floats, items: Ints) -> Ints:
    return items[np.argsort(-values[items], kind="stable")]
