"""Dijkstra's algorithm over a choice of queues, plain or in the paper's two phases, in slices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.core import Context, Floats, Ints, inner, kernel
from spanloom_tasks.routing.shortest_paths import fibonacci, heaps, unsorted
from spanloom_tasks.routing.shortest_paths.fibonacci import Fibonacci
from spanloom_tasks.routing.shortest_paths.heaps import Heaps
from spanloom_tasks.routing.shortest_paths.prefetch import prefetch

Nodes = NDArray[np.uint32]

SLICE = 500_000
"""The links, or scanned keys, to handle between two looks at the clock."""


class Network(NamedTuple):
    """The links out of node a fill the slots `first[a]` to `first[a + 1] - 1`.

    Unlike the shared `Adjacency`, it keeps lengths by slot and heads in 32 bits: the search waits mostly on memory.
    """

    first: Ints
    head: Nodes
    length: Floats


class Labels(NamedTuple):
    distance: Floats
    parent: Ints


class Queue(NamedTuple):
    """One of the three is set. Numba compiles only the branches for that one."""

    heaps: Heaps | None = None
    array: Heaps | None = None
    fibonacci: Fibonacci | None = None


def index_links(node_count: int, u: Ints, v: Ints, length: Floats, directed: bool, context: Context) -> Network:
    ways = [(u, v)] if directed else [(u, v), (v, u)]
    first = np.zeros(node_count + 1, np.int64)
    for tail, _ in ways:
        first[:-1] += np.bincount(tail, minlength=node_count)
    network = Network(first.cumsum(), np.empty(len(ways) * len(u), np.uint32), np.empty(len(ways) * len(u)))
    for tail, head in ways:
        for start, stop in slices(len(u), context, SLICE):
            _file_links(network, tail[start:stop], head[start:stop], length[start:stop])
    return network


def search(network: Network, source: int, queue: Queue, phased: bool, context: Context) -> Labels:
    count = len(network.first) - 1
    labels = Labels(np.full(count, np.inf), np.full(count, -1))
    labels.distance[source] = 0
    (_phased if phased else _plain)(network, source, labels, queue, context)
    return labels


def _plain(network: Network, source: int, labels: Labels, queue: Queue, context: Context) -> None:
    _enqueue(np.array([source], np.uint32), labels.distance, *queue)
    waiting = 1
    while waiting:
        context.check_time()
        waiting = _settle(network, labels, waiting, *queue)


def _phased(network: Network, source: int, labels: Labels, queue: Queue, context: Context) -> None:
    order, done, waiting = np.full(len(labels.parent), source, np.uint32), 0, 1
    while done < waiting:
        context.check_time()
        done, waiting = _breadth_first(network, labels, order, done, waiting)
    _enqueue(order[:waiting], labels.distance, *queue)
    front, held = np.empty(max(1, len(order).bit_length() - 1), np.uint32), 0
    while waiting or held:
        context.check_time()
        waiting, held = _settle_phased(network, labels, waiting, front, held, *queue)


@kernel
def _file_links(network: Network, tail: Ints, head: Ints, length: Floats) -> None:
    """`first` starts at the end of each node's slots, and comes down to their start."""
    for row in range(len(tail)):
        slot = network.first[tail[row]] - 1
        network.first[tail[row]], network.head[slot], network.length[slot] = slot, head[row], length[row]


@inner
def _lower(
    node: int, key: float, queued: bool, row: Heaps | None, array: Heaps | None, trees: Fibonacci | None
) -> None:
    if row is not None:
        heaps.lower(row, node, key, queued)
    if array is not None:
        unsorted.lower(array, node, key, queued)
    if trees is not None:
        fibonacci.lower(trees, node, key, queued)


@inner
def _extract(row: Heaps | None, array: Heaps | None, trees: Fibonacci | None) -> tuple[int, int]:
    """The node with the least key, and how many keys were scanned for it."""
    node, scanned = -1, 1
    if row is not None:
        node, scanned = heaps.extract(row), len(row.sizes)
    if array is not None:
        node, scanned = unsorted.extract(array), array.sizes[0] + 1
    if trees is not None:
        node = fibonacci.extract(trees)
    return node, scanned


