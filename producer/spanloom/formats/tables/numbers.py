"""Reads numbers with either decimal mark and with thousands marks, and refuses those that could mean two things."""

import polars as pl

from spanloom.formats.reading import Origin, warn
from spanloom.formats.tables.sheet import EXACT, Habit
from spanloom_tasks.core.errors import shown

_SPACES = " '\u2019\xa0\u202f\u2009"
_TWO_READINGS = r"^[+\-\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_OTHER = {".": ",", ",": "."}
_FLAG = "--decimal point or --decimal comma"


def _pattern(mark: str) -> str:
    groups = (
        f"[1-9][0-9]{{0,2}}([{_OTHER[mark]}{_SPACES}][0-9]{{3}})+|[1-9][0-9]?([{_OTHER[mark]}][0-9]{{2}})+,[0-9]{{3}}"
    )
    return rf"^[+\-\u2212]?(({groups}|[0-9]+)([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][+-]?[0-9]+)?$"


def looks_numeric(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_pattern(".")) | cells.str.contains(_pattern(",")) | cells.str.starts_with(EXACT)


class Numerals:
    """The numbers of one table. A column's own cells settle its decimal mark, or else those of the other columns."""

    def __init__(self, columns: list[pl.Series], mark: str | None, habit: Habit) -> None:
        self._columns, self._mark, self._habit = columns, mark, habit

    def plain(self, cells: pl.Series, origin: Origin, column: str | None) -> pl.Series:
        """Each number as Python would write it, and null for any other cell."""
        mark = self._mark or self._find_mark(cells, origin, column)
        if cells.str.contains(rf"^-?[0-9]+([{mark}][0-9]+)?$").all():
            return cells if mark == "." else cells.str.replace(",", ".", literal=True)
        digits = cells.str.replace_all(f"[{_OTHER[mark]}{_SPACES}]", "").str.replace(mark, ".", literal=True)
        return pl.select(
            pl.when(cells.str.contains(_pattern(mark)))
            .then(digits.str.replace("\u2212", "-", literal=True))
            .when(cells.str.starts_with(EXACT))
            .then(cells.str.strip_prefix(EXACT))
        ).to_series()

    def _find_mark(self, cells: pl.Series, origin: Origin, column: str | None) -> str:
        if self._habit == "point" and not cells.str.contains(",", literal=True).any():
            return "."
        own = _evidence(cells)
        if len(own) == 2:
            first, second = sorted(own.values())
            cause = f"{shown(cells[second])} and {shown(cells[first])} in row {origin.rows[first]}"
            raise origin.fault(second, f"{cause} differ in their decimal mark; use one throughout", column)
        if own:
            return next(iter(own))
        doubtful = cells.str.contains(_TWO_READINGS).arg_true()
        if doubtful.is_empty():
            return "."
        shared = {mark for other in self._columns for mark in _evidence(other)}
        if len(shared) == 1:
            return shared.pop()
        commas = cells.gather(doubtful).str.contains(",", literal=True)
        row = doubtful[commas.arg_max() or 0]
        fault = origin.fault(row, f"{shown(cells[row])} may have a decimal or a thousands mark; say {_FLAG}", column)
        if self._habit == "unknown" or commas.any():
            raise fault
        if self._habit == "likely point":
            warn(f"{fault} (it was read as a decimal point)")
        return "."


def _evidence(cells: pl.Series) -> dict[str, int]:
    """For each mark, the first cell that is a number only if that is the decimal mark."""
    fits = {mark: cells.str.contains(_pattern(mark)) for mark in _OTHER}
    only = {mark: (fits[mark] & ~fits[other]).arg_true() for mark, other in _OTHER.items()}
    return {mark: rows[0] for mark, rows in only.items() if len(rows)}
