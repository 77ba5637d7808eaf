"""Segment trees over sums or maxima. With n values, value i stands at n + i, and cell c covers cells 2c and 2c + 1.

Nothing is ever subtracted, so an infinite or huge value spoils no total that does not hold it. Maxima are of values
that are not negative.
"""

from spanloom_tasks.core import Floats, kernel


@kernel
def combined(a: float, b: float, largest: bool) -> float:
    return max(a, b) if largest else a + b


@kernel
def range_total(cells: Floats, count: int, start: int, stop: int, largest: bool) -> float:
    """The total of the values from `start` to `stop` - 1, where each cell holds the total of those it covers."""
    total, low, high = 0.0, start + count, stop + count
    while low < high:
        if low & 1:
            total = combined(total, cells[low], largest)
        if high & 1:
            total = combined(total, cells[high - 1], largest)
        low, high = (low + 1) >> 1, high >> 1
    return total


@kernel
def add_to_range(cells: Floats, start: int, stop: int, amount: float, largest: bool) -> None:
    """Add to the values from `start` to `stop` - 1, where a value is the total of the cells that cover it."""
    low, high = start + len(cells) // 2, stop + len(cells) // 2
    while low < high:
        if low & 1:
            cells[low] = combined(cells[low], amount, largest)
        if high & 1:
            cells[high - 1] = combined(cells[high - 1], amount, largest)
        low, high = (low + 1) >> 1, high >> 1


@kernel
def value_at(cells: Floats, position: int, largest: bool) -> float:
    """What `add_to_range` has given one value."""
    total, cell = 0.0, position + len(cells) // 2
    while cell:
        total, cell = combined(total, cells[cell], largest), cell >> 1
    return total
