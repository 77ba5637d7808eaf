"""A grid of text cells, as a CSV file or a worksheet holds it before any header is known."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl

from spanloom.formats.reading import Origin
from spanloom_tasks.core.kinds import Ints

EXACT = "\ue000"
"""Leads a cell that the file stores as a number, so that no decimal mark is in doubt."""
Habit = Literal["point", "likely point", "unknown"]
"""What a kind of file says of `1.234` where its own numbers do not settle it."""


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: pl.Series
    """A list of cells for each row that is not blank."""
    numbers: Ints
    """Each row's number in the file, from 1."""
    habit: Habit

    @classmethod
    def of(cls, name: str, rows: pl.Series, habit: Habit, first_number: int = 1) -> "Sheet":
        filled = rows.list.join("").str.contains(r"[^\s\u200b\ufeff]")
        return cls(name, rows.filter(filled), np.flatnonzero(filled.to_numpy()) + first_number, habit)

    @property
    def origin(self) -> Origin:
        return Origin(self.name, self.numbers)

    def head(self, count: int) -> list[list[str]]:
        return [[cell.strip().removeprefix(EXACT) for cell in row] for row in self.rows.head(count).to_list()]

    def below(self, index: int) -> "Sheet":
        return replace(self, rows=self.rows[index + 1 :], numbers=self.numbers[index + 1 :])

    def where(self, kept: pl.Series) -> "Sheet":
        return replace(self, rows=self.rows.filter(kept), numbers=self.numbers[kept.to_numpy()])

    def column(self, position: int) -> pl.Series:
        return trimmed(self.rows.list.get(position, null_on_oob=True))

    def require_width(self, width: int) -> None:
        """Refuse a row with a value to the right of the last column: its cells have probably shifted."""
        if (self.rows.list.len() > width).any():
            beyond = self.rows.list.slice(width).list.join("").str.contains(r"\S")
            if beyond.any():
                raise self.origin.fault(
                    beyond.arg_true()[0],
                    f"there are more than the {width} cells expected; a value that holds the separator needs quotes",
                )


def trimmed(cells: pl.Series) -> pl.Series:
    """Text without the space around it, and empty where null."""
    return cells.fill_null("").str.strip_chars(" \t\n\r\xa0\u2009\u202f\u3000\u200b\ufeff")


def filled_width(row: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell), default=0)
