"""The lines in the plot of one gene against another."""

import math

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import FloatMatrix, Floats, Ints, inner, kernel

MOST_LINES = 20_000
"""All pairs of up to 200 samples."""


def sample_pairs(count: int) -> tuple[Ints, Ints]:
    """The pairs of samples to try a line through. If there are too many, those that are nearest in column order."""
    farthest = count if math.comb(count, 2) <= MOST_LINES else max(1, MOST_LINES // count)
    first, second = np.arange(count).repeat(farthest), np.add.outer(np.arange(count), np.arange(farthest) + 1).ravel()
    return first[second < count], second[second < count]


@kernel
def find_lines(
    x: Floats, others: FloatMatrix, first: Ints, second: Ints, tolerance: float, fewest: int, sets: NDArray[np.bool_]
) -> None:
    """For each other gene, mark in its rows of `sets` the samples of its biggest lines that are not much alike."""
    lines, sizes, on_line = np.empty(len(first), np.int64), np.empty(len(first), np.int64), np.empty(len(x), np.bool_)
    for other in range(len(others)):
        y, count, size, kept = others[other], 0, 0, 0
        for line in range(len(first)):
            lines[count], sizes[count] = line, _mark(x, y, first[line], second[line], tolerance, on_line)
            if sizes[count] >= fewest:
                size, count = max(size, sizes[count]), count + 1
        while size >= fewest and kept < sets.shape[1]:
            for at in range(count):
                if sizes[at] != size or kept == sets.shape[1]:
                    continue
                _mark(x, y, first[lines[at]], second[lines[at]], tolerance, on_line)
                most_shared = 0
                for earlier in range(kept):
                    shared = 0
                    for sample in range(len(x)):
                        shared += on_line[sample] & sets[other, earlier, sample]
                    most_shared = max(most_shared, shared)
                if 2 * most_shared <= size:
                    for sample in range(len(x)):
                        sets[other, kept, sample] = on_line[sample]
                    kept += 1
            size -= 1


@inner
def _mark(x: Floats, y: Floats, a: int, b: int, tolerance: float, on_line: NDArray[np.bool_]) -> int:
    """Mark and count the samples near the line through two. A level or upright line relates nothing, and gets 0."""
    run, rise = x[b] - x[a], y[b] - y[a]
    if abs(run) <= tolerance or abs(rise) <= tolerance:
        return 0
    offset, margin, count = rise * x[a] - run * y[a], tolerance * math.sqrt(run * run + rise * rise), 0
    for sample in range(len(x)):
        near = abs(rise * x[sample] - run * y[sample] - offset) <= margin
        on_line[sample] = near
        count += near
    return count
