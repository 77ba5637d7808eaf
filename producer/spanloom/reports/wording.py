"""Figures and names as a reader of the report wants them."""

import math

from spanloom_tasks.core.integers import scientific

NOTHING = "\N{EN DASH}"


def figure(value: float | None, digits: int = 4) -> str:
    """With its thousands marked, and so many significant digits but no fewer than its whole part."""
    if value is None:
        return NOTHING
    if value != 0 and not 1e-5 <= abs(value) < 1e15:
        return scientific(value, digits - 1)
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value + 0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def precise(value: float | None) -> str:
    """Enough digits to tell two good solutions apart."""
    return figure(value, 7)


def aligned(values: list[float | None]) -> list[str]:
    """A column with the same number of decimals throughout, unless its magnitudes lie too far apart for that."""
    sizes = [abs(value) for value in values if value]
    if not sizes or not 1e-4 <= min(sizes) <= max(sizes) < min(1e15, 1e9 * min(sizes)):
        return [figure(value, 6) for value in values]
    most = max(0, 5 - math.floor(math.log10(max(sizes))), 2 - math.floor(math.log10(min(sizes))))
    exact = (count for count in range(most) if all(math.isclose(round(size, count), size) for size in sizes))
    decimals = next(exact, most)
    return [NOTHING if value is None else f"{value:,.{decimals}f}" for value in values]


def percent(share: float | None) -> str:
    """Never 0% or 100% unless it is so."""
    if share is None:
        return NOTHING
    if 0 < share < 5e-5:
        return "<0.01%"
    if 0.9995 <= share < 1 - 1e-12:
        return ">99.9%"
    return f"{100 * share:,.{2 if abs(share) < 0.01 else 1}f}".rstrip("0").rstrip(".") + "%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "\N{HORIZONTAL ELLIPSIS}"


def title(name: str) -> str:
    """A declared field's name as a heading."""
    return {"u": "From", "v": "To"}.get(name) or name.replace("_", " ").capitalize()


def link_name(labels: list[str], u: int, v: int) -> str:
    return f"{labels[u]} \N{EN DASH} {labels[v]}"
