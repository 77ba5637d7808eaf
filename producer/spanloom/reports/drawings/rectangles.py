"""Rectangles to scale: packed in containers side by side, or standing on a line under the instance's points."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from spanloom.reports.blocks import Figure, Key, Section
from spanloom.reports.charts import Axis
from spanloom.reports.drawings.items import Items, items_with, scalar
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.sheets import Sheet, fitted
from spanloom.reports.svg import BLUE, PASTELS, RED, tag
from spanloom.reports.wording import figure, shortened
from spanloom.solved import Solved
from spanloom_tasks.core import Floats, Ints, Role

MOST_PACKED, MOST_STANDING, MOST_CONTAINERS, MOST_POINTS = 3000, 200, 24, 20_000
PITCH = 1.12
"""From one container to the next, in their width."""


class Boxes(NamedTuple):
    row: Ints
    left: Floats
    bottom: Floats
    width: Floats
    height: Floats

    def take(self, chosen: Ints) -> "Boxes":
        return Boxes(self.row[chosen], *(column[chosen] for column in self[1:]))


def draw(subject: Subject) -> Section | None:
    section = Section("The solution")
    for items in items_with(subject.solved, Role.X):
        x, y, right = items.own(Role.X), items.own(Role.Y), items.own(Role.RIGHT)
        width, height = items.size(Role.WIDTH) if right is None else right - x, items.size(Role.HEIGHT)
        if width is None or height is None:
            continue
        boxes = Boxes(np.arange(items.count), x, np.zeros(items.count) if y is None else y, width, height)
        section.title = "The covering" if y is None else "The packing"
        section.panels.append((_standing if y is None else _packed)(subject.solved, items, boxes))
    return section if section.panels else None


def _packed(solved: Solved, items: Items, boxes: Boxes) -> Figure:
    holder, width = items.own(Role.MACHINE), scalar(solved, Role.WIDTH) or float((boxes.left + boxes.width).max())
    numbers, column = np.unique(np.zeros(items.count) if holder is None else holder, return_inverse=True)
    shown = np.flatnonzero(column < MOST_CONTAINERS)
    boxes = boxes.take(shown[np.argsort(boxes.bottom[shown], kind="stable")[:MOST_PACKED]])
    count, top = min(len(numbers), MOST_CONTAINERS), float((boxes.bottom + boxes.height).max())
    across = Axis.snug(0, width)
    if holder is not None:
        names = [shortened(items.machine_name(number), 16) for number in numbers[:count].tolist()]
        ticks = [((PITCH * at + 0.5) * width, name) for at, name in enumerate(names)]
        across = Axis("", (1 - PITCH) * width, PITCH * count * width, ticks)
    sheet = Sheet(across, Axis.snug(0, top), wide=count > 3 or count * width > 2 * top)
    room = (sheet.right - sheet.left) / count
    if holder is not None and room < 6.6 * max(map(len, names)):
        numbered = [(at, str(number)) for (at, _), number in zip(ticks, numbers, strict=False)]
        across.ticks = numbered[:: int(18 / room) + 1]
    for at in range(count):
        left, right = sheet.across(PITCH * at * width), sheet.across((PITCH * at + 1) * width)
        outline = f"M{left:.2f} {sheet.top}V{sheet.bottom:.2f}H{right:.2f}V{sheet.top}"
        sheet.marks.append(tag("path", d=outline, class_="container"))
    _paint(sheet, items, boxes, column[boxes.row].astype(float) * PITCH * width, packed=True)
    caption = f"The width of a container is {figure(width, 7)}."
    if len(boxes.row) < items.count:
        caption += f" These are the lowest {len(boxes.row):,} of {items.count:,} rectangles"
        caption += "." if count == len(numbers) else f", in the first {count} of {len(numbers):,} containers."
    return sheet.figure(items.name, caption)


def _standing(solved: Solved, items: Items, boxes: Boxes) -> Figure:
    order, period = np.argsort(boxes.left, kind="stable"), scalar(solved, Role.PERIOD)
    low, high = (0, period) if period else (boxes.left.min(), (boxes.left + boxes.width).max())
    shift, caption = np.zeros(items.count), ""
    if period:
        caption = f"The line wraps around at {figure(period, 7)}. "
        wrapped = np.flatnonzero(boxes.left + boxes.width >= period)
        order, shift = np.append(wrapped, order), np.append(np.full(len(wrapped), -period), shift)
    if len(order) > MOST_STANDING:
        high = min(high, boxes.left[order[MOST_STANDING]])
        caption += f"These are the leftmost {MOST_STANDING:,} of {items.count:,} rectangles."
    boxes, shift = boxes.take(order[:MOST_STANDING]), shift[:MOST_STANDING]
    sheet = Sheet(Axis.snug(low, high), Axis.snug(0, boxes.height.max()), wide=True)
    tallest_last = np.argsort(boxes.height, kind="stable")
    _paint(sheet, items, boxes.take(tallest_last), shift[tallest_last], packed=False, within=(low, high))
    sheet.legend.append(Key(items.name, BLUE, "area"))
    for points in items_with(solved, Role.X, solved.instance):
        if (y := points.own(Role.Y)) is not None:
            x = points.own(Role.X)
            seen = np.flatnonzero((x <= high) & (y <= sheet.y.high))
            if len(seen) > MOST_POINTS:
                seen = seen[np.argsort(y[seen])[-MOST_POINTS:]]
                caption += f" Only the highest {MOST_POINTS:,} points are marked."
            spots = zip(sheet.across(x[seen]).tolist(), sheet.down(y[seen]).tolist(), strict=True)
            path = "".join(f"M{across:.2f} {down:.2f}h0" for across, down in spots)
            sheet.marks.append(tag("path", d=path, stroke=RED, stroke_width=6 if len(seen) <= 200 else 2.5))
            sheet.legend.append(Key(points.name, RED, "dot"))
    return sheet.figure(items.name, caption)


def _paint(
    sheet: Sheet, items: Items, boxes: Boxes, shift: Floats, *, packed: bool, within: tuple[float, float] | None = None
) -> None:
    """A rectangle without width or height gets a hairline of it, since a browser would draw nothing."""
    sides = np.clip([boxes.left + shift, boxes.left + shift + boxes.width], *within or (-np.inf, np.inf))
    frames = np.vstack([sheet.across(sides), sheet.down(boxes.bottom + boxes.height), sheet.down(boxes.bottom)])
    marks: list[Markup | None] = []
    for (row, x, y, width, height), (left, right, top, bottom) in zip(
        zip(*(column.tolist() for column in boxes), strict=True), frames.T.tolist(), strict=True
    ):
        hint = items.hint(row, f"{figure(width, 6)} by {figure(height, 6)} at {figure(x, 7)}, {figure(y, 7)}")
        size = {"width": max(right - left, 0.01), "height": max(bottom - top, 0.01)}
        color = PASTELS[row % len(PASTELS)] if packed else None
        marks.append(tag("rect", tag("title", hint), x=left, y=top, **size, fill=color))
        if packed:
            marks.append(fitted(items.label(row), (left + right) / 2, (top + bottom) / 2, right - left, bottom - top))
    sheet.marks.append(tag("g", *marks, class_="shapes" if packed else "covers"))
