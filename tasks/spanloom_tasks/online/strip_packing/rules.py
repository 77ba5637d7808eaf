"""The online shelf rules and their ratios."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Answer, Context, Invalid, NoOptions, Record, field
from spanloom_tasks.online.strip_packing.model import Instance, Placements, Solution, lower_bound
from spanloom_tasks.online.strip_packing.shelves import PRIVATE, shelve


class BaseOption(Record):
    base: float | None = field(
        "The ratio r between successive shelf heights. By default the one with the best guarantee.",
        default=None,
        above=1,
    )


class ShelfOptions(BaseOption):
    shift: float = field("Shelves are r^(k + shift) high, for whole k. It is below 1.", default=0.0, minimum=0)

    def validate(self) -> None:
        if self.shift >= 1:
            raise Invalid("shift must be below 1")


@dataclass(frozen=True)
class Rule:
    name: str
    waste: float
    """Filled shelves are at most this many times as wide as their items, on average."""
    newest_only: bool = False
    private_wide: bool = False

    def fixed(self, instance: Instance, options: ShelfOptions, context: Context) -> Answer[Solution]:
        strips, bound = instance.strips, lower_bound(instance)
        base = options.base or self._default_base(strips)
        ratio = self._filled_part(base) + base + base / (strips * (base - 1))
        placements = self._pack(instance, base, options.shift, context)
        return Answer(Solution(placements=placements, ratio=ratio), bound, solved_by=self.name)

    def randomized(self, instance: Instance, options: BaseOption, context: Context) -> Answer[Solution]:
        strips, bound = instance.strips, lower_bound(instance)

        def expected_ratio(base: float) -> float:
            return self._filled_part(base) + (1 / strips + base - 1) / math.log(base)

        base = options.base or float(minimize_scalar(expected_ratio, bounds=(1, 2), options={"xatol": 1e-10}).x)
        placements = self._pack(instance, base, context.rng.random(), context)
        return Answer(Solution(placements=placements, ratio=expected_ratio(base)), bound)

    def _filled_part(self, base: float) -> float:
        return max(2, self.waste * base) if self.private_wide else self.waste * base

    def _default_base(self, strips: int) -> float:
        base = 1 + 1 / math.sqrt((self.waste + 1) * strips)
        if self.private_wide and base < 4 / 3:
            return min(4 / 3, 1 + 1 / math.sqrt(strips))
        return base

    def _pack(self, instance: Instance, base: float, shift: float, context: Context) -> Placements:
        items = instance.items
        powers = np.ceil((np.log(items.height) - TIE) / math.log(base) - shift)
        lowest, highest = (powers.min(), powers.max()) if len(items) else (0, 0)
        if max(highest + shift, 1) * math.log(base) + math.log(len(items) + 1) > 700:
            raise Invalid("the shelves' heights overflow; use a smaller base")
        if highest - lowest <= len(items):
            distinct, classes = np.arange(lowest, highest + 1), (powers - lowest).astype(np.int64)
        else:
            distinct, classes = np.unique(powers, return_inverse=True)
        shelf_heights = (base ** (distinct + shift))[classes]
        if self.private_wide:
            wide = instance.wide
            classes, shelf_heights = np.where(wide, PRIVATE, classes), np.where(wide, items.height, shelf_heights)
        return shelve(instance, items.width, classes, shelf_heights, self.newest_only, context)


NEXT_FIT = Rule("next-fit", 2.0, newest_only=True)
FIRST_FIT = Rule("first-fit", 1.7)
REVISED_FIRST_FIT = Rule("revised-first-fit", 1.5, private_wide=True)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return (REVISED_FIRST_FIT if instance.strips <= 18 else FIRST_FIT).fixed(instance, ShelfOptions(), context)
