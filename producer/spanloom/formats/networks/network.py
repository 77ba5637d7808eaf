"""A network as its file states it, before any problem is known."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spanloom.formats import limits
from spanloom_tasks.core.kinds import Floats, Ints

Attributes = dict[str, Any]
"""Equally long lists or arrays, by the file's own names. None stands for a missing value."""


@dataclass
class Links:
    """Edges or demands, with their ends as ids."""

    tails: list[Any] = field(default_factory=list)
    heads: list[Any] = field(default_factory=list)
    attributes: Attributes = field(default_factory=dict)

    @classmethod
    def from_rows(cls, rows: Iterable[Any], *names: str) -> "Links":
        """From rows that hold two ends and then a value for each name."""
        tails, heads, *values = [list(cells) for cells in zip(*rows, strict=True)] or [
            [] for _ in range(len(names) + 2)
        ]
        return cls(tails, heads, dict(zip(names, values, strict=True)))


@dataclass
class Network:
    name: str
    """The source, as messages call it."""
    ids: list[Any]
    edges: Links
    nodes: Attributes = field(default_factory=dict)
    directed: bool = False
    demands: Links | None = None
    terminals: list[Any] = field(default_factory=list)
    root: Any = None
    geographic: bool = False
    """Whether `x` and `y` are longitude and latitude. Attributes that are called so need not say it."""
    drawn_lengths: Floats | None = None
    """The length of each edge's line, where the file draws them."""
    metric: Callable[[Ints, Ints], Floats] | None = None
    """For a set of points with no edges of its own: the distances between rows of `ids`."""


def by_column(records: Sequence[Mapping[str, Any]], name: str, skip: Iterable[str] = ()) -> Attributes:
    """The plain values of some records, by key."""
    keys = dict.fromkeys(key for record in records for key in record if key not in skip)
    limits.require_at_most(len(keys) * len(records), limits.MAX_CELLS, "attribute values", name)
    return {str(key): [record.get(key) for record in records] for key in keys}


def all_pairs(count: int, name: str) -> tuple[Ints, Ints]:
    limits.require_at_most(count * (count - 1) // 2, limits.MAX_IMPLIED_ROWS, "pairs of nodes to join", name)
    first, second = np.triu_indices(count, 1)
    return first, second


def could_be_degrees(x: Any, y: Any) -> bool:
    return bool(np.all(np.abs(x) <= 180) and np.all(np.abs(y) <= 90))


def from_matrix(name: str, lengths: Floats) -> Network:
    """The complete network on nodes counted from 1. It is directed if the matrix is not symmetric."""
    tails, heads = all_pairs(len(lengths), name)
    directed = not np.array_equal(lengths, lengths.T)
    if directed:
        tails, heads = np.nonzero(~np.eye(len(lengths), dtype=bool))
    edges = Links((tails + 1).tolist(), (heads + 1).tolist(), {"length": lengths[tails, heads]})
    return Network(name, list(range(1, len(lengths) + 1)), edges, directed=directed)


def coordinates(ids: list[Any], places: Mapping[Any, Sequence[float]]) -> Attributes:
    if not places:
        return {}
    return {axis: [places[node][at] if node in places else None for node in ids] for at, axis in enumerate("xy")}
