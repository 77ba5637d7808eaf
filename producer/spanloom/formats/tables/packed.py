"""Workbooks and Parquet files."""

import json
import os
import subprocess
import sys
import zipfile
import zlib

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.tables import decoder, xlsx_limits
from spanloom.formats.tables.sheet import EXACT, Sheet

_NOT_A_WORKBOOK = "is not a workbook, or is damaged or cut short"


def read_parquet(data: bytes, name: str) -> pl.DataFrame:
    return pl.read_ipc(_decoded("parquet", data, name, "is a Parquet file that is damaged or cut short"))


def read_workbook(data: bytes, name: str) -> dict[str, Sheet]:
    """The sheets that are not blank, by their names."""
    if data.startswith(b"PK"):
        try:
            xlsx_limits.require_modest(data, name)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
            raise Unreadable(f"{name} {_NOT_A_WORKBOOK}") from None
    sheets = {
        title: Sheet.of(f"{name}, sheet {title!r}", pl.Series(rows, dtype=pl.String).str.split("\0"), "unknown", first)
        for title, (first, rows) in json.loads(_decoded("workbook", data, name, _NOT_A_WORKBOOK)).items()
    }
    return {title: sheet for title, sheet in sheets.items() if len(sheet.rows)}


def _decoded(kind: str, data: bytes, name: str, if_it_fails: str) -> bytes:
    arguments = map(str, (kind, limits.MAX_CELLS, limits.MAX_BYTES, ord(EXACT)))
    environment = os.environ | {"POLARS_MAX_THREADS": "2", "RUST_BACKTRACE": "0"}
    # -P keeps this folder off the child's path, where numbers.py would hide the standard module.
    command = [sys.executable, "-P", decoder.__file__, *arguments]
    child = subprocess.run(command, input=data, capture_output=True, env=environment, check=False)
    if child.returncode:
        raise Unreadable(f"{name} {child.stdout.decode() if child.returncode == decoder.REFUSED else if_it_fails}")
    return child.stdout
