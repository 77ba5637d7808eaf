"""A table of a solution that gives coordinates."""

import numpy as np

from spanloom.reports import maps
from spanloom.reports.blocks import Figure, Section
from spanloom.reports.charts import HALF, Axis, Chart
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.svg import BLUE
from spanloom.reports.wording import title
from spanloom.solved import by_role
from spanloom_tasks.core import Role


def draw(subject: Subject) -> Section | None:
    solution, section = subject.solved.solution, Section("The solution")
    for name, spec in solution.fields.items():
        table = getattr(solution, name) if spec.columns else None
        x, y = by_role(table, Role.X), by_role(table, Role.Y)
        if x is None or y is None or not 0 < (known := np.isfinite(x) & np.isfinite(y)).sum() <= maps.LARGEST:
            continue
        x, y = x[known], y[known]
        side = max(np.ptp(x), np.ptp(y))
        across, up = (Axis.linear(label, at.min(), at.min() + side) for label, at in (("x", x), ("y", y)))
        chart = Chart(across, up, height=HALF)
        chart.dots(x, y, BLUE)
        section.panels.append(Figure(title(name), chart.svg(title(name))))
    return section if section.panels else None
