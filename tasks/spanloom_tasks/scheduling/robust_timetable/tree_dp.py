"""Chooses the arcs that get slack, by a knapsack over the tree.

Events are numbered depth first. The table of a subtree, or of a run of sibling subtrees, holds for each allowance j
the least weight that slack pushes back, when at most j of its events may be reached from above without slack. The
table of a run that starts at event e lies in `cells` from 2e on, where no other live table does.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.rooted_tree import RootedTree, preorder_numbers, subtree_sizes
from spanloom_tasks.core import Flags, Floats, Ints, inner, kernel
from spanloom_tasks.scheduling._rounds import Sliced

SLICE_WORK = 4_000_000
CELL_WORK = 4
"""What a cell of a merged table costs beside its sums."""


class Shape(NamedTuple):
    parent: Ints
    size: Ints
    later: Ints
    """The events in the subtrees of its later siblings. 0 under the root, whose children share no allowance."""


class Tables(NamedTuple):
    cells: Floats
    merged: Floats
    weight: Floats
    """Of the whole subtree, once the event's turn has come."""
    fresh: Floats
    """The least cost below the event, when each child has the full allowance."""
    least_allowance: Ints
    """From this allowance on, the arc into the event is best without slack."""
    first_share: Ints
    shares: NDArray[np.unsignedinteger]
    """For each merge of a subtree with its later siblings, and each allowance, what the subtree gets."""


class TreeKnapsack:
    def __init__(self, tree: RootedTree, weight: Floats) -> None:
        sizes = subtree_sizes(tree)
        self._number = preorder_numbers(tree, sizes)
        nodes = np.empty_like(sizes)
        nodes[self._number] = np.arange(len(nodes))
        parent, size = self._number[tree.parent[nodes]], sizes[nodes]
        parent[0] = 0
        later = np.where(parent > 0, parent + size[parent] - np.arange(len(nodes)) - size, 0)
        self._shape, self._weight = Shape(parent, size, later), weight[nodes]
        self.largest_branch = int(size[1:].max(initial=0))

    def _merged_lengths(self, limit: int) -> Ints:
        _, size, later = self._shape
        return np.where(later > 0, np.minimum(size + later + 1, limit), 0)

    def work(self, limit: int) -> float:
        size, later = np.minimum(self._shape.size, limit), np.minimum(self._shape.later, limit)
        return float((size * (later + 1.0)).sum() + CELL_WORK * self._merged_lengths(limit).sum())

    def memory(self, limit: int) -> int:
        return np.min_scalar_type(max(limit, 256)).itemsize * int(self._merged_lengths(limit).sum())

    def solve(self, limit: int) -> Sliced[tuple[Flags, float]]:
        """Whether the arc into each node gets slack, and the weight pushed back. `limit` is at least 1."""
        count, lengths = len(self._weight), self._merged_lengths(limit)
        tables = Tables(
            cells=np.empty(2 * count),
            merged=np.empty(count + 1),
            weight=self._weight.copy(),
            fresh=np.zeros(count),
            least_allowance=np.empty(count, np.int64),
            first_share=np.cumsum(lengths) - lengths,
            shares=np.empty(lengths.sum(), np.min_scalar_type(max(limit, 256))),
        )
        event, allowance = _climb(self._shape, tables, limit, count - 1, 0)
        while event > 0:
            yield
            event, allowance = _climb(self._shape, tables, limit, event, allowance)
        padded = np.zeros(count, bool)
        _descend(self._shape, tables, limit, np.empty(count, np.int64), padded)
        return padded[self._number], float(tables.fresh[0])


@kernel
def _climb(shape: Shape, tables: Tables, limit: int, event: int, allowance: int) -> tuple[int, int]:
    """Go on from this event, and this allowance of its merge. Returns where to resume."""
    cells, work = tables.cells, 0
    while event > 0 and work < SLICE_WORK:
        size, later = shape.size[event], shape.later[event]
        if allowance == 0:
            _hang(shape, tables, limit, event)
            work += min(size, limit) + 10 * CELL_WORK
        length = min(size + later + 1, limit) if later else 0
        own, others = 2 * event, 2 * (event + size)
        while allowance < length:
            low, high, chosen, least = max(0, allowance - later), min(size, allowance), 0, np.inf
            for share in range(low, high + 1):
                cost = cells[np.uint64(own + share)] + cells[np.uint64(others + allowance - share)]
                if cost < least:
                    chosen, least = share, cost
            tables.merged[allowance], tables.shares[tables.first_share[event] + allowance] = least, chosen
            allowance, work = allowance + 1, work + CELL_WORK + high - low
            if work > 2 * SLICE_WORK:
                return event, allowance
        for at in range(length):
            cells[own + at] = tables.merged[at]
        event, allowance = event - 1, 0
    return event, allowance


@inner
def _hang(shape: Shape, tables: Tables, limit: int, event: int) -> None:
    """Make the event's table from that of its children: slack on the arc into it, or one less for them to share."""
    cells, own, size = tables.cells, 2 * event, shape.size[event]
    padded, top = tables.weight[event] + tables.fresh[event], min(size, limit)
    cells[own], least = padded, 1
    for allowance in range(1, top + 1):
        unpadded = cells[own + allowance + 1] if size > 1 else 0.0
        cells[own + allowance] = min(padded, unpadded)
        if unpadded > padded:
            least = allowance + 1
    tables.least_allowance[event] = least
    tables.weight[shape.parent[event]] += tables.weight[event]
    tables.fresh[shape.parent[event]] += cells[own + top]


@kernel
def _descend(shape: Shape, tables: Tables, limit: int, left: Ints, padded: Flags) -> None:
    """`left` is the allowance that an event has yet to hand to its children."""
    for event in range(1, len(left)):
        parent, allowance = shape.parent[event], limit
        if parent > 0 and not padded[parent]:
            allowance = min(left[parent], shape.size[event] + shape.later[event])
            if shape.later[event]:
                allowance = np.int64(tables.shares[tables.first_share[event] + allowance])  # type: ignore[assignment]
            left[parent] -= allowance
        allowance = min(allowance, shape.size[event])
        padded[event], left[event] = allowance < tables.least_allowance[event], allowance - 1
