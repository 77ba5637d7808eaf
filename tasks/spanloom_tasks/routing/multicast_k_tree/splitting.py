"""Splits sequences of destinations into groups. A group pays for its span of the backbone and a path to the source."""

import itertools
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Context, Floats, Ints, inner, kernel
from spanloom_tasks.routing.multicast_k_tree.network import Backbone, Network, Route

WORK_PER_ROUND = 1_000_000
CALL_WORK = 5_000
"""What a call from Python costs, in steps."""

Piece = list[list[int]]
"""Lists of destinations, each in depth-first order."""


class _Span(NamedTuple):
    """The subtree that spans a growing group: the first `size[0]` of `nodes`, which are the ones marked."""

    nodes: Ints
    marked: Ints
    size: Ints


class Splitter:
    def __init__(self, network: Network, context: Context) -> None:
        self._network, self._context, self._credit = network, context, 0
        self._span = _Span(np.zeros_like(network.via), np.zeros_like(network.via), np.zeros(1, np.int64))

    def routes(self, groups: list[Ints]) -> list[Route]:
        network, routes = self._network, []
        for group in groups:
            top = _cover(network.backbone, self._span, group)
            nodes = self._span.nodes[: self._span.size[0]]
            path = network.path(nodes[network.distance[nodes].argmin()])
            routes.append(Route(group, np.append(network.backbone.row[nodes[nodes != top]], path)))
        return routes

    def best_groups(self, pieces: list[Piece]) -> list[Ints] | None:
        """For each piece, the cheapest split of any order of its lists. None if the rounds end first."""
        groups: list[Ints] = []
        for piece in pieces:
            least, best = np.inf, []
            for order in itertools.permutations([np.array(part, np.int64) for part in piece if part]):
                sequence = np.concatenate(order)
                total, run_start = np.full(len(sequence) + 1, np.inf), np.zeros(len(sequence) + 1, np.int64)
                if not self._price_prefixes(sequence, total, run_start):
                    return None
                if total[-1] < least:
                    least, best = total[-1], _runs(sequence, run_start)
            groups += best
        return groups

    def _price_prefixes(self, sequence: Ints, total: Floats, run_start: Ints) -> bool:
        total[0], start, network = 0, 0, self._network
        while start < len(sequence):
            if self._credit <= 0:
                if not self._context.next_round():
                    return False
                self._credit = WORK_PER_ROUND
            start, work = _extend(network.backbone, self._span, sequence, network.capacity, total, run_start, start)
            self._credit -= work + CALL_WORK
        return True


def _runs(sequence: Ints, run_start: Ints) -> list[Ints]:
    runs, end = [], len(sequence)
    while end:
        runs.append(sequence[run_start[end] : end])
        end = run_start[end]
    return runs[::-1]


def cut_into_pieces(network: Network) -> list[Piece]:
    """The paper's partition of the backbone, from the leaves up. An item is one list if small, and three if large."""
    backbone, capacity = network.backbone, network.instance.capacity
    if capacity == 1:
        return [[[node]] for node in network.destinations.tolist()]
    pieces: list[Piece] = []
    items: dict[int, Piece] = {node: [[node]] for node in network.destinations.tolist()}
    nodes = np.flatnonzero(backbone.parent >= 0)
    nodes = nodes[np.argsort(-backbone.rank[nodes])]
    from_children: dict[int, list[Piece]] = {}
    for node, parent in [
        *zip(nodes.tolist(), backbone.parent[nodes].tolist(), strict=True),
        (network.instance.source, -1),
    ]:
        item = items.get(node, [])
        for other in reversed(from_children.pop(node, [])):
            item, complete = _combined(item, other, capacity) if item else (other, False)
            if complete:
                pieces.append(item)
                item = []
        if item:
            from_children.setdefault(parent, []).append(item)
    return pieces + from_children.get(-1, [])


def _combined(one: Piece, other: Piece, capacity: int) -> tuple[Piece, bool]:
    """The two items as one, and whether it is to be cut off."""
    total = sum(map(len, one + other))
    if len(one) == len(other) == 1:
        if total > capacity:
            return [*one, *other, []], False
        return [one[0] + other[0]], 3 * total >= 2 * capacity
    if len(one) == len(other):
        return one + other, True
    small, large = sorted((one, other), key=len)
    return [large[0], large[1], large[2] + small[0]], 3 * total >= 4 * capacity


@kernel
def _extend(
    backbone: Backbone, span: _Span, sequence: Ints, capacity: int, total: Floats, run_start: Ints, start: int
) -> tuple[int, int]:
    """Lower each prefix's `total` by the runs from `start` on. Returns the next start, and the work done."""
    work = 0
    while start < len(sequence) and work < WORK_PER_ROUND:
        top = _restart(span, sequence[start])
        cost, nearest, counted = 0.0, np.inf, 0
        for end in range(start + 1, min(start + capacity, len(sequence)) + 1):
            top, added = _join(backbone, span, top, sequence[end - 1])
            cost += added
            while counted < span.size[0]:
                nearest = min(nearest, backbone.distance[span.nodes[counted]])
                counted += 1
            if total[start] + cost + nearest < total[end]:
                total[end], run_start[end] = total[start] + cost + nearest, start
        work += span.size[0]
        start += 1
    return start, work


@kernel
def _cover(backbone: Backbone, span: _Span, group: Ints) -> int:
    """Make the span that of the group, and return its top."""
    top = _restart(span, group[0])
    for node in group:
        top = _join(backbone, span, top, node)[0]
    return top


@inner
def _restart(span: _Span, node: int) -> int:
    for index in range(span.size[0]):
        span.marked[span.nodes[index]] = 0
    span.size[0] = 0
    _add(span, node)
    return node


@inner
def _join(backbone: Backbone, span: _Span, top: int, node: int) -> tuple[int, float]:
    """Grow the span to the node. Of two nodes, the later in rank is no ancestor of the other, so it climbs."""
    added = 0.0
    while not span.marked[node]:
        if backbone.rank[node] > backbone.rank[top]:
            _add(span, node)
            added, node = added + backbone.cost[node], backbone.parent[node]
        else:
            added, top = added + backbone.cost[top], backbone.parent[top]
            _add(span, top)
    return top, added


@inner
def _add(span: _Span, node: int) -> None:
    span.nodes[span.size[0]], span.marked[node] = node, 1
    span.size[0] += 1
