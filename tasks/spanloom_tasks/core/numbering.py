"""Numbers the user's node ids from 0."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core.columns import SHORT
from spanloom_tasks.core.kinds import Ints, Labels

UNKNOWN = -2
NULL = -1


class Numbering:
    """Finds ids in a list of distinct ids."""

    def __init__(self, ids: Labels) -> None:
        self.ids = ids

    def rows(self, labels: NDArray[Any]) -> Ints:
        """The position of each label: `UNKNOWN` if it has none, and `NULL` for None."""
        if self.ids.dtype == object or labels.dtype == object or len(self.ids) < SHORT or not len(labels):
            lookup = self._lookup
            return np.array([lookup.get(label, UNKNOWN) for label in labels.tolist()], np.int64)
        low, high = int(self.ids.min()), int(self.ids.max())
        if _dense(low, high, len(self.ids)):
            table = np.full(high - low + 1, UNKNOWN, np.int64)
            table[self.ids - low] = np.arange(len(self.ids))
            inside = labels.clip(low, high)
            return np.where(inside == labels, table[inside - low], UNKNOWN)
        order = np.argsort(self.ids)
        found = order[np.searchsorted(self.ids, labels, sorter=order).clip(max=len(order) - 1)]
        return np.where(self.ids[found] == labels, found, UNKNOWN)

    @cached_property
    def _lookup(self) -> dict[Any, int]:
        lookup: dict[Any, int] = dict(zip(self.ids.tolist(), range(len(self.ids)), strict=True))
        lookup[None] = NULL
        return lookup


def distinct(labels: Labels) -> Labels:
    """The labels without repeats, in order of first appearance."""
    if labels.dtype == object or len(labels) < SHORT:
        return np.array(list(dict.fromkeys(labels.tolist())), labels.dtype)
    low, high = int(labels.min()), int(labels.max())
    if not _dense(low, high, len(labels)):
        return labels[np.sort(np.unique(labels, return_index=True)[1])]
    slots, positions = labels - low, np.arange(len(labels))
    first = np.full(high - low + 1, len(labels))
    np.minimum.at(first, slots, positions)
    kept: Labels = labels[first[slots] == positions]
    return kept


def interleaved(columns: list[Labels]) -> Labels:
    """The cells of equally long columns, row by row."""
    step = len(columns)
    cells = np.empty(len(columns[0]) * step, np.result_type(*columns))
    for offset, column in enumerate(columns):
        cells[offset::step] = column
    return cells


def _dense(low: int, high: int, count: int) -> bool:
    return high - low < 4 * count
