"""Workbooks and Parquet files, whose size once unpacked is checked before they are read."""

import io
import re
import zipfile
import zlib
from typing import Any

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.reading import warn
from spanloom.formats.tables.sheet import EXACT, Sheet

_CELL_ADDRESS = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{1,9})([0-9]{1,18})["']""")


def read_parquet(data: bytes, name: str) -> pl.DataFrame:
    try:
        lazy = pl.scan_parquet(io.BytesIO(data))
        cells = lazy.select(pl.len()).collect().item() * len(lazy.collect_schema())
        limits.require_at_most(cells, limits.MAX_CELLS, "cells", name)
        return lazy.collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise Unreadable(f"{name} is a Parquet file that is damaged or cut short") from None


def read_workbook(data: bytes, name: str) -> dict[str, Sheet]:
    """The sheets that are not blank, by their names."""
    import python_calamine as calamine

    try:
        if data.startswith(b"PK"):
            _require_modest(zipfile.ZipFile(io.BytesIO(data)), name)
        book = calamine.load_workbook(io.BytesIO(data))
        grids = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=True) for title in book.sheet_names}
        starts = {title: book.get_sheet_by_name(title).start for title in grids if grids[title]}
    except calamine.PasswordError:
        raise Unreadable(f"{name} is protected by a password; save a copy without one") from None
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise Unreadable(f"{name} is not a workbook, or is damaged or cut short") from None
    sheets = {}
    for title, start in starts.items():
        rows = pl.Series(["\0".join(map(_text, row)) for row in grids[title]]).str.split("\0")
        sheets[title] = Sheet.of(f"{name}, sheet {title!r}", rows, "unknown", (start or (0, 0))[0] + 1)
    return {title: sheet for title, sheet in sheets.items() if len(sheet.rows)}


def _require_modest(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is read as a full rectangle, so one far cell is as dangerous as many near ones."""
    limits.require_at_most(sum(part.file_size for part in archive.infolist()), limits.MAX_BYTES, "bytes unpacked", name)
    for part in archive.infolist():
        with archive.open(part) as file:
            content = file.read(part.file_size + 1)  # reading to the end proves the stated size by its checksum
        if b"<!ENTITY" in content:
            raise Unreadable(f"{name} declares XML entities, which no workbook needs")
        if b"sheetData" in content:
            addresses = _CELL_ADDRESS.findall(content)
            width = max(map(_column_number, {letters for letters, _ in addresses}), default=0)
            height = max((int(digits) for _, digits in addresses), default=0)
            limits.require_at_most(width * height, limits.MAX_CELLS, "cells between a sheet's corners", name)
            if errors := len(re.findall(rb'\bt="e"', content)):
                warn(f"{name}: cells that hold an error such as #DIV/0! count as blank ({errors:,} in one sheet)")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else EXACT + repr(cell)
    return str(cell).replace("\0", "")
