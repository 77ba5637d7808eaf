"""Blocks of chosen rows and columns, each as a heat map, and the first of them within the whole matrix."""

from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from spanloom.reports.blocks import Card, Figure, Key, Section
from spanloom.reports.charts import HALF
from spanloom.reports.drawings.items import Items, items_with
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.sheets import fitted
from spanloom.reports.svg import RAMP, picture, ramp, tag
from spanloom.reports.wording import counted, figure, shortened, title
from spanloom.solved import by_role
from spanloom_tasks.core import FloatMatrix, Ints, Role
from spanloom_tasks.core.kinds import Shape

MOST_BLOCKS, MOST_ROWS, MOST_COLUMNS, HINTED, SHADES = 3, 200, 120, 2500, 32
_TALLEST, _LARGEST_CELL, _LETTER = 520, 56, 6.6


class Side(NamedTuple):
    """The rows, or the columns."""

    noun: str
    names: Any
    chosen: Ints
    block: Ints

    def labels(self, places: Ints) -> list[str]:
        return [(self.names is not None and self.names[at]) or str(at) for at in places.tolist()]


def draw(subject: Subject) -> Section | None:
    solved = subject.solved
    if (matrix := by_role(solved.instance, Role.MATRIX)) is None:
        return None
    lists = [getattr(solved.instance, at.name) for at in solved.instance.with_role(Role.NAME) if at.shape is Shape.LIST]
    sides = [
        _side(items, role, names)
        for role, names in zip((Role.ROW, Role.COLUMN), [*lists, None, None], strict=False)
        for items in items_with(solved, role)
    ]
    if len(sides) != 2:
        return None
    numbers, section = np.unique(sides[0].block).tolist(), Section("The solution")
    kind = next(items_with(solved, Role.ROW)).noun(Role.BLOCK)
    for number in numbers[:MOST_BLOCKS]:
        rows, columns = _arranged(matrix, *(side.chosen[side.block == number] for side in sides))
        size = f"{counted(len(rows), sides[0].noun)} by {counted(len(columns), sides[1].noun)}"
        section.panels.append(_block(f"{title(kind)} {number}: {size}", matrix, sides, rows, columns))
        if number == numbers[0]:
            section.panels.append(_whole(f"{kind} {number}", matrix, sides, rows, columns))
    section.cards.append(Card(f"{len(numbers):,}", counted(len(numbers), kind).split(" ", 1)[1]))
    section.lead = f"The first {MOST_BLOCKS} are drawn, and the tables list the rest." * (len(numbers) > MOST_BLOCKS)
    return section


def _side(items: Items, role: Role, names: Any) -> Side:
    block = items.own(Role.BLOCK)
    return Side(items.noun(role), names, items.own(role), np.zeros(items.count, np.int64) if block is None else block)


def _shares(values: FloatMatrix, axis: int | None) -> FloatMatrix:
    """Where each value lies between the lowest and the highest."""
    values = values / 2 - values.min(axis=axis, keepdims=True) / 2
    highest = values.max(axis=axis, keepdims=True)
    return np.asarray(values / np.where(highest > 0, highest, 1))


