"""Python's own containers as fields. What does not fit its declaration passes unchanged, for validation to name."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from spanloom.formats.reading import Reading, columns_of, is_needed
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field

_CLEAN: dict[Kind, tuple[set[type], str, Any]] = {
    Kind.NUMBER: ({int, float}, "iuf", np.float64),
    Kind.FLAG: ({bool}, "b", np.bool_),
    Kind.TEXT: ({str}, "U", object),
}


def is_frame(value: Any) -> bool:
    return _is_from_frame_library(value, "DataFrame", "LazyFrame")


def read_fields(reading: Reading, data: Mapping[str, Any], *, follow_paths: bool) -> dict[str, Any]:
    """Paths are followed only for a caller in Python: a JSON file cannot make the reader open other files."""
    specs = reading.declared.fields
    return {
        name: read_field(reading, specs[name], value, follow_paths=follow_paths) if name in specs else value
        for name, value in data.items()
    }


def read_field(reading: Reading, spec: Field, value: Any, *, follow_paths: bool) -> Any:
    if spec.shape is Shape.SCALAR:
        return value.item() if isinstance(value, np.generic) else value
    if follow_paths and (isinstance(value, os.PathLike) or (isinstance(value, str) and spec.shape is not Shape.LIST)):
        from spanloom.formats.tables import read_field_file

        return read_field_file(reading, spec, Path(value))
    if is_frame(value):
        from spanloom.formats.tables.frames import read_frame

        return read_frame(reading, spec, value)
    if spec.shape is Shape.TABLE:
        return _table(reading, spec, value)
    return as_array(spec, value) if spec.shape is Shape.LIST else _matrix(spec, value)


def as_array(spec: Field, values: Any) -> Any:
    """A list as an array of the field's kind; as an object array if it has text or nulls; else as it came."""
    if _is_from_frame_library(values, "Series", "Index", "RangeIndex"):
        values = series_cells(values)
    types, dtype_kinds, dtype = _CLEAN.get(spec.kind, ({int}, "i", np.int64))
    if isinstance(values, np.ndarray) and values.ndim == 1:
        if values.dtype.kind in dtype_kinds:
            return values.astype(dtype, copy=False)
        values = values.tolist()
    if not isinstance(values, list | tuple | range):
        return values
    found = set(map(type, values))
    if any(issubclass(kind, np.generic) for kind in found):
        values = [cell.item() if isinstance(cell, np.generic) else cell for cell in values]
        found = set(map(type, values))
    if found <= types:
        try:
            return np.array(values, dtype)
        except OverflowError:
            return values
    return np.array(values, object) if found <= {int, float, bool, str, type(None)} else values


def series_cells(series: Any) -> Any:
    """A pandas or Polars series as an array, or as a list if it has nulls, which become None."""
    missing = np.asarray(series.isna() if hasattr(series, "isna") else series.is_null())
    if not missing.any():
        return series.to_numpy()
    return [None if gone else cell for cell, gone in zip(series.to_list(), missing, strict=True)]


def _is_from_frame_library(value: Any, *classes: str) -> bool:
    return any(
        base.__name__ in classes and base.__module__.startswith(("pandas", "polars")) for base in type(value).__mro__
    )


def _table(reading: Reading, spec: Field, table: Any) -> Any:
    given = _by_column(spec, table)
    if given is None:
        return table
    found = {}
    for column in columns_of(spec):
        key = reading.column_key(spec, column.name)
        if key and reading.columns[key] in given:
            reading.columns_found.add(key)
            found[column.name] = as_array(column, given[reading.columns[key]])
        elif given.get(column.name) is not None:
            found[column.name] = as_array(column, given[column.name])
    complete = found and all(column.name in found for column in columns_of(spec) if is_needed(column))
    return found if complete else {**given, **found}


def _by_column(spec: Field, table: Any) -> Mapping[str, Any] | None:
    """Rows without names hold the declared columns in order."""
    if isinstance(table, Mapping):
        return table
    names = [column.name for column in columns_of(spec)]
    if isinstance(table, np.ndarray):
        if table.dtype.names:
            return {name: table[name] for name in table.dtype.names}
        return dict(zip(names, table.T, strict=False)) if table.ndim == 2 and table.shape[1] <= len(names) else None
    if not isinstance(table, list | tuple):
        return None
    if all(type(row) is dict for row in table):
        return {key: [row.get(key) for row in table] for key in dict.fromkeys(key for row in table for key in row)}
    if all(isinstance(row, list | tuple) and 0 < len(row) == len(table[0]) <= len(names) for row in table):
        return dict(zip(names, zip(*table, strict=True), strict=False))
    return None


def _matrix(spec: Field, rows: Any) -> Any:
    if not isinstance(rows, list | tuple) or not rows:
        return rows
    arrays = [as_array(spec, row) for row in rows]
    clean = all(isinstance(row, np.ndarray) and row.shape == arrays[0].shape for row in arrays)
    return np.stack(arrays) if clean else rows
