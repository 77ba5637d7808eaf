"""Splits a flow into paths."""

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import Context, Ints, kernel
from spanloom_tasks.routing.unicast_streams.model import Paths
from spanloom_tasks.routing.unicast_streams.network import Network

ROWS_PER_SLICE = 2**18
BYTES_PER_ROW = 100
"""For the table of paths, and for checking it."""


def peel(network: Network, load: Ints, context: Context) -> tuple[Paths, Ints]:
    """The paths and their copies. Each path uses up the load of some arc, so there are no more paths than arcs."""
    used = np.flatnonzero(load)
    graph, left = adjacency(network.drain + 1, network.tail[used], network.head[used], True), load[used]
    cursor = graph.first.copy()
    slices, rows = [(np.empty(0, np.int64),) * 3], 0
    while left.any():
        context.check_time()
        slices.append(_peel_slice(graph, left, cursor, network.feed, network.drain))
        rows += len(slices[-1][0])
        context.require_memory(BYTES_PER_ROW * rows, "the paths are too many and too long to list")
    nodes, lengths, copies = (np.concatenate(parts) for parts in zip(*slices, strict=True))
    steps = np.arange(rows) - np.repeat(lengths.cumsum() - lengths, lengths)
    return Paths(path=np.repeat(np.arange(len(lengths)), lengths), step=steps, node=nodes), copies


@kernel
def _peel_slice(graph: Adjacency, left: Ints, cursor: Ints, feed: int, drain: int) -> tuple[Ints, Ints, Ints]:
    """Take some paths off the loads that are left. Returns their nodes one after another, lengths and copies."""
    nodes, trail = np.empty(ROWS_PER_SLICE + drain, np.int64), np.empty(drain + 1, np.int64)
    lengths, copies = np.empty(ROWS_PER_SLICE, np.int64), np.empty(ROWS_PER_SLICE, np.int64)
    rows = paths = 0
    while rows < ROWS_PER_SLICE and cursor[feed] < graph.first[feed + 1]:
        node, hops, amount = feed, 0, left[graph.edge[cursor[feed]]]
        while node != drain:
            trail[hops], amount = node, min(amount, left[graph.edge[cursor[node]]])
            node, hops = graph.head[cursor[node]], hops + 1
        for node in trail[:hops]:
            left[graph.edge[cursor[node]]] -= amount
            if not left[graph.edge[cursor[node]]]:
                cursor[node] += 1
            if node & 1:
                nodes[rows] = node >> 1
                rows += 1
        lengths[paths], copies[paths] = hops // 2, amount
        paths += 1
    return nodes[:rows], lengths[:paths], copies[:paths]
