"""Sheets that are not tables of named columns: lists, matrices, origin-destination matrices and settings."""

import dataclasses
from typing import Any

import numpy as np
import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import limits, names, scalars
from spanloom.formats.reading import Origin, Reading, columns_of, ends_of, warn
from spanloom.formats.tables import cells
from spanloom.formats.tables.headers import SEARCHED_ROWS, TOTALS, report_titles
from spanloom.formats.tables.numbers import Numerals, looks_numeric
from spanloom.formats.tables.sheet import EXACT, Sheet, filled_width, trimmed
from spanloom_tasks.core.cells import BadValue
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.kinds import Shape
from spanloom_tasks.core.records import REQUIRED, Field
from spanloom_tasks.core.roles import Role

_CORNER_WORDS = {"id", "name", "label", "index"}
_OD_CORNERS = {"", "od", "from", "fromto", "origin", "origins", "origindestination", "sourcetarget", "zone"}

_LIST_HEADERS = {"id", "node", "nodes", "nodeid", "name", "value", "values"}


def read_list(reading: Reading, spec: Field, sheet: Sheet) -> Any:
    """One column or one row, with or without the field's name first."""
    if len(sheet.rows) == 1:
        row = trimmed(sheet.rows[0])
        row = row.head(filled_width(row.to_list()))
        sheet = dataclasses.replace(sheet, rows=row.str.split("\0"), numbers=sheet.numbers.repeat(len(row)))
    first = sheet.head(1)[0][0]
    if names.names_field(spec, first) or names.plain(first) in _LIST_HEADERS:
        sheet = sheet.below(0)
    sheet.require_width(1)
    reading.origins[spec.name] = sheet.origin
    return _converted(reading, spec, sheet.column(0), sheet, sheet.origin)


def read_matrix(reading: Reading, spec: Field, sheet: Sheet) -> Any:
    """The matrix. Its row and column labels go to the first two lists that have the role of names."""
    top = _top(sheet)
    *titles, first = sheet.head(top + 1)
    report_titles(sheet, titles)
    lists = [field for field in reading.declared.with_role(Role.NAME) if field.shape is Shape.LIST]
    corner = names.plain(first[0]) in _CORNER_WORDS or any(names.names_field(field, first[0]) for field in lists)
    corner = corner or not (first[0] or spec.nullable)
    has_header = corner or _is_mostly_text(pl.Series(first[: filled_width(first)]), sheet.below(top).column(0))
    body = sheet.below(top if has_header else top - 1)
    labelled = corner or _is_mostly_text(body.column(0))
    width = max(map(filled_width, sheet.head(top + SEARCHED_ROWS)[top:]))
    text, origin = _flattened(body, int(labelled), width)
    matrix = _converted(reading, spec, text, sheet, origin).reshape(len(body.rows), width - labelled)
    if labelled and not has_header and _counts_upwards(first[1:width]):
        warn(f"{sheet.name}, row {sheet.numbers[top]} is read as values; if it is a header, leave its first cell empty")
    row_labels = body.column(0).str.strip_prefix(EXACT).to_list() if labelled else None
    column_labels = first[: filled_width(first)][-(width - labelled) :] if has_header else None
    for field, labels in zip(lists, (row_labels, column_labels), strict=False):
        reading.labels |= {field.name: np.array(labels, object)} if labels else {}
    return matrix


def is_od_matrix(table: Field, sheet: Sheet, *, has_header: bool) -> bool:
    """Whether origins run down the side and destinations along the top. Only shared labels outweigh a header."""
    if table.role is not Role.PAIRS or not _quantity(table):
        return False
    top = _top(sheet)
    corner, *destinations = sheet.head(top + 1)[-1]
    origins = set(sheet.below(top).column(0).unique().to_list()) - {""}
    alike = origins & set(destinations)
    if names.plain(corner) in _OD_CORNERS:
        return bool(alike) or (bool(origins) and not has_header and names.plain(corner) not in ("from", "origin"))
    return len(alike) > 1 and alike == origins and not scalars.is_number(corner) and corner not in origins


