"""Declarations that many problems make alike."""

from typing import Any

from spanloom_tasks.core import NodeRefs, Role, Table, field


class Ends(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


def name_column() -> Any:
    """Declare the optional names of a table's rows."""
    return field("A name for tables and charts.", default=None, null="", role=Role.NAME)
