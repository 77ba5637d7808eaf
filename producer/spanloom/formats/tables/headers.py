"""Finds a table's header in a sheet, below any title; or finds that it has none."""

import re
from dataclasses import replace

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import limits, names
from spanloom.formats.reading import Reading, columns_of, counted, ends_of, is_needed, warn
from spanloom.formats.scalars import is_number
from spanloom.formats.tables.choosing import has_columns
from spanloom.formats.tables.columns import Columns
from spanloom.formats.tables.sheet import Sheet, filled_width
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role

SEARCHED_ROWS = 50
TOTALS = ["total", "totals", "sum", "grand total"]
_COMMENT = r"^\s*(#([^0-9]|$)|%)"
"""Only where there is no header, as in a plain edge list. `#4` is a name."""


def find_header(reading: Reading, table: Field, sheet: Sheet) -> int | None:
    """The first row that names most of the table's columns, if it names those without which there is no table."""
    rows = [row[:1000] for row in sheet.head(SEARCHED_ROWS)]
    best, most = None, 0
    for index, row in enumerate(rows):
        positions = names.match_columns(reading, table, row)
        if index and all(any(map(is_number, each)) for each in rows[index - 1 : index + 1]) and len(positions) < 3:
            positions = {}  # among rows of data, `source,target,5` is an edge
        if len(positions) > most and has_columns(reading, table, row) and not _is_data(table, rows[index:], positions):
            best, most = index, len(positions)
        if best is not None and any(map(is_number, row)):
            break
    return best


def with_header(sheet: Sheet, index: int) -> Columns:
    *titles, header = sheet.head(index + 1)
    limits.require_at_most(len(header), limits.MAX_COLUMNS, "columns", sheet.name)
    report_titles(sheet, titles)
    body = sheet.below(index)
    body.require_width(filled_width(header))
    body = _without_total(body)
    again = body.rows.list.first() == sheet.rows[index][0]
    if again.any() and len(rows := (body.rows.list.join("\0") == "\0".join(sheet.rows[index])).arg_true()):
        raise body.origin.fault(rows[0], "the header appears again; a file or sheet holds one table")
    return Columns(header, body.column, body.origin, sheet.habit)


def without_header(table: Field, sheet: Sheet) -> Columns:
    """The declared columns in their order if the first row is data. Else it is a header that lacks a column."""
    data = sheet.where(~sheet.rows.list.first().str.contains(_COMMENT))
    rows = data.head(SEARCHED_ROWS)
    needed = sum(is_needed(spec) and spec.role is not Role.EDGE_VALUE for spec in columns_of(table))
    if not rows or filled_width(rows[0]) < needed or not _starts_with_data(data):
        widths = [sum(map(bool, row)) for row in sheet.head(SEARCHED_ROWS)]
        return with_header(sheet, widths.index(max(widths)))
    width = max(map(filled_width, rows))
    data.require_width(width)
    if ends_of(table) and width > 3 and len(data.rows) in (width, width - 1):
        raise Unreadable(
            f"{sheet.name} looks like a matrix; {table.name} needs a row for each, or a matrix with labels"
        )
    header = [spec.name for spec in columns_of(table)][:width]
    rest = " and the rest are left out" if width > len(header) else ""
    warn(f"{sheet.name} has no header, so its columns are read as {', '.join(header)}{rest}")
    return Columns(header, data.column, data.origin, sheet.habit)


def report_titles(sheet: Sheet, titles: list[list[str]]) -> None:
    """A row with one cell is plainly a title. Any other may have been meant as data."""
    if any(sum(map(bool, row)) > 1 and not re.match(_COMMENT, row[0]) for row in titles):
        warn(
            f"{sheet.name}: left out {counted(len(titles), 'row')} above the header in row {sheet.numbers[len(titles)]}"
        )


def _without_total(body: Sheet) -> Sheet:
    """A last row that begins with `Total`, a word that occurs nowhere else, sums up the others."""
    last = body.below(len(body.rows) - 2).head(1) if len(body.rows) > 1 else []
    word = next((cell for row in last for cell in row if cell), "")
    if word.lower().rstrip(":") not in TOTALS or body.rows.head(-1).list.contains(word).any():
        return body
    warn(f"{body.name}, row {body.numbers[-1]}: left out a row of totals")
    return replace(body, rows=body.rows.head(-1), numbers=body.numbers[:-1])


def _is_data(table: Field, rows: list[list[str]], positions: dict[str, int]) -> bool:
    """`A,B` heads a table of numbered nodes, but is an edge in one whose nodes are letters."""
    ends = [positions[end] for end in ends_of(table) if end in positions]
    letters = [at for at in ends if len(rows[0][at]) == 1 and rows[0][at].lower() in "".join(names.LETTER_ENDS)]
    if not letters or len(positions) > len(ends):
        return False
    return (
        len(rows) == 1
        or any(map(is_number, rows[0]))
        or not all(at < len(row) and is_number(row[at]) for row in rows[1:] for at in ends)
    )


def _starts_with_data(sheet: Sheet) -> bool:
    first = sheet.head(1)[0]
    if any(is_number(cell.replace(",", ".")) for cell in first):
        return True
    later: pl.Series = sheet.below(0).rows.head(10_000).explode()
    return bool(later.is_in([cell for cell in first if cell]).any())
