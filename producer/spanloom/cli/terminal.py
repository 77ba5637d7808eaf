"""Plain text for a terminal. Users' text is never read as markup or control codes."""

import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal


def note(message: str) -> None:
    """Say something on standard error, which is where all but results go."""
    print(printable(message), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def number(value: float | None) -> str:
    """A figure with its thousands marked, and about nine digits but no fewer than its whole part."""
    if value is None:
        return "-"
    if not 1e-6 <= abs(value) < 1e18 and value != 0:
        from spanloom_tasks.core.integers import scientific  # loads NumPy, which `--help` must not wait for

        return scientific(value, 6)
    decimals = 0 if isinstance(value, int) else max(0, min(9, 8 - Decimal(value).adjusted()))
    text = f"{value:,}" if isinstance(value, int) else f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float | None) -> str:
    return "-" if share is None else "0%" if share == 0 else f"{share:.2%}" if share >= 5e-5 else "<0.01%"


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, figures to the right, leaving out the columns that are empty throughout."""
    cells = [["" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    columns = []
    for header, *column in zip(headers, *cells, strict=True):
        if not cells or any(cell not in ("", "-") for cell in column):
            width = max(map(len, [header, *column]))
            figures = all(not cell.strip("0123456789,.-+<%e/") for cell in column)
            columns.append([cell.rjust(width) if figures else cell.ljust(width) for cell in [header, *column]])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())
