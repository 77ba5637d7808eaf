"""Three exact methods. None builds the tree: a join puts a range of leaves one level deeper, and that is noted."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.core import Answer, Context, Floats, Ints, Invalid, NoOptions, kernel
from spanloom_tasks.trees.min_height.model import Instance, Solution

MOST_MERGED = 2**25
"""The leaves for which a height and a position still fit together in one floating-point key."""


def _small_heights(instance: Instance) -> tuple[Ints, int]:
    """Heights of at most n, and what to add to the result. A leaf n below the highest never decides a tree's height."""
    base = max(int(instance.heights.max()) - len(instance.heights), 0)
    return np.maximum(instance.heights - base, 0), base


def stack(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Hang each new leaf as low on the rightmost path as it fits without raising a node above it."""
    heights, base = _small_heights(instance)
    depth_steps = np.zeros(len(heights) + 1, np.int64)
    context.check_time()
    height = _hang_leaves(heights, depth_steps)
    return Answer(Solution(depths=np.cumsum(depth_steps[:-1])), bound=base + int(height), solved_by="stack")


@kernel
def _hang_leaves(heights: Ints, depth_steps: Ints) -> int:
    path_height, first_leaf = np.empty(len(heights), np.int64), np.empty(len(heights), np.int64)
    path_height[0], first_leaf[0], depth = heights[0], 0, 0
    for leaf in range(1, len(heights)):
        while depth and path_height[depth - 1] < 2 + max(path_height[depth], heights[leaf]):
            depth -= 1
        path_height[depth] = 1 + max(path_height[depth], heights[leaf])
        depth_steps[first_leaf[depth]] += 1
        depth_steps[leaf] += depth
        depth += 1
        depth_steps[leaf + 1] -= depth
        path_height[depth], first_leaf[depth] = heights[leaf], leaf
    return int(path_height[0])


class _Subtrees(NamedTuple):
    """A row of subtrees, each known by its first leaf, with a heap of the joins of neighbours."""

    height: Ints
    following: Ints
    """The next subtree: n after the last, and -1 once this one is part of another."""
    keys: Floats
    lefts: Ints
    depth_steps: Ints


def adjacent_merge(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Join the two neighbouring subtrees whose join is lowest, the leftmost of equals, until one is left."""
    heights, base = _small_heights(instance)
    count = len(heights)
    if count > MOST_MERGED:
        raise Invalid(f"adjacent-merge takes at most {MOST_MERGED:,} leaves; use stack")
    keys = np.sort(np.maximum(heights[:-1], heights[1:]) * count + np.arange(count - 1))  # sorted, so a heap
    row = _Subtrees(heights, np.arange(1, count + 1), keys.astype(float), keys % count, np.zeros(count + 1, np.int64))
    size = count - 1
    for start, stop in slices(count - 1, context):
        size = _join_lowest(row, size, stop - start)
    return Answer(Solution(depths=np.cumsum(row.depth_steps[:-1])), bound=base + int(row.height[0]))


@kernel
def _join_lowest(row: _Subtrees, size: int, joins: int) -> int:
    height, following, keys, lefts, depth_steps = row
    count = len(height)
    while joins:
        left = lefts[0]
        size = pop(keys, lefts, size)
        right = following[left]
        if right < 0:
            continue
        after = following[right]
        height[left], following[left], following[right] = 1 + max(height[left], height[right]), after, -1
        depth_steps[left] += 1
        depth_steps[after] -= 1
        joins -= 1
        # The join to the left keeps its key: it lost to this one, so its left part is at least as high as the result.
        if after < count:
            size = push(keys, lefts, size, float(max(height[left], height[after]) * count + left), left)
    return size


def interval_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Find the lowest tree over each run of leaves from its best split, shorter runs first."""
    heights, base = _small_heights(instance)
    count = len(heights)
    context.require_memory(10 * count**2, "use stack")
    starting, ending = np.empty((2, count + 1, count + 1), np.int32)  # by the run's length, then its start or stop
    starting[1, :-1] = ending[1, 1:] = heights
    for length in range(2, count + 1):
        context.check_time()
        runs = count - length + 1
        splits = np.maximum(starting[1:length, :runs], ending[length - 1 : 0 : -1, length:])
        starting[length, :runs] = ending[length, length:] = 1 + splits.min(axis=0)
    depths, pending = np.empty(count, np.int64), [(0, count, 0)]
    while pending:
        start, length, depth = pending.pop()
        if length == 1:
            depths[start] = depth
            continue
        left = 1 + int(np.maximum(starting[1:length, start], ending[length - 1 : 0 : -1, start + length]).argmin())
        pending += [(start, left, depth + 1), (start + left, length - left, depth + 1)]
    return Answer(Solution(depths=depths), bound=base + int(starting[count, 0]))
