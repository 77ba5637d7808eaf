"""Turns one user value into the value that its field declares."""

import math
import sys
from typing import Any

import numpy as np

from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.integers import from_decimal
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.records import Field

INT64 = range(-(2**63), 2**63)


class BadValue(Exception):
    """A fault in a value, before it is known in which table and column it stands."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        self.cause, self.row = cause, row


def convert(spec: Field, value: Any) -> Any:
    """The value as the field's kind, within the field's limits."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None:
        raise BadValue("the value is missing")
    value = _CONVERTERS[spec.kind](value)
    if spec.choices and value not in spec.choices:
        raise BadValue(f"{shown(value)} is not one of {', '.join(spec.choices)}")
    if spec.minimum is not None and value < spec.minimum:
        raise BadValue(f"{shown(value)} is " + ("negative" if spec.minimum == 0 else f"below {spec.minimum}"))
    if spec.above is not None and value <= spec.above:
        raise BadValue(f"{shown(value)} is not above {spec.above}")
    if spec.maximum is not None and value > spec.maximum:
        raise BadValue(f"{shown(value)} is above {spec.maximum}")
    return value


def _big_integer(value: Any) -> int:
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return int(value)
    try:
        if isinstance(value, str):
            return from_decimal(value)
    except ValueError:
        pass
    raise BadValue(f"{shown(value)} is not a whole number")


def _integer(value: Any) -> int:
    if isinstance(value, str):
        raise BadValue(f"{shown(value)} is text, not a whole number")
    whole = _big_integer(value)
    if whole not in INT64:
        raise BadValue(f"{shown(value)} does not fit in 64 bits")
    return whole


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise BadValue(f"{shown(value)} is {'text, ' if isinstance(value, str) else ''}not a number")
    if not abs(value) <= sys.float_info.max:
        raise BadValue(f"{shown(value)} is not a finite number")
    return float(value)


def _flag(value: Any) -> bool:
    if isinstance(value, int | float) and value in (0, 1):
        return bool(value)
    raise BadValue(f"{shown(value)} is neither true nor false")


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if type(value) is int and value in INT64:
        return str(value)
    raise BadValue(f"{shown(value)} is not text")


def _label(value: Any) -> int | str:
    if isinstance(value, str):
        return value
    if type(value) is int or (isinstance(value, float) and math.isfinite(value) and value.is_integer()):
        return int(value)
    raise BadValue(f"{shown(value)} is not an id, which is a whole number or text")


_CONVERTERS = {
    Kind.INTEGER: _integer,
    Kind.BIG_INTEGER: _big_integer,
    Kind.NUMBER: _number,
    Kind.FLAG: _flag,
    Kind.TEXT: _text,
    Kind.LABEL: _label,
    Kind.NODE: _label,
}
