"""Splits text into a sheet, finding its separator."""

import csv
import io
import re
from collections import Counter

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.tables.sheet import Habit, Sheet

_HABITS: dict[str, Habit] = {"\t": "likely point", ";": "unknown", "|": "likely point", ",": "point", " ": "point"}
_JOINT = "\0"
"""Text never holds it: such a file is refused as binary."""


def split(text: str, name: str, *, one_column: bool, decimal: str | None) -> Sheet:
    """With `one_column`, spaces separate nothing."""
    declared = re.match(r'(?i)"?sep=([\t;|,])"?[\t;|,]*\n', text)
    text = text[declared.end() - 1 :] if declared else text
    separator = declared[1] if declared else _separator(text, [] if one_column else [" "])
    if separator == decimal == "," and not declared and '"' not in text and _has_commas_only_in_numbers(text):
        separator = ";" if one_column else " "
    limits.require_at_most(text.count(separator) + text.count("\n"), limits.MAX_CELLS, "cells", name)
    if separator == " ":
        text = text.replace("\t", " ")
    elif '"' in text and _has_only_needless_quotes(text, separator):
        text = text.replace('"', "")
    # Polars' own CSV reader cannot say in which row a quote goes wrong, and needs the width before the header is found.
    if '"' in text:
        rows = pl.Series(_unquoted(text, separator, name), dtype=pl.String).str.split(_JOINT)
    else:
        lines = pl.Series([text]).str.split("\n").explode()
        rows = lines.str.extract_all(r"[^ ]+") if separator == " " else lines.str.split(separator)
    return Sheet.of(name, rows, _HABITS[separator])


def _separator(text: str, last_resort: list[str]) -> str:
    """The one that splits most of the first lines into the same number of cells."""
    sample = re.sub(r'"[^"]*"', "q", text[: 2**18].lstrip())
    lines = [line for line in sample.split("\n")[:200] if line.strip() and not re.match(r"[#%]\s", line)]

    def agreement(separator: str) -> int:
        counts = Counter(len(line.split()) - 1 if separator == " " else line.count(separator) for line in lines)
        return max((lines_alike for count, lines_alike in counts.items() if count), default=0)

    best = max("\t;|,", key=agreement)
    if 2 * agreement(best) >= max(1, *map(agreement, last_resort), 0):
        return best
    return last_resort[0] if last_resort and agreement(" ") else ","


def _has_commas_only_in_numbers(text: str) -> bool:
    return not re.search(r"[^0-9],|,[^0-9]|,[0-9]+,", text)


def _has_only_needless_quotes(text: str, separator: str) -> bool:
    """Whether all quotes enclose whole cells that would split alike without them, which is much the quicker."""
    bare = rf'[^"\n{separator}]*'
    cell = f'(?:"{bare}"|{bare})'
    return bool(pl.Series([text]).str.contains(rf"\A{cell}(?:[\n{separator}]{cell})*\z").item())


def _unquoted(text: str, separator: str, name: str) -> list[str]:
    # Strict reading refuses any space between a closing quote and the separator.
    if separator != " " and '" ' in text:
        text = re.sub(rf'(?m)(?<=[^"\n{separator}])" +(?={re.escape(separator)}|$)', '"', text)
    rows: list[str] = []
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        rows.extend(map(_JOINT.join, reader))
    except csv.Error:
        raise Unreadable(
            f"{name}, row {len(rows) + 1}: a quote is not closed where its cell ends, or the cell is far too long"
        ) from None
    return rows
