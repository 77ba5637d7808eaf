"""Decodes Parquet or a workbook from standard input, in a process of its own: `decoder.py KIND CELLS BYTES MARK`.

On some damaged files the libraries abort the process rather than raise. To start quickly, this imports nothing of
Spanloom's. It refuses a file by printing the reason and ending with `REFUSED`.
"""

import contextlib
import io
import json
import resource
import sys
from typing import Any, NoReturn

REFUSED = 3
_MEMORY_PER_BYTE = 24
"""Room to decode the largest file allowed, but not one that unpacks without end."""


def _parquet(data: io.BytesIO, most_cells: int, most_bytes: int) -> bytes:
    """The table in Arrow's format."""
    import polars as pl

    lazy = pl.scan_parquet(data)
    if lazy.select(pl.len()).collect().item() * len(lazy.collect_schema()) > most_cells:
        _refuse(f"is too large: the limit is {most_cells:,} cells")
    frame = lazy.collect()
    sizes = frame.select(pl.col(pl.String, pl.Categorical).cast(pl.String).str.len_bytes().cast(pl.Int64).sum())
    if sum(size.item() for size in sizes) > most_bytes:
        _refuse(f"is too large: the limit is {most_bytes:,} bytes of text")
    return frame.write_ipc(None).getvalue()


def _workbook(data: io.BytesIO, exact: str) -> bytes:
    """As JSON: for each sheet, the number of its first row, and its rows with NUL between their cells."""
    import python_calamine as calamine

    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else exact + repr(cell)
        return str(cell).replace("\0", "")

    try:
        book = calamine.load_workbook(data)
    except calamine.PasswordError:
        _refuse("is protected by a password; save a copy without one")
    sheets = {}
    for sheet in map(book.get_sheet_by_name, book.sheet_names):
        if sheet.start:
            sheets[sheet.name] = sheet.start[0] + 1, ["\0".join(map(text, row)) for row in sheet.to_python()]
    return json.dumps(sheets).encode()


def _refuse(reason: str) -> NoReturn:
    print(reason, end="")
    raise SystemExit(REFUSED)


def _main(kind: str, most_cells: str, most_bytes: str, mark: str) -> None:
    for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, _MEMORY_PER_BYTE * int(most_bytes))):
        with contextlib.suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
            resource.setrlimit(limit, (value, value))
    data = io.BytesIO(sys.stdin.buffer.read())
    decoded = _parquet(data, int(most_cells), int(most_bytes)) if kind == "parquet" else _workbook(data, chr(int(mark)))
    sys.stdout.buffer.write(decoded)


if __name__ == "__main__":
    _main(*sys.argv[1:])
