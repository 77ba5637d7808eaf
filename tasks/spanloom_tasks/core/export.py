"""Gives a record back in the user's terms: their node ids, nulls, and decimal text for huge integers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spanloom_tasks.core.columns import null_cells
from spanloom_tasks.core.errors import Invalid
from spanloom_tasks.core.integers import to_decimal
from spanloom_tasks.core.kinds import Kind, Labels, Shape
from spanloom_tasks.core.parsing import check_range, check_rows, node_ids, node_references
from spanloom_tasks.core.records import Field, Record, Table


def export(record: Record, instance: Record) -> dict[str, Any]:
    """The mapping that `parse` would turn into this record. Lists and columns stay arrays."""
    return _fields(record, node_ids(instance))


def plain(value: Any) -> Any:
    """The value with every array and NumPy scalar in it as Python lists and numbers."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if type(value) is dict or isinstance(value, Mapping):
        return {key: plain(inner) for key, inner in value.items()}
    return [plain(inner) for inner in value] if isinstance(value, list | tuple) else value


def check_structure(solution: Record, instance: Record) -> None:
    """Raise `Invalid` unless a method's solution can be indexed safely, as compiled checkers assume."""
    for name, spec in solution.fields.items():
        table = getattr(solution, name) if spec.columns else None
        if isinstance(table, Table) and len({len(cells) for cells in vars(table).values() if cells is not None}) > 1:
            raise Invalid(f"the columns of {name} differ in length")
    ids = node_ids(instance)
    for holder, spec in node_references(type(solution)):
        value = getattr(getattr(solution, holder) if holder else solution, spec.name, None)
        if value is not None and ids is not None:
            check_range(holder, spec, value, len(ids), "row of the node table")
    check_rows(solution, instance)


def _fields(record: Record, ids: Labels | None) -> dict[str, Any]:
    return {name: _exported(spec, getattr(record, name), ids) for name, spec in record.fields.items()}


def _exported(spec: Field, value: Any, ids: Labels | None) -> Any:
    if value is None:
        return None
    if spec.columns:
        return {name: cells for name, cells in _fields(value, ids).items() if cells is not None}
    if spec.kind is Kind.BIG_INTEGER:
        return to_decimal(value)
    shown = ids[value] if spec.kind is Kind.NODE and ids is not None else value
    if spec.shape is Shape.SCALAR:
        return plain(shown)
    if spec.nullable and (nulls := null_cells(spec, value)).any():
        shown = shown.astype(object)
        shown[nulls] = None
    return shown
