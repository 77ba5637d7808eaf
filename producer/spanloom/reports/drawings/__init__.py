"""Pictures of one solution.

Each module has one function, `draw`, which looks at the roles that the problem declares and returns a `Section`, or
None if the picture does not apply. Every picture that applies is shown, in this order; the first gives the title.
"""

from collections.abc import Callable

from spanloom.reports.blocks import Section
from spanloom.reports.drawings import network, plan, points
from spanloom.reports.drawings.subject import Subject

DRAWINGS: tuple[Callable[[Subject], Section | None], ...] = (plan.draw, network.draw, points.draw)
