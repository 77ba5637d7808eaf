"""Writes sheets as CSV, JSON, Parquet or Excel, a row or a piece at a time."""

import csv
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import msgspec

from spanloom.errors import Unwritable
from spanloom.exports.sheets import Sheet
from spanloom_tasks.core.integers import plain_number

EXCEL_ROWS = 1_048_575
EXCEL_TEXT = 32_767
EXCEL_EXACT = 10**15
"""Excel keeps fifteen digits of a number."""

_FORMULA = re.compile(r"[\t\r\n]|\s*[=@+-]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?")


def write_lines(path: Path, lines: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines(line + b"\n" for line in lines)


def write_array(path: Path, items: Iterable[bytes], before: bytes = b"", after: bytes = b"") -> None:
    """A JSON array, an item a line."""
    with path.open("wb") as file:
        file.write(before + b"[")
        file.writelines((b",\n" if number else b"\n") + item for number, item in enumerate(items))
        file.write(b"\n]" + after + b"\n")


def write_csv(path: Path, sheet: Sheet) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(sheet.header)
        writer.writerows([_csv_cell(cell) for cell in row] for row in sheet)


def write_parquet(path: Path, sheet: Sheet) -> None:
    import polars

    with tempfile.TemporaryDirectory() as folder, path.open("wb") as file:
        parts = []
        for number, frame in enumerate(sheet.frames()):
            parts.append(Path(folder, f"{number}.arrow"))
            frame.write_ipc(parts[-1])
        polars.scan_ipc(parts, glob=False).sink_parquet(file)


def write_workbook(path: Path, sheets: Mapping[str, Sheet]) -> None:
    """A worksheet a table. A table too long for one goes on in the next."""
    import xlsxwriter

    with tempfile.TemporaryDirectory() as folder:
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
        try:
            for name, sheet in sheets.items():
                rows = iter(sheet)
                for part, start in enumerate(range(0, max(sheet.rows, 1), EXCEL_ROWS), 1):
                    page = book.add_worksheet(name[:31] if part == 1 else f"{name[:24]} ({part})")
                    page.write_row(0, 0, sheet.header, bold)
                    _fill(page, sheet.header, rows, min(EXCEL_ROWS, sheet.rows - start))
        finally:
            try:
                book.close()
            except xlsxwriter.exceptions.FileCreateError as error:
                raise error.args[0] from None


def _json_rows(sheet: Sheet) -> Iterator[bytes]:
    header = sheet.header
    return (msgspec.json.encode(dict(zip(header, row, strict=True))) for row in sheet)


WRITERS: dict[str, Callable[[Path, Sheet], None]] = {
    ".csv": write_csv,
    ".jsonl": lambda path, sheet: write_lines(path, _json_rows(sheet)),
    ".json": lambda path, sheet: write_array(path, _json_rows(sheet)),
    ".parquet": write_parquet,
}
"""The formats that hold one table."""


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return "'" + cell if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return plain_number(cell) if isinstance(cell, float) else cell


def _fill(page: Any, header: list[str], rows: Iterator[tuple[Any, ...]], count: int) -> None:
    widths = [len(name) + 2 for name in header]
    for number, row in zip(range(1, count + 1), rows, strict=False):
        for column, cell in enumerate(row):
            if isinstance(cell, bool):
                page.write_boolean(number, column, cell)
            elif isinstance(cell, int | float) and abs(cell) < (EXCEL_EXACT if isinstance(cell, int) else 1e308):
                page.write_number(number, column, cell)
            elif cell is not None:
                _write_text(page, number, column, str(cell))
        if number <= 100:
            widths = [max(width, len(str(cell))) for width, cell in zip(widths, row, strict=True)]
    for column, width in enumerate(widths):
        page.set_column(column, column, min(width, 40) + 2)
    page.freeze_panes(1, 0)
    if header:
        page.autofilter(0, 0, count, len(header) - 1)


def _write_text(page: Any, row: int, column: int, text: str) -> None:
    if len(text) > EXCEL_TEXT:
        raise Unwritable(f"a value has {len(text):,} characters and an Excel cell holds {EXCEL_TEXT:,}; write CSV")
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        page.write_string(row, column, text)
