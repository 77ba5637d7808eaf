"""Circles to scale in their container. Spheres are seen from above and from the front."""

import numpy as np
from markupsafe import Markup

from spanloom.reports.blocks import Card, Figure, Key, Section
from spanloom.reports.charts import Axis
from spanloom.reports.drawings.items import Items, items_with, scalar
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.sheets import HINTED, Sheet, fitted
from spanloom.reports.svg import SLATE, TINTS, ramp, tag
from spanloom.reports.wording import figure, percent
from spanloom_tasks.core import Floats, Role

MOST = 20_000


def draw(subject: Subject) -> Section | None:
    section, container = Section("The packing"), scalar(subject.solved, Role.RADIUS)
    for items in items_with(subject.solved, Role.X):
        x, y, z, radius = items.own(Role.X), items.own(Role.Y), items.own(Role.Z), items.size(Role.RADIUS)
        if y is None or radius is None:
            continue
        if z is None:
            section.panels.append(_view("Circles", items, (x, y, None), container))
        else:
            section.panels.append(_view("Spheres from above: x and y", items, (x, y, z), container))
            section.panels.append(_view("Spheres from the front: x and z", items, (x, z, -y), container))
        if container:
            filled = float(((radius / container) ** (2 if z is None else 3)).sum())
            section.cards.append(Card(percent(filled), "of the container is filled"))
    return section if section.panels else None


def _view(name: str, items: Items, axes: tuple[Floats, Floats, Floats | None], container: float | None) -> Figure:
    """The third axis points at the reader."""
    (x, y, nearness), radius = axes, items.size(Role.RADIUS)
    extents = [(-container, container) if container else ((at - radius).min(), (at + radius).max()) for at in (x, y)]
    sheet = Sheet(*(Axis.snug(*extent) for extent in extents), wide=False)
    scale = (sheet.right - sheet.left) / (sheet.x.high - sheet.x.low)
    if container:
        size = container * scale
        sheet.marks.append(tag("circle", cx=sheet.across(0.0), cy=sheet.down(0.0), r=size, class_="container"))
        sheet.legend.append(Key(f"Container of radius {figure(container, 7)}", SLATE, "ring"))
    shown = np.argsort(radius if nearness is None else nearness)[-MOST:]
    shaded = (radius if nearness is None else nearness)[shown]
    colors = ramp((shaded - shaded.min()) / np.ptp(shaded) if np.ptp(shaded) else np.full(len(shown), 0.4), TINTS)
    if np.ptp(shaded):
        text = f"Radius, from {figure(shaded[0])} to {figure(shaded[-1])}" if nearness is None else "Far to near"
        sheet.legend.append(Key(text, ",".join(TINTS), "ramp"))
    discs = np.column_stack([sheet.across(x[shown]), sheet.down(y[shown]), radius[shown] * scale])
    marks: list[Markup | None] = []
    for row, color, (across, down, size) in zip(shown.tolist(), colors, discs.tolist(), strict=True):
        hint = tag("title", items.hint(row, f"radius {figure(radius[row], 6)}")) if len(shown) <= HINTED else None
        marks.append(tag("circle", hint, cx=across, cy=down, r=size, fill=color))
        marks.append(fitted(items.label(row), across, down, 1.7 * size, size) if hint else None)
    sheet.marks.append(tag("g", *marks, class_="shapes"))
    kept = "largest" if nearness is None else "nearest"
    return sheet.figure(name, f"These are the {kept} {MOST:,} of {items.count:,}." * (items.count > MOST))
