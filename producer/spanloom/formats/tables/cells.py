"""Turns a column of cells into the array that its field declares, naming the file's own row for a bad one."""

from typing import Any

import numpy as np
import polars as pl

from spanloom.formats.objects import as_array
from spanloom.formats.reading import Origin, counted, warn
from spanloom.formats.scalars import FLAGS, INTEGER_ID, NULLS
from spanloom.formats.tables.numbers import Numerals, looks_numeric
from spanloom.formats.tables.sheet import EXACT
from spanloom_tasks.core import columns
from spanloom_tasks.core.cells import BadValue
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.records import Field

NUMERIC = (Kind.NUMBER, Kind.INTEGER)


def convert(spec: Field, cells: pl.Series, numerals: Numerals, origin: Origin, column: str | None) -> Any:
    """The cells are trimmed text, or numbers that the file stores as such."""
    if spec.kind in NUMERIC and cells.dtype.is_numeric():
        values = _array(cells if cells.dtype.is_integer() else cells.cast(pl.Float64).fill_nan(None))
    elif spec.kind in NUMERIC:
        values = _numbers(spec, as_text(cells), numerals, origin, column)
    elif spec.kind is Kind.FLAG:
        values = _flags(as_text(cells), origin, column)
    else:
        values, complete = _labels(spec, cells)
        if complete and not spec.choices:
            return values
    return checked(spec, values, origin, column)


def checked(spec: Field, values: Any, origin: Origin, column: str | None) -> Any:
    """The values as an array, once each is valid. Blank cells take the column's default, if it has one."""
    blank = np.zeros(len(values), bool) if values.dtype != object else np.equal(values, np.array(None))
    if blank.all() and len(blank) and spec.default is None:
        return None
    try:
        valid = columns.column(spec, values)
    except BadValue as bad:
        raise origin.fault(bad.row or 0, bad.cause, column) from None
    if not blank.any():
        return valid
    if spec.nullable:
        return as_array(spec, np.where(blank, np.array(None), valid))
    if spec.kind in NUMERIC:
        cause = f"no value, so it is {shown(spec.default)} ({counted(blank.sum(), 'such cell')} in all)"
        warn(str(origin.fault(int(blank.argmax()), cause, column)))
    return valid


def as_text(cells: pl.Series) -> pl.Series:
    if cells.dtype.is_float():
        cells = cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return cells if cells.dtype == pl.String else cells.cast(pl.String).fill_null("")


def _array(cells: pl.Series) -> Any:
    return np.array(cells.to_list(), object) if cells.has_nulls() else cells.to_numpy()


def _labels(spec: Field, cells: pl.Series) -> tuple[Any, bool]:
    """Ids or texts, and whether none is blank."""
    text = as_text(cells)
    if spec.kind is not Kind.TEXT and text.str.contains(f"^{INTEGER_ID}$").all():
        return text.cast(pl.Int64).to_numpy(writable=True), True
    text = _as_choices(spec, text.str.strip_prefix(EXACT))
    if text.str.contains(r"\p{M}").any():  # macOS stores accents apart from their letters
        text = text.str.normalize("NFC")
    labels = text.to_numpy(writable=True)
    if spec.kind is not Kind.TEXT:
        whole = text.str.contains(f"^{INTEGER_ID}$")
        labels[whole.to_numpy()] = text.filter(whole).cast(pl.Int64).to_list()
    labels[blank := (text == "").to_numpy()] = None
    return labels, not blank.any()


def _as_choices(spec: Field, text: pl.Series) -> pl.Series:
    if not spec.choices:
        return text
    return text.str.to_lowercase().replace_strict({choice.lower(): choice for choice in spec.choices}, default=text)


def _numbers(spec: Field, text: pl.Series, numerals: Numerals, origin: Origin, column: str | None) -> Any:
    plain = numerals.plain(text, origin, column)
    numbers = plain.cast(pl.Float64, strict=False)
    if numbers.has_nulls():
        nulls = [*NULLS, "inf", "infinity"] if spec.null == np.inf else NULLS
        if len(bad := (numbers.is_null() & ~text.str.to_lowercase().is_in(nulls)).arg_true()):
            hint = " with this decimal mark; see --decimal" if looks_numeric(text[bad[0] : bad[0] + 1])[0] else ""
            raise origin.fault(bad[0], f"{shown(text[bad[0]])} is not a number{hint}", column)
    if spec.kind is Kind.NUMBER:
        return _array(numbers)
    whole = plain.cast(pl.Int64, strict=False)
    if whole.null_count() == numbers.null_count():
        return _array(whole)
    return np.array([rough if exact is None else exact for exact, rough in zip(whole, numbers, strict=True)], object)


def _flags(text: pl.Series, origin: Origin, column: str | None) -> Any:
    words = text.str.to_lowercase()
    flags = words.replace_strict(FLAGS, default=None, return_dtype=pl.Boolean)
    if len(bad := (flags.is_null() & ~words.is_in(NULLS)).arg_true()):
        raise origin.fault(bad[0], f"{shown(text[bad[0]].removeprefix(EXACT))} is neither yes nor no", column)
    return _array(flags)
