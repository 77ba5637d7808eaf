"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.core import Ints, Invalid, Record, field, kernel, require


class Instance(Record):
    heights: Ints = field("Each leaf's height, or the time at which that input is ready, in order.", minimum=0)

    def validate(self) -> None:
        if not len(self.heights):
            raise Invalid("heights is empty; a tree needs at least one leaf")


class Solution(Record):
    depths: Ints = field("The number of merges above each leaf. Together they fix the tree.", minimum=0)


def check(instance: Instance, solution: Solution) -> int:
    heights, depths = instance.heights, solution.depths
    require(len(depths) == len(heights), "depths needs one value for each leaf")
    require(_is_one_tree(depths), "no binary tree has leaves at these depths in this order")
    highest = int(heights.max())
    return highest + int((heights - highest + depths).max())  # the sum itself may not fit in 64 bits


@kernel
def _is_one_tree(depths: Ints) -> bool:
    unmatched, size = np.empty(len(depths), np.int64), 0
    for depth in depths:
        while size and unmatched[size - 1] == depth and depth > 0:
            size, depth = size - 1, depth - 1
        unmatched[size] = depth
        size += 1
    return bool(size == 1 and unmatched[0] == 0)
