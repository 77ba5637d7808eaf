"""Pictures of one solution.

Each has one function, `draw`, which looks at the roles that the problem declares and returns a `Section`, or
None if the picture does not apply. Every picture that applies is shown, in this order; the first gives the title.
"""

from collections.abc import Callable

from spanloom.reports.blocks import Section
from spanloom.reports.drawings import circles, gantt, heat_map, network, plan, points, rectangles
from spanloom.reports.drawings.subject import Subject

DRAWINGS: tuple[Callable[[Subject], Section | None], ...] = (
    plan.draw,
    network.draw,
    circles.draw,
    rectangles.draw,
    points.draw,
    heat_map.draw,
    gantt.draw,
)
