"""Density blocks: all that matters of an order when it is interleaved with independent work.

Cut an order where the upper convex hull of its points (time, weight connected) has corners. The pieces have falling
density, weight over length, and two independent orders are best interleaved by running their blocks by density.
Kernels keep the blocks of many orders as rows (length, weight) of one pool, and name an order by its range of rows.
"""

import heapq
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import FloatMatrix, Ints, inner

Span = tuple[int, int]


class Join(NamedTuple):
    """How an order ends: two smaller orders, then the edge between them (-1 for none) and the weight it connects."""

    left: int
    right: int
    edge: int
    gain: float


class Block(NamedTuple):
    length: float
    weight: float
    edges: list[int]


@inner
def delay(blocks: FloatMatrix, left: Span, right: Span) -> float:
    """What the best interleaving of two orders costs beyond the sum of their own costs."""
    a, b = left[0], right[0]
    total = left_time = right_time = 0.0
    while a < left[1] or b < right[1]:
        if b == right[1] or (a < left[1] and blocks[a, 1] * blocks[b, 0] >= blocks[b, 1] * blocks[a, 0]):
            total += blocks[a, 1] * right_time
            left_time += blocks[a, 0]
            a += 1
        else:
            total += blocks[b, 1] * left_time
            right_time += blocks[b, 0]
            b += 1
    return total


@inner
def join(blocks: FloatMatrix, left: Span, right: Span, length: float, gain: float, start: int) -> int:
    """Write, from row `start` on, the blocks of that interleaving followed by one more edge. Returns their end."""
    a, b, end = left[0], right[0], start
    while a < left[1] or b < right[1]:
        if b == right[1] or (a < left[1] and blocks[a, 1] * blocks[b, 0] >= blocks[b, 1] * blocks[a, 0]):
            row, a = a, a + 1
        else:
            row, b = b, b + 1
        blocks[end, 0], blocks[end, 1] = blocks[row, 0], blocks[row, 1]
        end += 1
    while end > start and blocks[end - 1, 1] * length <= gain * blocks[end - 1, 0]:
        end -= 1
        length, gain = length + blocks[end, 0], gain + blocks[end, 1]
    blocks[end, 0], blocks[end, 1] = length, gain
    return end + 1


def doubled(pool: NDArray[Any]) -> NDArray[Any]:
    """A copy with twice the rows."""
    larger = np.empty((2 * len(pool), *pool.shape[1:]), pool.dtype)
    larger[: len(pool)] = pool
    return larger


def unfolded(roots: list[int], last_join: Callable[[int], Join | None], length: NDArray[np.float64]) -> Ints:
    """The edges of some independent orders, interleaved. `last_join` gives None for an order without edges."""
    joins, pending = [], list(roots)
    while pending:
        joins.append(last := last_join(pending.pop()))
        pending += [last.left, last.right] if last else []
    orders: list[list[Block]] = []
    for last in reversed(joins):
        order = _by_density([orders.pop(), orders.pop()]) if last else []
        if last and last.edge >= 0:
            block = Block(length[last.edge], last.gain, [last.edge])
            while order and order[-1].weight * block.length <= block.weight * order[-1].length:
                before = order.pop()
                block = Block(before.length + block.length, before.weight + block.weight, before.edges + block.edges)
            order.append(block)
        orders.append(order)
    return np.array([edge for block in _by_density(orders) for edge in block.edges], np.int64)


def _by_density(orders: list[list[Block]]) -> list[Block]:
    return list(heapq.merge(*orders, key=lambda block: -block.weight / block.length))
