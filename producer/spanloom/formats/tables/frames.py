"""Tables whose columns have types: pandas and Polars frames, and Parquet files."""

from typing import Any

import numpy as np
import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import names, objects
from spanloom.formats.reading import Origin, Reading, columns_of
from spanloom.formats.tables import cells, choosing, grids
from spanloom.formats.tables.columns import Columns, read_table
from spanloom.formats.tables.sheet import EXACT, Sheet, trimmed
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role


def read_lone(reading: Reading, source: Any) -> dict[str, Any]:
    """A frame or an array that is the whole instance."""
    if isinstance(source, np.ndarray):
        shape = {1: Shape.LIST, 2: Shape.MATRIX}.get(0 if source.dtype.names else source.ndim)
        candidates = choosing.candidates(reading, "the array")
        spec = next((spec for spec in candidates if spec.shape is shape and spec.required), candidates[0])
        return {spec.name: objects.read_field(reading, spec, source, follow_paths=False)}
    header = list(_series(source))
    spec = choosing.lone_field(reading, "the frame", lambda table: choosing.has_columns(reading, table, header))
    return {spec.name: read_frame(reading, spec, source)}


def read_frame(reading: Reading, spec: Field, frame: Any) -> Any:
    """A caller's frame. Its ids and texts keep their types, and its rows count from 0."""
    frame = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
    name, series = f"the frame for {spec.name}", _series(frame)
    if spec.shape is Shape.MATRIX:
        return grids.read_matrix(reading, spec, as_sheet(frame, name, labelled=True))
    if spec.shape is Shape.LIST:
        if len(series) != 1:
            raise Unreadable(f"{name} must have one column, not {len(series)}")
        return objects.as_array(spec, *series.values())
    if spec.role is Role.PAIRS and ("" in series or not choosing.has_columns(reading, spec, list(series))):
        sheet = as_sheet(frame, name, labelled=True)
        if grids.is_od_matrix(spec, sheet, has_header=choosing.has_columns(reading, spec, list(series))):
            return grids.read_od_matrix(reading, spec, sheet)
    source = as_columns(frame, name, first_row=0)
    table = read_table(reading, spec, source)
    positions = names.match_columns(reading, spec, source.header)
    for column in columns_of(spec):
        if column.kind in (Kind.LABEL, Kind.NODE) and column.name in table:
            own = objects.as_array(column, series[source.header[positions[column.name]]])
            table[column.name] = _as_given(own, table[column.name])
    return table


def _as_given(own: Any, read: Any) -> Any:
    """The caller's ids where reading them as text changed one, as it does `"7"`. Whole floats do become integers."""
    changed = set(map(type, own[own != read].tolist())) if isinstance(own, np.ndarray) else set()
    return own if changed & {int, str} else read


def as_columns(frame: Any, name: str, first_row: int) -> Columns:
    series = _series(frame)
    header, values = list(series), list(series.values())
    rows = range(first_row, first_row + (len(values[0]) if values else 0))
    return Columns(header, lambda at: _polars(values[at]), Origin(name, rows), "likely point")


def as_sheet(frame: Any, name: str, *, labelled: bool) -> Sheet:
    """The frame as a grid under its header. If `labelled`, row labels lead, under an empty corner.

    The labels are the pandas index, or a first column of text, or else the rows' positions.
    """
    series = {title: _polars(values) for title, values in _series(frame).items()}
    if not series:
        raise Unreadable(f"{name} has no columns")
    header, columns = list(series), list(series.values())
    if labelled and columns[0].dtype.is_numeric() and len(header) == len(frame.columns):
        header, columns = ["", *header], [pl.Series(list(getattr(frame, "index", range(len(columns[0]))))), *columns]
    text = [(EXACT + cells.as_text(c)).replace(EXACT, "") if c.dtype.is_float() else cells.as_text(c) for c in columns]
    rows = pl.select(pl.concat_list([column.alias(str(at)) for at, column in enumerate(text)])).to_series()
    return Sheet.of(name, pl.concat([pl.Series([["", *header[1:]] if labelled else header]), rows]), "likely point", -1)


def _series(frame: Any) -> dict[str, Any]:
    """The columns by name, led by a pandas index that says more than the row's position."""
    if isinstance(frame, pl.LazyFrame | pl.DataFrame):
        return dict(frame.lazy().collect().to_dict())
    found = {str(title): column for title, column in frame.items()}
    if len(found) < len(frame.columns):
        raise Unreadable("the frame has two columns of the same name")
    levels = frame.index
    if levels.names == [None] and levels.dtype.kind in "iu":
        return found
    leading = {str(title or ""): levels.get_level_values(at) for at, title in enumerate(levels.names)}
    return {title: level.to_series() for title, level in leading.items() if title not in found} | found


def _polars(series: Any) -> pl.Series:
    """Numbers as they are, and anything else as text."""
    if isinstance(series, pl.Series) and (series.dtype.is_numeric() or series.dtype == pl.String):
        return series if series.dtype.is_numeric() else trimmed(series)
    values = series.to_list() if isinstance(series, pl.Series) else objects.series_cells(series)
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        return pl.Series(values)
    return trimmed(pl.Series([_text(value) for value in values], dtype=pl.String))


def _text(value: Any) -> str | None:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else EXACT + repr(float(value))
    return None if value is None else str(value)
