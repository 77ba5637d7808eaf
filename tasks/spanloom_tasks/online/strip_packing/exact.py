"""The optimum in hindsight, by an integer program."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.ties import TIE, settled_bound
from spanloom_tasks.core import Answer, Context, Floats, Ints, Invalid, NoOptions
from spanloom_tasks.online.strip_packing.model import Instance, Placements, Solution, lower_bound
from spanloom_tasks.online.strip_packing.shelves import shelve

MOST_ITEMS = 40
_SPAN = 1000.0
"""The program measures widths, and heights that are not whole, in this many parts of the strip."""


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    bound, best, finished = lower_bound(instance), _tallest_first(instance, context), True
    if all_whole(instance.items.height):
        bound = max(bound, math.ceil(bound * (1 - 2 * TIE)))
    if _height(instance, best) > bound * (1 + TIE):
        if len(instance.items) > MOST_ITEMS:
            raise Invalid(f"exact is meant for about 10 items, and takes at most {MOST_ITEMS}; use area-split or auto")
        found, proven, finished = _solve(instance, bound, _height(instance, best), context)
        if found is not None and _height(instance, found) < _height(instance, best):
            best = found
        bound = max(bound, settled_bound(proven, _height(instance, best)))
    ratio = 1.0 if _height(instance, best) <= bound * (1 + TIE) else None
    return Answer(Solution(placements=best, ratio=ratio), bound, replayable=finished)


def _height(instance: Instance, placements: Placements) -> float:
    return float((placements.y + instance.items.height).max(initial=0))


def _tallest_first(instance: Instance, context: Context) -> Placements:
    items = instance.items
    order = np.argsort(-items.height, kind="stable")
    at = shelve(instance, items.width[order], np.zeros_like(order), items.height[order], False, context)
    back = np.argsort(order)
    return Placements(strip=at.strip[back], x=at.x[back], y=at.y[back])


def _solve(instance: Instance, lower: float, upper: float, context: Context) -> tuple[Placements | None, float, bool]:
    """A packing if one was found, a bound, and whether the search ended by itself."""
    items, count, strips = instance.items, len(instance.items), instance.usable_strips
    whole = all_whole(items.height) and upper <= 1e5
    unit = 1.0 if whole else upper / _SPAN
    width, height = np.minimum(items.width / instance.strip_width, 1) * _SPAN, items.height / unit
    ceiling = upper / unit
    first, second = np.nonzero(~np.eye(count, dtype=bool))
    each, pair, strip = np.arange(count), np.arange(len(first)), np.arange(strips)

    model = Model()
    top = model.variables(1, cost=1, lower=lower / unit, upper=ceiling, integer=whole)
    x, y = model.variables(count, upper=_SPAN - width), model.variables(count, upper=ceiling - height)
    rank = np.argsort(
        np.argsort(-instance.areas, kind="stable")
    )  # strips are alike: number them by their largest items
    inside = model.variables(count * strips, upper=(strip <= rank[:, None]).ravel(), integer=True).reshape(count, -1)
    left_of = model.variables(len(pair), upper=width[first] + width[second] <= _SPAN * (1 + TIE), integer=True)
    below = model.variables(len(pair), upper=1, integer=True)

    model.rows(count, (each[:, None], inside, 1), lower=1, upper=1)
    model.rows(count, (each, y, 1), (each, top, -1), upper=-height)
    for corner, size, apart, span in (x, width, left_of, _SPAN), (y, height, below, ceiling):
        terms = (pair, corner[first], 1), (pair, corner[second], -1), (pair, apart, span)
        model.rows(len(pair), *terms, upper=span - size[first])
    once = np.flatnonzero(first < second)
    mirror = second[once] * (count - 1) + first[once]
    ways = [left_of[once, None], left_of[mirror, None], below[once, None], below[mirror, None]]
    row = np.arange(len(once) * strips).reshape(len(once), strips)
    together = (row, inside[first[once]], -1), (row, inside[second[once]], -1)
    model.rows(row.size, *((row, way, 1) for way in ways), *together, lower=-1)
    for load in _stacking_loads(width / _SPAN, height):
        model.rows(strips, (strip, inside, load[:, None]), (strip, top, -1), upper=0)

    solved = model.solve(context.deadline)
    if solved.values is None:
        return None, solved.bound * unit if solved.bound < math.inf else lower, solved.finished
    chosen = solved.values[inside].argmax(axis=1)
    same = chosen[first] == chosen[second]
    beside, under = (same & (solved.values[apart] > 0.5) for apart in (left_of, below))
    found = Placements(
        strip=chosen,
        x=_pushed_back(items.width, first[beside], second[beside]),
        y=_pushed_back(items.height, first[under], second[under]),
    )
    fits = (found.x + items.width).max() <= instance.strip_width * (1 + TIE)
    return found if fits else None, solved.bound * unit, solved.finished


def _stacking_loads(shares: Floats, height: Floats) -> list[Floats]:
    """Weights that add up to at most a strip's height: areas, also with widths rounded as Fekete and Schepers do."""
    rounded = [np.maximum(np.ceil((parts + 1) * shares * (1 - 2 * TIE)) - 1, 0) / parts for parts in (1, 2, 3)]
    return [share * height for share in (shares, *rounded)]


def _pushed_back(size: Floats, earlier: Ints, later: Ints) -> Floats:
    """The least coordinates that keep each pair in order, which are free of the solver's rounding."""
    corner = np.zeros(len(size))
    for _ in size:
        np.maximum.at(corner, later, corner[earlier] + size[earlier])
    return corner
