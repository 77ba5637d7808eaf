"""The node table of any network that can be drawn on a map."""

import math

from spanloom_tasks.core import Floats, NodeTable, Role, Texts, field


class Places(NodeTable):
    name: Texts | None = field("A name for tables and maps.", default=None, null="", role=Role.NAME)
    x: Floats | None = field("Longitude or easting, for maps.", default=None, null=math.nan, role=Role.X)
    y: Floats | None = field("Latitude or northing, for maps.", default=None, null=math.nan, role=Role.Y)
