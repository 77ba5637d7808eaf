"""Integers of any size to and from text, past Python's limit of 4,300 digits."""

from decimal import Decimal

EXACT_IN_FLOAT = 2**53


def to_decimal(value: int) -> str:
    return str(Decimal(value))


def from_decimal(text: str) -> int:
    digits = text.removeprefix("-")
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError("not a whole number")
    return int(Decimal(text))


def plain_number(value: float) -> int | float:
    """A Python number, and an `int` where the value is exactly whole."""
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float) and value.is_integer() and abs(value) <= EXACT_IN_FLOAT:
        return int(value)
    return value
