"""Turns a user's list or array into the array that its field declares.

Clean data takes a vectorized path. Anything else goes cell by cell, which also finds the row at fault.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core.cells import INT64, BadValue, convert
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.records import Field

SEQUENCES = (list, tuple, range, np.ndarray)
SHORT = 32
"""Below this length Python's own loops beat the cost of calling NumPy."""

_DTYPES: dict[Kind, Any] = {
    Kind.INTEGER: np.int64,
    Kind.NUMBER: np.float64,
    Kind.FLAG: np.bool_,
    Kind.TEXT: object,
    Kind.LABEL: np.int64,
    Kind.NODE: np.int64,
}
_CLEAN_TYPES: dict[Kind, set[type]] = {Kind.NUMBER: {int, float}, Kind.FLAG: {bool}, Kind.TEXT: {str}}
_CLEAN_DTYPES = dict.fromkeys(_DTYPES, "i") | {Kind.NUMBER: "iuf", Kind.FLAG: "b", Kind.TEXT: ""}


def column(spec: Field, values: Any) -> NDArray[Any]:
    """A new, contiguous array of the field's kind."""
    if not isinstance(values, SEQUENCES) or (isinstance(values, np.ndarray) and values.ndim != 1):
        raise BadValue(f"expected a list, not {shown(values)}")
    if isinstance(values, np.ndarray) and values.dtype.kind not in _CLEAN_DTYPES[spec.kind]:
        values = values.tolist()
    array = _clean(spec, values)
    if array is not None and within_limits(spec, array):
        return array
    return _cell_by_cell(spec, values)


def matrix(spec: Field, rows: Any) -> NDArray[Any]:
    """A new two-dimensional array. An empty list has no rows and no columns."""
    if not isinstance(rows, SEQUENCES) or (isinstance(rows, np.ndarray) and rows.ndim == 0):
        raise BadValue(f"expected a list of rows, not {shown(rows)}")
    converted: list[NDArray[Any]] = []
    for number, row in enumerate(rows):
        try:
            converted.append(column(spec, row))
        except BadValue as bad:
            raise BadValue(bad.cause if bad.row is None else f"in column {bad.row}, {bad.cause}", number) from None
        if len(converted[-1]) != len(converted[0]):
            raise BadValue(f"it has {len(converted[-1])} values but row 0 has {len(converted[0])}", number)
    return np.stack(converted) if converted else np.empty((0, 0), _DTYPES[spec.kind])


def filled(spec: Field, length: int) -> NDArray[Any]:
    """The column that stands for one that was left out."""
    if spec.kind is Kind.NODE and spec.nullable:  # null stays None until the ids are numbered
        return np.full(length, None)
    array = np.empty(length, _DTYPES[spec.kind])
    array.fill(spec.null if spec.required or spec.default is None else spec.default)
    return array


def null_cells(spec: Field, array: NDArray[Any]) -> NDArray[np.bool_]:
    """Where a nullable column holds the value that stands for null."""
    mask: NDArray[np.bool_] = array != array if spec.null != spec.null else array == spec.null
    return mask


def within_limits(spec: Field, array: NDArray[Any]) -> bool:
    """Whether every value is finite and within the declared limits. NaN counts as null where null is NaN."""
    if spec.choices:
        return set(array.tolist()) <= set(spec.choices)
    if spec.kind is not Kind.NUMBER and spec.minimum is None and spec.maximum is None and spec.above is None:
        return True
    if spec.nullable and spec.null != spec.null:
        array = array[array == array]
    if not len(array):
        return True
    low, high = extremes(array)
    return (
        -math.inf < low <= high < math.inf
        and (spec.minimum is None or low >= spec.minimum)
        and (spec.above is None or low > spec.above)
        and (spec.maximum is None or high <= spec.maximum)
    )


def extremes(array: NDArray[Any]) -> tuple[float, float]:
    """The least and greatest value of an array that is not empty; NaN if it holds one."""
    if len(array) < SHORT:
        values = array.tolist()
        total = sum(values)
        return (min(values), max(values)) if total == total else (total, total)
    return array.min(), array.max()


def _clean(spec: Field, values: Any) -> NDArray[Any] | None:
    if not isinstance(values, np.ndarray):
        types = set(map(type, values))
        if types == {str} and spec.kind in (Kind.LABEL, Kind.NODE):
            return np.array(values, dtype=object)
        if not types <= _CLEAN_TYPES.get(spec.kind, {int}):
            return None
    try:
        return np.array(values, dtype=_DTYPES[spec.kind])
    except OverflowError:
        return None


def _cell_by_cell(spec: Field, values: Any) -> NDArray[Any]:
    cells = []
    for row, value in enumerate(values):
        try:
            if spec.nullable and (value is None or (spec.null != spec.null and _is_nan(value))):
                cells.append(spec.null)
            elif value is None and not spec.required and spec.default not in (None, ()):
                cells.append(spec.default)
            else:
                cells.append(convert(spec, value))
        except BadValue as bad:
            raise BadValue(bad.cause, row) from None
    if spec.kind in (Kind.LABEL, Kind.NODE) and not spec.nullable:
        return np.array(cells, np.int64 if all(type(cell) is int and cell in INT64 for cell in cells) else object)
    if spec.kind is Kind.NODE:  # null stays None until the ids are numbered, since any integer can be an id
        return np.array([None if value is None else cell for value, cell in zip(values, cells, strict=True)], object)
    return np.array(cells, _DTYPES[spec.kind])


def _is_nan(value: Any) -> bool:
    return isinstance(value, float | np.floating) and value != value
