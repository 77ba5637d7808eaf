"""A table of a solution that gives coordinates and no sizes: a drawing of the network, or else dots."""

import numpy as np

from spanloom.reports import maps
from spanloom.reports.blocks import Figure, Section
from spanloom.reports.charts import Axis
from spanloom.reports.drawings.items import items_with
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.sheets import Sheet
from spanloom.reports.svg import BLUE
from spanloom.solved import Network
from spanloom_tasks.core import Floats, Ints, Role


def draw(subject: Subject) -> Section | None:
    network, section = subject.solved.network, Section("The solution")
    for items in items_with(subject.solved, Role.X):
        x, y = items.own(Role.X), items.own(Role.Y)
        if y is None or items.size(Role.RADIUS) is not None or items.size(Role.HEIGHT) is not None:
            continue
        known = np.isfinite(x) & np.isfinite(y)
        if items.nodes is not None and known.all() and items.count == len(network.ids):
            if maps.fits(network, len(network.u)):
                section.panels.append(_network(network, items.nodes, x, y))
            else:
                section.lead = f"It is too large to draw: a picture holds {maps.LARGEST:,} edges."
        elif 0 < known.sum() <= maps.LARGEST:
            sheet = Sheet(*(Axis.snug(at[known].min(), at[known].max()) for at in (x, y)), wide=False)
            sheet.dots(x[known], y[known], BLUE)
            section.panels.append(sheet.figure(items.name))
    return section if section.panels or section.lead else None


def _network(network: Network, nodes: Ints, x: Floats, y: Floats) -> Figure:
    points = np.column_stack([x, y])[np.argsort(nodes)]
    canvas = maps.Map(network, (network.u, network.v), beside=len(nodes) <= 40, points=points)
    ruled = points.dtype.kind == "i" and canvas.rule(*np.ptp(points, axis=0).tolist())
    canvas.edges(BLUE)
    places = ["at {}, {}".format(*point) for point in points.tolist()] if len(points) <= maps.HINTED else None
    canvas.dots(np.arange(len(nodes)), "#263445", 1.9 if len(points) <= maps.HINTED else 1, places)
    canvas.names()
    return canvas.figure("Drawing", "To scale." + " The grid lines are one unit apart." * ruled)
