"""A row of binary heaps with a key decrease. Node a lives in heap a mod h; one heap is the ordinary binary heap."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Floats, Ints, inner
from spanloom_tasks.routing.shortest_paths.prefetch import prefetch


class Heaps(NamedTuple):
    """Heap i fills the places from `i * room` on. The place after its last entry has an infinite key."""

    keys: Floats
    nodes: NDArray[np.int32]
    place: NDArray[np.int32]
    """By node: its place within its heap, while it is queued."""
    sizes: Ints
    room: int


def empty_heaps(node_count: int, heap_count: int) -> Heaps:
    room = -(-node_count // heap_count) + 1
    keys, nodes = np.full(room * heap_count, np.inf), np.zeros(room * heap_count, np.int32)
    return Heaps(keys, nodes, np.empty(node_count, np.int32), np.zeros(heap_count, np.int64), room)


@inner
def lower(heaps: Heaps, node: int, key: float, queued: bool) -> None:
    """Add the node, or decrease its key if it is `queued`."""
    heap = node % len(heaps.sizes) if len(heaps.sizes) > 1 else 0
    hole = heaps.place[node] if queued else heaps.sizes[heap]
    heaps.sizes[heap] += not queued
    _sift_up(heaps, heap * heaps.room, hole, node, key)


@inner
def least_heap(heaps: Heaps) -> int:
    heap = 0
    for other in range(1, len(heaps.sizes)):
        if heaps.keys[other * heaps.room] < heaps.keys[heap * heaps.room]:
            heap = other
    return heap


@inner
def extract(heaps: Heaps) -> int:
    """Remove the least of the tops. Its hole sinks to a leaf, where the last entry fills it."""
    keys, nodes, _, sizes, room = heaps
    heap = least_heap(heaps)
    sizes[heap] -= 1
    top, size = heap * room, sizes[heap]
    least, last, key = nodes[top], nodes[top + size], keys[top + size]
    keys[top + size] = np.inf
    hole, child = 0, 1
    while child < size:
        below = top + 8 * hole + 7  # three levels down, the hole is in one of the eight places from here
        prefetch(keys, below)
        prefetch(keys, below + 7)
        prefetch(nodes, below + 3)
        child += keys[np.uint64(top + child + 1)] < keys[np.uint64(top + child)]
        _put(heaps, top, hole, nodes[np.uint64(top + child)], keys[np.uint64(top + child)])
        hole, child = child, 2 * child + 1
    if size:
        _sift_up(heaps, top, hole, last, key)
    return int(least)


@inner
def _sift_up(heaps: Heaps, top: int, hole: int, node: int, key: float) -> None:
    while hole:
        above = (hole - 1) >> 1
        if heaps.keys[top + above] <= key:
            break
        _put(heaps, top, hole, heaps.nodes[top + above], heaps.keys[top + above])
        hole = above
    _put(heaps, top, hole, node, key)


@inner
def _put(heaps: Heaps, top: int, hole: int, node: int, key: float) -> None:
    """Unsigned indexes spare Numba its test for negative ones."""
    heaps.keys[np.uint64(top + hole)] = key
    heaps.nodes[np.uint64(top + hole)] = node
    heaps.place[np.uint64(node)] = hole
