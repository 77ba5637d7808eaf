"""The data, and a bound on the optimum."""

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Flags, Floats, Infeasible, Ints, Record, Role, Table, Texts, field, shown
from spanloom_tasks.online._shared import LARGEST_SUM, ratio_field


class Items(Table):
    width: Floats = field("Its width, such as the adjacent cores that a job needs.", above=0, role=Role.WIDTH)
    height: Floats = field("Its height, such as the job's running time.", above=0, role=Role.HEIGHT)
    name: Texts | None = name_column()


class Instance(Record):
    strips: int = field("How many identical strips there are.", minimum=1)
    strip_width: float = field("The width of each.", default=1.0, above=0, role=Role.WIDTH)
    items: Items = field("The rectangles, in order of arrival.")

    @property
    def usable_strips(self) -> int:
        return min(self.strips, len(self.items))

    @property
    def wide(self) -> Flags:
        """The items wider than half a strip, no two of which fit side by side."""
        return self.items.width > self.strip_width / 2 * (1 + TIE)

    @property
    def areas(self) -> Floats:
        """Each item's area over the strip's width."""
        return self.items.width / self.strip_width * self.items.height

    def validate(self) -> None:
        require_summable(self.items.height, "heights", LARGEST_SUM)


class Placements(Table):
    strip: Ints = field("Its strip, from 0.", role=Role.MACHINE)
    x: Floats = field("Its left side.", role=Role.X)
    y: Floats = field("Its bottom.", role=Role.Y)


class Solution(Record):
    placements: Placements = field("A row for each item.")
    ratio: float | None = ratio_field()


def lower_bound(instance: Instance) -> float:
    """No packing is lower. Raises `Infeasible` if there is none."""
    items = instance.items
    if (over := items.width > instance.strip_width * (1 + TIE)).any():
        row = int(over.argmax())
        raise Infeasible(
            f"item {row} is {shown(items.width[row])} wide, and a strip only {shown(instance.strip_width)}"
        )
    stacked = max(instance.areas.sum(), items.height[instance.wide].sum()) / instance.strips
    return float(np.max(items.height, initial=stacked))
