"""Picks, from a network's attributes, the columns that a table declares."""

from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import names
from spanloom.formats.networks.network import Attributes
from spanloom.formats.objects import as_array
from spanloom.formats.reading import Reading, columns_of, ends_of
from spanloom.formats.scalars import cell_from_text
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core.cells import BadValue, convert
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role

PLACES = Field("", name="nodes", role=Role.NODES, shape=Shape.TABLE, columns=Places)
"""Finds the names and coordinates of nodes, even for a problem that declares none."""


def declared_columns(reading: Reading, table: Field, attributes: Attributes, name: str) -> dict[str, Any]:
    """Arrays by declared name. The network itself gives ids and ends, so no attribute does."""
    own = ends_of(table) or [spec.name for spec in columns_of(table) if spec.name == "id"]
    header = [*own, *attributes]
    positions = names.match_columns(reading, table, header, name)
    found = {}
    for spec in columns_of(table):
        if spec.name in positions and spec.name not in own:
            theirs = header[positions[spec.name]]
            found[spec.name] = typed(spec, attributes[theirs], f"{name}, attribute {theirs!r} of {table.name}")
    return found


def typed(spec: Field, values: Any, place: str) -> Any:
    """The values as the column's kind, with None where one is missing. Limits are left to validation."""
    array = as_array(spec, values)
    if isinstance(array, np.ndarray) and array.ndim == 1 and array.dtype != object:
        return array
    unlimited = Field("", kind=spec.kind)
    try:
        return as_array(spec, [_cell(unlimited, value) for value in values])
    except BadValue as bad:
        raise Unreadable(f"{place}: {bad.cause}") from None


def _cell(spec: Field, value: Any) -> Any:
    if spec.kind is Kind.TEXT:
        return None if value is None else str(value)
    value = cell_from_text(spec, value) if isinstance(value, str) else value
    return None if value is None or (isinstance(value, float) and value != value) else convert(spec, value)
