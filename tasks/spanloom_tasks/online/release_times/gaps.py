"""The idle gaps of all machines, in a treap ordered by their beginnings and then by machine.

Gap k is row k of `times` and of `links`, which are two views of one block, so that a gap is one cache line. Row 0
stands for no gap, and has the root as its left child. A gap is never removed: it only shrinks.
"""

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import FloatMatrix, Ints, inner

Links = NDArray[np.int32]

BEGIN, END, _LONGEST, _LATEST = range(4, 8)
"""The columns of `times`. The last two cover the gap's subtree."""
_LEFT, _RIGHT, _PARENT, _PRIORITY, MACHINE = range(5)
"""The columns of `links`."""

_OVERHANG = 1e-6
"""The most of its duration by which a job may overrun a gap. A tie alone would allow seconds on a Unix timestamp."""


def no_gaps(most: int) -> tuple[FloatMatrix, Links]:
    block = np.zeros(8 * (most + 2))
    aligned = -block.ctypes.data % 64 // 8
    times = block[aligned : aligned + 8 * (most + 1)].reshape(-1, 8)
    links = times.view(np.int32)
    links[:, _PRIORITY] = np.random.default_rng(0).integers(2**31, size=most + 1)  # shapes the tree, not the answer
    return times, links


@inner
def first_fitting(times: FloatMatrix, links: Links, stack: Ints, release: float, duration: float) -> int:
    """The first gap that fits the job, or 0.

    Among gaps that begin before the release the latest end decides, and among the others the longest length. So only
    the subtrees on one path can look promising and hold none.
    """
    needed = duration * (1 - _OVERHANG)
    gap, depth = links[0, _LEFT], 0
    while True:
        while gap and times[gap, _LONGEST] >= needed and times[gap, _LATEST] >= release + needed:
            stack[depth] = gap
            gap, depth = links[gap, _LEFT], depth + 1
        if depth == 0:
            return 0
        depth -= 1
        gap = stack[depth]
        overrun = max(times[gap, BEGIN], release) + duration - times[gap, END]
        if overrun <= min(TIE * times[gap, END], _OVERHANG * duration):
            return int(gap)
        gap = links[gap, _RIGHT]


@inner
def insert(times: FloatMatrix, links: Links, gap: int) -> None:
    """Add a gap whose beginning, end and machine are filled in."""
    parent, side = 0, _LEFT
    while links[parent, side]:
        parent = links[parent, side]
        later = times[gap, BEGIN] - times[parent, BEGIN]
        if abs(later) <= TIE * times[gap, BEGIN] and links[gap, MACHINE] != links[parent, MACHINE]:
            later = links[gap, MACHINE] - links[parent, MACHINE]
        side = int(later > 0)
    links[parent, side], links[gap, _PARENT] = gap, parent
    while parent and links[gap, _PRIORITY] > links[parent, _PRIORITY]:
        above, side = links[parent, _PARENT], int(links[parent, _RIGHT] == gap)
        moved = links[gap, 1 - side]
        links[parent, side], links[moved, _PARENT] = moved, parent
        links[gap, 1 - side], links[parent, _PARENT] = parent, gap
        links[above, int(links[above, _RIGHT] == parent)], links[gap, _PARENT] = gap, above
        _summarize(times, links, parent)
        parent = above
    _summarize(times, links, gap)
    refresh(times, links, parent)


@inner
def refresh(times: FloatMatrix, links: Links, gap: int) -> None:
    """Update what a gap and its ancestors know of their subtrees, as far up as that changes."""
    while gap:
        known = times[gap, _LONGEST], times[gap, _LATEST]
        _summarize(times, links, gap)
        if known[0] == times[gap, _LONGEST] and known[1] == times[gap, _LATEST]:
            break
        gap = links[gap, _PARENT]


@inner
def _summarize(times: FloatMatrix, links: Links, gap: int) -> None:
    left, right = links[gap, _LEFT], links[gap, _RIGHT]
    times[gap, _LONGEST] = max(times[gap, END] - times[gap, BEGIN], max(times[left, _LONGEST], times[right, _LONGEST]))
    times[gap, _LATEST] = max(times[gap, END], max(times[left, _LATEST], times[right, _LATEST]))