def _arranged(matrix: FloatMatrix, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
    """The columns by the first row's values, and the rows that rise along them before those that fall."""
    columns = columns[np.argsort(matrix[rows[0], columns], kind="stable")]
    return rows[np.argsort(matrix[rows, columns[-1]] < matrix[rows, columns[0]], kind="stable")], columns


def _block(name: str, matrix: FloatMatrix, sides: list[Side], rows: Ints, columns: Ints) -> Figure:
    shown = rows[:MOST_ROWS], columns[:: -(-len(columns) // MOST_COLUMNS)]
    svg = _grid(name, matrix, _shares(matrix[np.ix_(*shown)], 1), sides, shown)
    caption = f"The {sides[1].noun}s are ordered by the first {sides[0].noun}'s values."
    legend = [Key(f"From each {sides[0].noun}'s lowest value here to its highest", ",".join(RAMP), "ramp")]
    return Figure(
        name, svg, caption=caption + _cut(sides, shown, (len(rows), len(columns))), legend=legend, zoomable=True
    )


def _whole(block: str, matrix: FloatMatrix, sides: list[Side], rows: Ints, columns: Ints) -> Figure:
    first, second = (
        np.append(chosen, np.setdiff1d(np.arange(count), chosen))[:most]
        for chosen, count, most in zip((rows, columns), matrix.shape, (MOST_ROWS, MOST_COLUMNS), strict=True)
    )
    values, outlined = matrix[np.ix_(first, second)], (min(len(rows), MOST_ROWS), min(len(columns), MOST_COLUMNS))
    svg = _grid("The matrix", matrix, _shares(values, None), sides, (first, second), outlined)
    caption = f"{title(block)} is moved to the top left and outlined." + _cut(sides, (first, second), matrix.shape)
    legend = [Key(f"From {figure(values.min())} to {figure(values.max())}", ",".join(RAMP), "ramp")]
    return Figure("The matrix", svg, caption=caption, legend=legend, zoomable=True)


def _cut(sides: list[Side], shown: tuple[Ints, Ints], counts: tuple[int, ...]) -> str:
    parts = zip(sides, map(len, shown), counts, strict=True)
    cuts = [f"{some} of {counted(count, side.noun)}" for side, some, count in parts if some < count]
    return f" Shown are {' and '.join(cuts)}." if cuts else ""


def _grid(
    name: str,
    matrix: FloatMatrix,
    shares: FloatMatrix,
    sides: list[Side],
    shown: tuple[Ints, Ints],
    outlined: tuple[int, int] | None = None,
) -> Markup:
    down, across = (side.labels(places) for side, places in zip(sides, shown, strict=True))
    left, top = (_LETTER * max(len(shortened(label, 24)) for label in labels) + 10 for labels in (down, across))
    high, wide = min(_TALLEST / len(down), _LARGEST_CELL * 0.6), min((HALF - 40 - left) / len(across), _LARGEST_CELL)
    left, top = max(16.0, left * min(1, high / 13)), max(16.0, top * min(1, wide / 13))
    wide = min((HALF - 40 - left) / len(across), _LARGEST_CELL)
    shade, colors = np.round(shares * SHADES).astype(int), ramp(np.linspace(0, 1, SHADES + 1))
    if shade.size <= HINTED:
        values = matrix[np.ix_(*shown)].tolist()
        cells = [
            tag(
                "path",
                tag("title", f"{down[row]}, {across[column]}: {figure(values[row][column], 6)}"),
                d=f"M{column} {row}h1v1h-1",
                fill=colors[level],
            )
            for (row, column), level in np.ndenumerate(shade)
        ]
    else:
        spots = (np.argwhere(shade == level).tolist() for level in range(SHADES + 1))
        paths = ("".join(f"M{column} {row}h1v1h-1" for row, column in alike) for alike in spots)
        cells = [tag("path", d=path, fill=color) for path, color in zip(paths, colors, strict=True) if path]
    if min(wide, high) >= 12:
        seams = [f"M0 {row}h{len(across)}" for row in range(len(down))]
        seams += [f"M{column} 0v{len(down)}" for column in range(len(across))]
        cells.append(tag("path", d="".join(seams), stroke="#fff"))
    if outlined:
        cells += [tag("path", d="M0 0v{}h{}V0Z".format(*outlined), class_=kind) for kind in ("halo", "outline")]
    parts = [tag("g", *cells, transform=f"translate({left:g} {top:g}) scale({wide:g} {high:g})", class_="cells")]
    beside = (fitted(label, left - 4, top + (at + 0.5) * high, HALF, high) for at, label in enumerate(down))
    above = (fitted(label, 4 - top, left + (at + 0.5) * wide, HALF, wide) for at, label in enumerate(across))
    parts += [tag("g", *beside, text_anchor="end"), tag("g", *above, transform="rotate(-90)")]
    return picture(HALF, top + high * len(down) + 4, name, parts, class_="map")