@inner
def _likely_next(row: Heaps | None, trees: Fibonacci | None) -> int:
    """A guess at the node to be settled next, so that its links can be fetched while the queue is at work."""
    if row is not None:
        return int(row.nodes[heaps.least_heap(row) * row.room])
    if trees is not None:
        return int(trees.least[0])
    return 0


@kernel
def _enqueue(nodes: Nodes, distance: Floats, row: Heaps | None, array: Heaps | None, trees: Fibonacci | None) -> None:
    for node in nodes:
        _lower(node, distance[node], False, row, array, trees)


@kernel
def _settle(
    network: Network, labels: Labels, waiting: int, row: Heaps | None, array: Heaps | None, trees: Fibonacci | None
) -> int:
    """Settle nodes for one slice, and return how many are still queued."""
    first, heads, length = network
    distance, parent = labels
    work = 0
    while waiting and work < SLICE:
        node, scanned = _extract(row, array, trees)
        waiting -= 1
        work += scanned + first[node + 1] - first[node]
        reach, upcoming = distance[node], _likely_next(row, trees)
        prefetch(first, upcoming)
        prefetch(distance, upcoming)
        for slot in range(first[node], first[node + 1]):
            head, further = heads[slot], reach + length[slot]
            if further < distance[head]:
                queued = distance[head] < np.inf
                waiting += not queued
                distance[head], parent[head] = further, node
                _lower(head, further, queued, row, array, trees)
        prefetch(heads, first[upcoming])
        prefetch(length, first[upcoming])
    return waiting


@kernel
def _breadth_first(network: Network, labels: Labels, order: Nodes, done: int, found: int) -> tuple[int, int]:
    """Label nodes by the length of their path in a breadth-first tree, for one slice."""
    distance, parent = labels
    end = done + SLICE
    while done < min(found, end):
        node = order[done]
        done += 1
        for slot in range(network.first[node], network.first[node + 1]):
            head = network.head[slot]
            if distance[head] == np.inf:
                distance[head], parent[head], order[found] = distance[node] + network.length[slot], node, head
                found += 1
    return done, found


@kernel
def _settle_phased(
    network: Network,
    labels: Labels,
    waiting: int,
    front: Nodes,
    held: int,
    row: Heaps | None,
    array: Heaps | None,
    trees: Fibonacci | None,
) -> tuple[int, int]:
    """As `_settle`, with the `held` least keys kept out of the queue, in `front`, largest first."""
    distance, parent = labels
    work = 0
    while (waiting or held) and work < SLICE:
        if not held:
            held = min(waiting, len(front))
            waiting -= held
            for index in range(held - 1, -1, -1):
                front[index], scanned = _extract(row, array, trees)
                work += scanned
        held -= 1
        node, upcoming = front[held], front[max(held - 1, 0)]
        prefetch(network.first, upcoming)
        prefetch(distance, upcoming)
        work += network.first[node + 1] - network.first[node]
        for slot in range(network.first[node], network.first[node + 1]):
            head, further = network.head[slot], distance[node] + network.length[slot]
            if further >= distance[head]:
                continue
            index = _position(front, held, head) if held and distance[head] <= distance[front[0]] else held
            distance[head], parent[head] = further, node
            if index == held:
                _lower(head, further, True, row, array, trees)
                if held and further < distance[front[0]]:  # it is now the queue's least, and trades places
                    work += _extract(row, array, trees)[1]
                    _lower(front[0], distance[front[0]], False, row, array, trees)
                    index = 0
            while index < held:
                if index + 1 == held or distance[front[index + 1]] <= further:
                    front[index] = head
                    break
                front[index] = front[index + 1]
                index += 1
        prefetch(network.head, network.first[upcoming])
        prefetch(network.length, network.first[upcoming])
    return waiting, held


@inner
def _position(front: Nodes, held: int, node: int) -> int:
    index = 0
    while index < held and front[index] != node:
        index += 1
    return index
