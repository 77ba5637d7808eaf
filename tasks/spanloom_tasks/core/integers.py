"""Integers of any size to and from text, past Python's limit of 4,300 digits."""

import math
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

EXACT_IN_FLOAT = 2**53
_SHORT_DIGITS, _SHORT_BITS = 600, 2000
"""Longer numbers are converted by halves, as Python's own conversions take quadratic time."""
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def to_decimal(value: int) -> str:
    return str(_as_decimal(value))


def scientific(value: float, decimals: int) -> str:
    """With an exponent, also for an integer that no float holds."""
    if isinstance(value, int):
        return f"{_as_decimal(value):.{decimals}e}"
    return f"{Decimal(value):.{decimals}e}" if math.isfinite(value) else str(value)


def from_decimal(text: str) -> int:
    digits = text.removeprefix("-")
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError("not a whole number")
    return _as_integer(digits) if digits == text else -_as_integer(digits)


def _as_decimal(value: int) -> Decimal:
    if value.bit_length() <= _SHORT_BITS:
        return Decimal(value)
    half = value.bit_length() // 2
    return _EXACT.fma(_as_decimal(value >> half), _EXACT.power(2, half), _as_decimal(value & (1 << half) - 1))


def _as_integer(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return (_as_integer(digits[:-half]) * int(5**half) << half) + _as_integer(digits[-half:])


def plain_number(value: float) -> int | float:
    """A Python number, and an `int` where the value is exactly whole."""
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float) and value.is_integer() and abs(value) <= EXACT_IN_FLOAT:
        return int(value)
    return value