def read_od_matrix(reading: Reading, table: Field, sheet: Sheet) -> dict[str, Any]:
    """A row for each cell that is not blank and, where cells are demands, not zero."""
    spec, top = _quantity(table), _top(sheet)
    assert spec
    *titles, header = sheet.head(top + 1)
    report_titles(sheet, titles)
    body, width = sheet.below(top), filled_width(header)
    text, origin = _flattened(body, 1, width)
    tails = body.column(0).gather(np.arange(len(body.rows)).repeat(width - 1))
    heads = pl.Series(header[1:width]).gather(np.tile(np.arange(width - 1), len(body.rows)))
    totals = tails.str.to_lowercase().is_in(TOTALS) | heads.str.to_lowercase().is_in(TOTALS)
    if totals.any():
        warn(f"{sheet.name}: the totals of the matrix are left out")
    rows = (~totals & ~text.is_in(["", "-"])).arg_true().to_numpy()
    amounts = _converted(reading, spec, text.gather(rows), sheet, Origin(sheet.name, np.asarray(origin.rows)[rows]))
    kept = amounts != 0 if spec.role is Role.DEMAND else np.ones(len(rows), bool)
    origin = reading.origins[table.name] = Origin(sheet.name, np.asarray(origin.rows)[rows[kept]])
    specs = {column.name: column for column in columns_of(table)}
    return {
        end: _converted(reading, specs[end], labels.gather(rows[kept]), sheet, origin)
        for end, labels in zip(ends_of(table), (tails, heads), strict=True)
    } | {spec.name: amounts[kept]}


def read_settings(reading: Reading, sheet: Sheet) -> dict[str, Any]:
    """Single values and short lists: a row for each, with the field's name and then its value."""
    specs = {names.plain(name): spec for name, spec in reading.declared.fields.items()}
    sheet.require_width(2)
    found: dict[str, Any] = {}
    for index, (key, text) in enumerate(zip(sheet.column(0), sheet.column(1), strict=True)):
        spec, origin = specs.get(names.plain(key)), Origin(sheet.name, sheet.numbers[index:])
        if spec is None and index == 0 and names.plain(text) == "value":
            continue
        if spec is None or spec.name in found:
            raise origin.fault(
                0, f"{key} is set twice" if spec else str(unknown("field", key, reading.declared.fields))
            )
        try:
            if spec.shape is Shape.SCALAR and spec.kind in cells.NUMERIC and text.lower() not in scalars.NULLS:
                found[spec.name] = _converted(reading, spec, pl.Series([text]), sheet, origin)[0].item()
            else:
                found[spec.name] = scalars.from_text(spec, text.removeprefix(EXACT)) if text else None
        except BadValue as bad:
            raise origin.fault(0, bad.cause) from None
        reading.origins[spec.name] = Origin(sheet.name, np.full(len(text) + 1, sheet.numbers[index]))
    return found


def _quantity(table: Field) -> Field | None:
    return next((spec for spec in columns_of(table) if spec.kind in cells.NUMERIC), None)


def _is_mostly_text(text: pl.Series, row_labels: pl.Series | None = None) -> bool:
    """Labels are text as a rule; one odd cell among numbers is a slip. A cell above row labels does not count."""
    if row_labels is not None and _is_mostly_text(row_labels):
        text = text[1:]
    text = text.filter(~text.str.to_lowercase().is_in(scalars.NULLS))
    return bool(2 * looks_numeric(text).sum() < len(text))


def _counts_upwards(row: list[str]) -> bool:
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 19]
    return len(numbers) == len(row) > 2 and numbers == sorted(set(numbers))


def _top(sheet: Sheet) -> int:
    """The first row that is no title. A title is text in the first cell alone, above wider rows."""
    rows = sheet.head(SEARCHED_ROWS)
    return next((at for at, row in enumerate(rows) if filled_width(row) > 1 or scalars.is_number(row[0])), 0)


def _flattened(body: Sheet, start: int, width: int) -> tuple[pl.Series, Origin]:
    """The cells from column `start` on, row by row."""
    if not len(body.rows) or width <= start:
        raise Unreadable(f"{body.name} has labels but no numbers")
    limits.require_at_most(len(body.rows) * width, limits.MAX_CELLS, "cells", body.name)
    body.require_width(width)
    if len(short := (body.rows.list.len() < width).arg_true()):
        raise body.origin.fault(short[0], f"there are fewer than the {width} cells expected")
    text = trimmed(body.rows.list.slice(start, width - start).explode())
    return text, Origin(body.name, body.numbers.repeat(width - start))


def _converted(reading: Reading, spec: Field, text: pl.Series, sheet: Sheet, origin: Origin) -> Any:
    required = dataclasses.replace(spec, default=REQUIRED)
    return cells.convert(required, text, Numerals([], reading.decimal, sheet.habit), origin, None)
