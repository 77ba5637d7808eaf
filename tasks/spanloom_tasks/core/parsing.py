"""Validates a user's mapping against a declaration and gives the record that solvers see."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from spanloom_tasks.core.cells import BadValue, convert
from spanloom_tasks.core.columns import column, extremes, filled, matrix, null_cells
from spanloom_tasks.core.errors import Invalid, shown, unknown
from spanloom_tasks.core.kinds import Kind, Labels, Shape
from spanloom_tasks.core.numbering import UNKNOWN, Numbering, distinct, interleaved
from spanloom_tasks.core.records import Field, Record, per_declaration
from spanloom_tasks.core.roles import Role
from spanloom_tasks.core.tables import located, table_columns

R = TypeVar("R", bound=Record)


def parse(declared: type[R], data: Any, *, what: str = "field", instance: Record | None = None) -> R:
    """The valid record for `data`, with nodes numbered from 0; `Invalid` names the first fault.

    A solution's node ids and row numbers refer to `instance`.
    """
    if type(data) is not dict and not isinstance(data, Mapping):
        raise Invalid(f"expected named {what}s ({', '.join(declared.fields)}), not {shown(data)}")
    for name in data:
        if name not in declared.fields:
            raise unknown(what, name, declared.fields)
    values = {name: _value(spec, data.get(name), what) for name, spec in declared.fields.items()}
    nodes = node_field(declared)
    ids = _gather_nodes(declared, nodes, values) if nodes else node_ids(instance)
    if ids is not None:
        _number_nodes(declared, values, Numbering(ids))
    for name, spec in declared.fields.items():
        if spec.columns and values[name] is not None:
            values[name] = spec.columns(**values[name])
    record = declared(**values)
    check_rows(record, instance or record)
    record.validate()
    return record


@per_declaration
def node_field(declared: type[Record]) -> Field | None:
    """The declaration's node table."""
    return next(iter(declared.with_role(Role.NODES)), None)


def node_ids(instance: Record | None) -> Labels | None:
    """The user's id of each node, if the instance has nodes."""
    spec = node_field(type(instance)) if instance is not None else None
    return getattr(instance, spec.name).id if spec else None


@per_declaration
def leaves(declared: type[Record]) -> list[tuple[str | None, Field]]:
    """Every field that is no table, and every column, with the name of its table."""
    found: list[tuple[str | None, Field]] = []
    for name, spec in declared.fields.items():
        found += [(name, inner) for inner in spec.columns.fields.values()] if spec.columns else [(None, spec)]
    return found


def check_rows(record: Record, instance: Record) -> None:
    """Raise `Invalid` if a row number lies outside the table that it refers to."""
    for table, spec in _row_references(type(record)):
        value = getattr(getattr(record, table) if table else record, spec.name, None)
        if value is not None:
            target = getattr(instance, str(spec.row_of))
            check_range(table, spec, value, 0 if target is None else len(target), f"row of {spec.row_of}")


def check_range(table: str | None, spec: Field, value: Any, count: int, what: str) -> None:
    """Raise `Invalid` unless every value is null or in 0..count-1."""
    array = value if spec.shape is Shape.LIST else np.ravel(value)
    if not len(array):
        return
    low, high = extremes(array)
    if low >= 0 and high < count:
        return
    outside = (array < 0) | (array >= count)
    if spec.nullable:
        outside &= ~null_cells(spec, array)
    if outside.any():
        row = int(outside.argmax())
        raise _at(table, spec, f"{array[row]} is no {what}, which has {count} rows counted from 0", row)


@per_declaration
def _row_references(declared: type[Record]) -> list[tuple[str | None, Field]]:
    return [(table, spec) for table, spec in leaves(declared) if spec.row_of]


@per_declaration
def node_references(declared: type[Record]) -> list[tuple[str | None, Field]]:
    """The fields and columns that hold node ids."""
    return [(table, spec) for table, spec in leaves(declared) if spec.kind is Kind.NODE]


def _value(spec: Field, value: Any, what: str) -> Any:
    if value is None:
        if spec.required:
            raise Invalid(f"the {what} {spec.name!r} is missing")
        if spec.default is None or spec.shape is Shape.SCALAR:
            return spec.default
        value = spec.default
    if spec.columns:
        return table_columns(spec.columns, spec.name, value)
    try:
        if spec.shape is Shape.SCALAR:
            return convert(spec, value)
        return column(spec, value) if spec.shape is Shape.LIST else matrix(spec, value)
    except BadValue as bad:
        raise located(bad, spec.name) from None


def _gather_nodes(declared: type[Record], spec: Field, values: dict[str, Any]) -> Labels:
    """Complete the node table with the nodes that only edges name, and return all ids."""
    assert spec.columns
    table = values[spec.name] or table_columns(spec.columns, spec.name, ())
    listed: Labels = table["id"]
    if len(listed) and len(distinct(listed)) < len(listed):
        row = int((Numbering(distinct(listed)).rows(listed) != np.arange(len(listed))).argmax())
        raise located(BadValue(f"{shown(listed[row])} is listed twice", row), spec.name, "id")
    values[spec.name] = table
    ends = list(_edge_ends(declared, values)) if spec.partial or not len(listed) else []
    ids = distinct(np.concatenate([listed, *ends])) if ends else listed
    if len(ids) > len(listed):
        for name, inner in spec.columns.fields.items():
            if name == "id" or (inner.default is None and not len(listed)):
                table[name] = ids if name == "id" else None
            elif table[name] is not None:
                if not inner.nullable and (inner.required or inner.default is None):
                    raise Invalid(f"{spec.name} gives no {name} for node {shown(ids[len(listed)])}")
                rest = filled(inner, len(ids) - len(listed))
                table[name] = np.concatenate([table[name], rest]) if len(listed) else rest
    return table["id"]  # type: ignore[no-any-return]


def _edge_ends(declared: type[Record], values: dict[str, Any]) -> Iterator[Labels]:
    for table, ends in _edge_tables(declared):
        if values[table] is not None:
            yield interleaved([values[table][end] for end in ends])


@per_declaration
def _edge_tables(declared: type[Record]) -> list[tuple[str, list[str]]]:
    return [
        (spec.name, [end.name for table, end in node_references(declared) if table == spec.name][:2])
        for spec in declared.with_role(Role.EDGES, Role.ARCS)
    ]


def _number_nodes(declared: type[Record], values: dict[str, Any], numbering: Numbering) -> None:
    for table, spec in node_references(declared):
        holder = values[table] if table else values
        if holder is None or holder[spec.name] is None:
            continue
        scalar = spec.shape is Shape.SCALAR
        labels = np.array([holder[spec.name]]) if scalar and type(holder[spec.name]) is int else holder[spec.name]
        labels = np.array([labels], object) if isinstance(labels, str) else labels
        rows = numbering.rows(labels)
        if len(rows) and rows[row := int(rows.argmin())] == UNKNOWN:
            raise _at(table, spec, _unknown_node(labels[row], numbering), row)
        holder[spec.name] = int(rows[0]) if scalar else rows


def _unknown_node(label: Any, numbering: Numbering) -> str:
    twin = next((other for other in numbering.ids.tolist() if str(other) == str(label)), None)
    hint = "" if twin is None else f" (there is a node {shown(twin)}, but text and numbers are different ids)"
    return f"{shown(label)} is not a node of the network{hint}"


def _at(table: str | None, spec: Field, cause: str, row: int) -> Invalid:
    bad = BadValue(cause, row if spec.shape is Shape.LIST else None)
    return located(bad, table, spec.name) if table else located(bad, spec.name)
