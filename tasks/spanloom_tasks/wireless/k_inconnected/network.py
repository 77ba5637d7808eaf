"""The arcs of an instance, each node's in order of cost."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.core import Context, Floats, Ints
from spanloom_tasks.wireless._radios import least_powers
from spanloom_tasks.wireless.k_inconnected.model import Instance

BYTES_PER_ARC = 150
ARCS_PER_SLICE = 200_000

Route = Ints
"""The arcs of one source's paths, path after path, each from the source to the root."""


class Network:
    def __init__(self, instance: Instance, context: Context) -> None:
        self.ids, self.root, self.sources = instance.nodes.id, instance.root, instance.sources
        self.node_count, self.path_count = len(self.ids), instance.path_count
        slices = _arcs_in_range(instance, context) if instance.arcs is None else _given_arcs(instance, context)
        tails, heads, costs = zip(*(_by_cost(*arcs) for arcs in slices), strict=True)
        self.tail: Ints = np.concatenate(tails)
        self.head: Ints = np.concatenate(heads)
        self.cost: Floats = np.concatenate(costs)
        self.first = np.searchsorted(self.tail, np.arange(self.node_count + 1))
        context.check_time()
        self.incoming = adjacency(self.node_count, self.head, self.tail, True)

    def powers(self, routes: Sequence[Route]) -> Floats:
        arcs = np.concatenate([np.empty(0, np.int64), *routes])
        return least_powers(self.node_count, self.tail[arcs], self.cost[arcs])

    def total_power(self, routes: Sequence[Route]) -> float:
        return float(self.powers(routes).sum())

    def floors(self) -> Floats:
        """The power that each node needs in any case: for a source, enough for `path_count` arcs."""
        last_needed = self.first[self.sources] + self.path_count - 1
        return least_powers(self.node_count, self.sources, self.cost[last_needed])

    def surcharges(self, power: Floats) -> Floats:
        """What each arc costs on top of these powers."""
        return np.maximum(self.cost - power[self.tail], 0)


def _by_cost(tail: Ints, head: Ints, cost: Floats) -> tuple[Ints, Ints, Floats]:
    order = np.lexsort([head, cost, tail])
    order = order[np.isfinite(cost[order]) & (tail != head)[order]]
    return tail[order], head[order], cost[order]


def _node_slices(first: Ints, context: Context) -> Iterator[tuple[int, int]]:
    """Ranges of nodes that have about `ARCS_PER_SLICE` arcs."""
    starts = np.flatnonzero(np.diff(first[:-1] // ARCS_PER_SLICE, prepend=-1)).tolist()
    for start, stop in zip(starts, [*starts[1:], len(first) - 1], strict=True):
        context.check_time()
        yield start, stop


def _given_arcs(instance: Instance, context: Context) -> Iterator[tuple[Ints, Ints, Floats]]:
    arcs = instance.arcs
    assert arcs is not None
    graph = adjacency(len(instance.nodes), arcs.u, arcs.v, True)
    for start, stop in _node_slices(graph.first, context):
        rows = graph.edge[graph.first[start] : graph.first[stop]]
        yield arcs.u[rows], arcs.v[rows], arcs.cost[rows]


def _arcs_in_range(instance: Instance, context: Context) -> Iterator[tuple[Ints, Ints, Floats]]:
    """With loops, and a few arcs of infinite cost: the search is a little wide, and the exact test decides."""
    points = np.column_stack(instance.points)
    tree, reach = KDTree(points), math.inf if instance.max_range is None else instance.max_range * (1 + 1e-9)
    degree, total = [np.zeros(1, np.int64)], 0
    for some in np.array_split(points, len(points) // 1000 + 1):
        context.check_time()
        degree.append(tree.query_ball_point(some, reach, return_length=True))
        total += int(degree[-1].sum())
        context.require_memory(BYTES_PER_ARC * total, "set a smaller max_range")
    for start, stop in _node_slices(np.concatenate(degree).cumsum(), context):
        pairs = KDTree(points[start:stop]).sparse_distance_matrix(tree, reach, output_type="ndarray")
        tail, head = pairs["i"] + start, pairs["j"]
        yield tail, head, instance.cost_between(tail, head)
