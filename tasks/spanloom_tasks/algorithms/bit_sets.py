"""Sets of small numbers as the bits of an integer."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Ints

Number = TypeVar("Number", bound=np.generic)


def bit_set(elements: Ints) -> int:
    flags = np.zeros(elements.max(initial=0) + 1, bool)
    flags[elements] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def members(bits: int) -> Iterator[int]:
    """The set's elements, rising."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def subset_totals(values: NDArray[Number], join: np.ufunc = np.add) -> NDArray[Number]:
    """The sum, or with `np.maximum` the greatest, of each subset, at the place whose bits name its members."""
    totals = np.zeros(1, values.dtype)
    for value in values:
        totals = np.concatenate([totals, join(totals, value)])
    return totals
