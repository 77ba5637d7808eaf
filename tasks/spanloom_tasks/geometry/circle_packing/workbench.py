"""What both searches work with: layouts, descents paid for in rounds, and the best packing so far."""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from spanloom_tasks.core import Answer, Context, FloatMatrix, Floats, Invalid, kernel
from spanloom_tasks.geometry.circle_packing.descent import new_trail
from spanloom_tasks.geometry.circle_packing.energy import Neighbours, overlaps
from spanloom_tasks.geometry.circle_packing.exact import CLEARANCE, lower_bound
from spanloom_tasks.geometry.circle_packing.model import Instance, Solution, packing
from spanloom_tasks.geometry.circle_packing.starts import lattice, scattered

MOST_ITEMS = 20_000

ROUND = 4_000_000
"""The work of one round."""

CALL = 20_000
"""The work charged for all that surrounds a slice of descent."""


class _Over(Exception):
    """There are no more rounds, or the bound is met."""


class Workbench:
    """Items are in falling order of radius here, and the largest has radius 1."""

    def __init__(self, instance: Instance, context: Context) -> None:
        given, self.dimension, self.count = instance.items.radius, instance.dimension, len(instance.items)
        if self.count > MOST_ITEMS:
            raise Invalid(f"the searches take up to {MOST_ITEMS:,} items, not {self.count:,}")
        self._context, self.rng = context, context.rng
        self._order, self._unit = np.argsort(-given, kind="stable"), float(given.max())
        self.radius = given[self._order] / self._unit
        self.bound = lower_bound(self.radius, self.dimension)
        self._size = 4 * (self.dimension * self.count // 4 + 1)
        self.trail, self.pain = new_trail(self._size), np.zeros(self.count)
        self.near = Neighbours(
            self.radius,
            self.dimension,
            0.3 * float(self.radius.mean()),
            np.full(self._size, math.inf),
            np.arange(self.count),
            np.empty((12 * self.count, 2), np.uint32),
            np.zeros(2, np.int64),
        )
        self._paid = 0
        self.best = math.inf
        self._latest = self.layout(lattice(self.count, self.dimension, self.rng), self.bound)

    def run(self, search: Callable[[], None], name: str) -> Answer[Solution]:
        """Let `search` go on until it returns, the rounds end or the bound is met."""
        with contextlib.suppress(_Over):
            self.offer(self._latest)
            search()
        with contextlib.suppress(_Over):
            self.offer(self._latest)
        centers = np.empty_like(self._best_centers)
        centers[:, self._order] = self._best_centers * self._unit
        return Answer(packing(self.best * self._unit, centers), bound=self.bound * self._unit, solved_by=name)

    @property
    def work(self) -> int:
        return int(self.near.tally[1])

    def layout(self, centers: FloatMatrix, container: float) -> Floats:
        layout = np.zeros(self._size)
        layout[: centers.size], layout[-1] = centers.ravel(), container
        return layout

    def centers(self, layout: Floats) -> FloatMatrix:
        """A view with a row for each axis."""
        return layout[: self.dimension * self.count].reshape(self.dimension, self.count)

    def random_layout(self, container: float) -> Floats:
        return self.layout(scattered(self.count, self.dimension, self.rng) * (container - self.radius / 2), container)

    def descend(self, layout: Floats, advance: Callable[[int], tuple[float, bool]], most_steps: int) -> float:
        """Call `advance` with the work that is paid for until its descent on `layout` is over. Returns the value."""
        self.trail.steps[0], self._latest = 0, layout
        while True:
            self.near.tally[1] += CALL
            if self.work >= self._paid:
                if not self._context.next_round():
                    raise _Over
                self._paid = self.work + ROUND + 500 * self._size
            value, over = advance(self._paid)
            if self._outgrown():
                self.trail.steps[0] = 0
            elif over or self.trail.steps[0] >= most_steps:
                return value

    def measure(self, layout: Floats) -> tuple[float, float]:
        """The stretch that rids a layout of overlap, and the container that it then needs. Sets `pain`."""
        while True:
            found = overlaps(self.near, layout, CLEARANCE * abs(layout[-1]), self.pain)
            if not self._outgrown():
                return found

    def offer(self, layout: Floats) -> float:
        """Keep the layout, stretched, if it is the best so far. Returns its container's radius."""
        stretch, container = self.measure(layout)
        if container < self.best:
            self.best, self._best_centers = container, self.centers(layout) * stretch
            self._context.report(container * self._unit)
            if self._context.meets(container, self.bound):
                raise _Over
        return container

    def spots(self, layout: Floats, item: int, count: int) -> tuple[FloatMatrix, Floats]:
        """Random places for an item inside the container, and the distance from each to the nearest other item."""
        spots = scattered(count, self.dimension, self.rng) * (layout[-1] - self.radius[item])
        room = np.full(count, math.inf)
        _narrow(room, spots, self.centers(layout), self.radius, item)
        self.near.tally[1] += count * (self.count + 50)
        return spots, room

    def _outgrown(self) -> bool:
        """Whether the list of pairs was too short for the latest layout, in which case it is replaced."""
        if (found := self.near.tally[0]) <= len(self.near.pairs):
            return False
        self.near = self.near._replace(pairs=np.empty((2 * found, 2), np.uint32))
        self.near.anchor[:] = math.inf
        return True


@kernel
def _narrow(room: Floats, spots: FloatMatrix, centers: FloatMatrix, radius: Floats, absent: int) -> None:
    solid = len(spots) == 3
    for item in range(len(radius)):
        if item != absent:
            x, y, z, size = centers[0, item], centers[1, item], centers[-1, item], radius[item]
            for spot in range(len(room)):
                dx, dy, dz = spots[0, spot] - x, spots[1, spot] - y, spots[-1, spot] - z if solid else 0.0
                room[spot] = min(room[spot], math.sqrt(dx * dx + dy * dy + dz * dz) - size)
