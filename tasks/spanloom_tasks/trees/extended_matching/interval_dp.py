"""Solve each family by the paper's recurrence over intervals of its children, sorted by weight."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Answer, Context, FloatMatrix, Floats, Ints, NoOptions, kernel
from spanloom_tasks.trees._shared import SLICE_WORK
from spanloom_tasks.trees.extended_matching.families import Families, families, matching
from spanloom_tasks.trees.extended_matching.model import Instance, Solution

SKIP_LEFT, SKIP_RIGHT, PAIR_ENDS, HEAD_LEFT, HEAD_RIGHT = range(5)


class _Tables(NamedTuple):
    """One family's intervals. Gains count from every child being left to its own subtree."""

    without_head: FloatMatrix
    """The best gain, by the interval's length modulo 3 and its start."""
    with_head: FloatMatrix
    moves: NDArray[np.int8]
    """The best move without and with the head, for each interval in the order of solving."""
    loss: Floats


def interval_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    tree = instance.tree
    widest = int((tree.end_child - tree.first_child).max())
    context.require_memory(widest**2, "use sorted-pairing")
    children = tree.order[1:]
    by_weight = np.lexsort((instance.nodes.weight[children], tree.first_child[tree.parent[children]]))
    solved = families(instance, np.concatenate([tree.order[:1], children[by_weight]]))
    moves = np.empty((2, widest * (widest + 1) // 2), np.int8)
    tables = _Tables(np.empty((3, widest + 1)), np.empty((3, widest + 1)), moves, np.zeros(len(tree.order)))
    head, length = len(tree.order) - 1, 1
    while head >= 0:
        context.check_time()
        head, length = _advance(solved, tables, head, length)
    return matching(solved, "interval-dp")


@kernel
def _advance(solved: Families, tables: _Tables, head: int, length: int) -> tuple[int, int]:
    """Do a slice of work, from the intervals of this length in this family on, and say where to resume."""
    work = 0
    while head >= 0 and work < SLICE_WORK:
        first, size = solved.first_child[head], solved.end_child[head] - solved.first_child[head]
        if length <= size:
            _solve_intervals(tables, solved.weight, head, first, size, length)
            length += 1
        else:
            if size:
                _trace(tables.moves, False, head, first, size, solved.partner_without)
                chosen = _trace(tables.moves, True, head, first, size, solved.partner_with)
                tables.loss[head] = tables.with_head[size % 3, 0] - tables.without_head[size % 3, 0]
                solved.pivot[head] += tables.loss[head] * (1 if solved.weight[chosen] > solved.weight[head] else -1)
            head, length = head - 1, 1
        work += size + 20
    return head, length


@kernel
def _solve_intervals(tables: _Tables, weight: Floats, head: int, first: int, size: int, length: int) -> None:
    without_head, with_head, moves, loss = tables
    now, shorter, inner, offset = length % 3, (length - 1) % 3, (length + 1) % 3, _offset(size, length)
    if length == 1:
        for start in range(size + 1):
            without_head[shorter, start] = with_head[shorter, start] = 0.0
    for start in range(size - length + 1):
        left, right = first + start, first + start + length - 1
        ends = weight[right] - weight[left] - loss[left] - loss[right]
        for available in range(2):
            gains = with_head if available else without_head
            best, move = gains[shorter, start + 1], SKIP_LEFT
            if gains[shorter, start] > best:
                best, move = gains[shorter, start], SKIP_RIGHT
            if length > 1 and ends + gains[inner, start + 1] > best:
                best, move = ends + gains[inner, start + 1], PAIR_ENDS
            if available:
                to_left = abs(weight[head] - weight[left]) - loss[left] + without_head[shorter, start + 1]
                to_right = abs(weight[head] - weight[right]) - loss[right] + without_head[shorter, start]
                if max(to_left, to_right) > best:
                    best, move = (to_left, HEAD_LEFT) if to_left >= to_right else (to_right, HEAD_RIGHT)
            gains[now, start], moves[available, offset + start] = best, move


@kernel
def _trace(moves: NDArray[np.int8], available: bool, head: int, first: int, size: int, partner: Ints) -> int:
    """Follow the best moves inwards, noting partners. Returns the head's partner, or the head if it has none."""
    left, right, chosen = first, first + size - 1, head
    while left <= right:
        move = moves[int(available), _offset(size, right - left + 1) + left - first]
        if move == PAIR_ENDS:
            partner[left], partner[right] = right, left
        elif move >= HEAD_LEFT:
            chosen, available = left if move == HEAD_LEFT else right, False
            partner[chosen] = head
        left += move != SKIP_RIGHT and move != HEAD_RIGHT
        right -= move != SKIP_LEFT and move != HEAD_LEFT
    return chosen


@kernel
def _offset(size: int, length: int) -> int:
    """How many intervals are shorter."""
    return (length - 1) * (2 * size - length + 2) // 2
