"""Turns a user's table, given by column or as a list of rows, into the columns that are declared."""

from collections.abc import Mapping
from typing import Any

from spanloom_tasks.core.cells import BadValue
from spanloom_tasks.core.columns import column, filled
from spanloom_tasks.core.errors import Invalid, shown
from spanloom_tasks.core.records import Table


def located(bad: BadValue, name: str, column_name: str | None = None) -> Invalid:
    """The error that names the table, row and column of a bad value. Rows count from 0."""
    place = name if bad.row is None else f"{name}, row {bad.row}"
    return Invalid(f"{place}, column {column_name}: {bad.cause}" if column_name else f"{place}: {bad.cause}")


def table_columns(declared: type[Table], name: str, table: Any) -> dict[str, Any]:
    """Every declared column, as an array or None. Columns that are not declared are ignored."""
    given = _by_column(declared, name, table)
    columns: dict[str, Any] = {}
    first, length = "", 0
    for key, spec in declared.fields.items():
        if given.get(key) is None:
            continue
        try:
            columns[key] = column(spec, given[key])
        except BadValue as bad:
            raise located(bad, name, key) from None
        if not first:
            first, length = key, len(columns[key])
        elif len(columns[key]) != length:
            raise Invalid(f"{name}: column {key} has {len(columns[key])} rows but column {first} has {length}")
    if given and not first:  # only foreign columns: they still say how many rows there are
        length = max((len(values) for values in given.values() if hasattr(values, "__len__")), default=0)
    for key, spec in declared.fields.items():
        if key in columns:
            continue
        if spec.required and not spec.nullable and length:
            raise Invalid(f"{name} has no column {key!r}; its columns are {', '.join(map(shown, given))}")
        if spec.default is None:
            columns[key] = None
        else:
            columns[key] = column(spec, []) if spec.required and not spec.nullable else filled(spec, length)
    return columns


def _by_column(declared: type[Table], name: str, table: Any) -> Mapping[str, Any]:
    if type(table) is dict or isinstance(table, Mapping):
        return table
    if not isinstance(table, list | tuple):
        raise Invalid(f"{name} must be a table: named columns, or a list of rows with named values")
    for number, row in enumerate(table):
        if not isinstance(row, Mapping):
            raise Invalid(
                f"{name}, row {number}: expected named values ({', '.join(declared.fields)}), not {shown(row)}"
            )
    return {key: [row.get(key) for row in table] for key in dict.fromkeys(key for row in table for key in row)}
