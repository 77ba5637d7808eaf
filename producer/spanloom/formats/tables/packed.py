"""Workbooks and Parquet files, whose size once unpacked is checked before they are read."""

import io
import zipfile
import zlib
from typing import Any

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.tables import xlsx_limits
from spanloom.formats.tables.sheet import EXACT, Sheet


def read_parquet(data: bytes, name: str) -> pl.DataFrame:
    try:
        lazy = pl.scan_parquet(io.BytesIO(data))
        cells = lazy.select(pl.len()).collect().item() * len(lazy.collect_schema())
        limits.require_at_most(cells, limits.MAX_CELLS, "cells", name)
        frame = lazy.collect()
        text = frame.select(pl.col(pl.String, pl.Categorical).cast(pl.String).str.len_bytes().cast(pl.Int64).sum())
        limits.require_at_most(sum(column.item() for column in text), limits.MAX_BYTES, "bytes of text", name)
        return frame
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise Unreadable(f"{name} is a Parquet file that is damaged or cut short") from None


def read_workbook(data: bytes, name: str) -> dict[str, Sheet]:
    """The sheets that are not blank, by their names."""
    import python_calamine as calamine

    try:
        if data.startswith(b"PK"):
            xlsx_limits.require_modest(data, name)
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


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else EXACT + repr(cell)
    return str(cell).replace("\0", "")
