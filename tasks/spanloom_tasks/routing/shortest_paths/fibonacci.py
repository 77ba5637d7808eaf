"""The Fibonacci heap of Fredman and Tarjan. Siblings, and the roots, form circular lists; -1 stands for none."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Floats, inner

PARENT, CHILD, LEFT, RIGHT, DEGREE, MARKED = range(6)
DEGREE_LIMIT = 64


class Fibonacci(NamedTuple):
    keys: Floats
    cells: NDArray[np.int32]
    """A row for each node, with the columns named above."""
    by_degree: NDArray[np.int32]
    """The one root of each degree, while the roots are being linked."""
    least: NDArray[np.int32]
    """Its one entry is the root with the least key."""


def empty_fibonacci(node_count: int) -> Fibonacci:
    return Fibonacci(
        np.empty(node_count),
        np.empty((node_count, 6), np.int32),
        np.full(DEGREE_LIMIT, -1, np.int32),
        np.full(1, -1, np.int32),
    )


@inner
def lower(heap: Fibonacci, node: int, key: float, queued: bool) -> None:
    """Add the node, or decrease its key if it is `queued`."""
    cells = heap.cells
    heap.keys[node] = key
    if not queued:
        cells[node, CHILD], cells[node, DEGREE] = -1, 0
        _make_root(heap, node)
    elif cells[node, PARENT] >= 0 and key < heap.keys[cells[node, PARENT]]:
        _cut(heap, node)
    elif key < heap.keys[heap.least[0]]:
        heap.least[0] = node


@inner
def extract(heap: Fibonacci) -> int:
    cells, least = heap.cells, heap.least[0]
    degree_end, node = 0, cells[least, CHILD]
    for _ in range(cells[least, DEGREE]):
        node, child = cells[node, RIGHT], node
        degree_end = max(degree_end, _link(heap, child) + 1)
    node = cells[least, RIGHT]
    while node != least:
        node, root = cells[node, RIGHT], node
        degree_end = max(degree_end, _link(heap, root) + 1)
    heap.least[0] = -1
    for degree in range(degree_end):
        if heap.by_degree[degree] >= 0:
            _make_root(heap, heap.by_degree[degree])
            heap.by_degree[degree] = -1
    return int(least)


@inner
def _link(heap: Fibonacci, root: int) -> int:
    """Merge the tree with those of equal degree until its degree is new, and return that."""
    keys, cells, by_degree, _ = heap
    degree = cells[root, DEGREE]
    while by_degree[degree] >= 0:
        child, by_degree[degree] = by_degree[degree], -1
        if keys[child] < keys[root]:
            root, child = child, root
        _splice(cells, child, cells[root, CHILD])
        cells[child, PARENT], cells[child, MARKED], cells[root, CHILD] = root, 0, child
        degree += 1
        cells[root, DEGREE] = degree
    by_degree[degree] = root
    return int(degree)


@inner
def _cut(heap: Fibonacci, node: int) -> None:
    """Make the node a root, and so each ancestor in turn that has now lost its second child."""
    cells = heap.cells
    while cells[node, PARENT] >= 0:
        parent, left, right = cells[node, PARENT], cells[node, LEFT], cells[node, RIGHT]
        cells[left, RIGHT], cells[right, LEFT] = right, left
        cells[parent, CHILD] = -1 if right == node else right
        cells[parent, DEGREE] -= 1
        _make_root(heap, node)
        if not cells[parent, MARKED]:
            cells[parent, MARKED] = 1
            return
        node = parent


@inner
def _make_root(heap: Fibonacci, node: int) -> None:
    heap.cells[node, PARENT], heap.cells[node, MARKED] = -1, 0
    _splice(heap.cells, node, heap.least[0])
    if heap.least[0] < 0 or heap.keys[node] < heap.keys[heap.least[0]]:
        heap.least[0] = node


@inner
def _splice(cells: NDArray[np.int32], node: int, sibling: int) -> None:
    """Put the node into the sibling's list, or into a list of its own."""
    if sibling < 0:
        cells[node, LEFT] = cells[node, RIGHT] = node
    else:
        right = cells[sibling, RIGHT]
        cells[node, LEFT], cells[node, RIGHT] = sibling, right
        cells[sibling, RIGHT] = cells[right, LEFT] = node
