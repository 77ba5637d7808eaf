"""Targets in a hypercube, and the check of disjoint shortest paths to them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Ints, Invalid, Record, Table, Texts, field, require, shown


class Instance(Record):
    dimension: int = field("The number of bits in a node.", minimum=1)
    targets: Texts = field("The nodes to reach, as distinct strings of 0 and 1.")
    source: str | None = field("The sender; all zeros if absent.", default=None)

    def validate(self) -> None:
        form = f"is not a string of {self.dimension} characters 0 or 1"
        if self.source is not None and not self.is_node(self.source):
            raise Invalid(f"source: {shown(self.source)} {form}")
        seen = set()
        for row, target in enumerate(self.targets):
            if not self.is_node(target):
                raise Invalid(f"targets, row {row}: {shown(target)} {form}")
            if target in seen or target == self.origin:
                cause = "is listed twice" if target in seen else "is the source"
                raise Invalid(f"targets, row {row}: {shown(target)} {cause}")
            seen.add(target)

    def is_node(self, text: str) -> bool:
        return len(text) == self.dimension and text.isascii() and not text.encode().translate(None, b"01")

    @property
    def origin(self) -> str:
        return self.source or "0" * self.dimension

    def characters(self, nodes: Iterable[str]) -> NDArray[np.uint8]:
        """A row for each node."""
        return np.frombuffer("".join(nodes).encode(), np.uint8).reshape(-1, self.dimension)


class Paths(Table):
    path: Ints = field("The position in `targets` of the path's target.", row_of="targets")
    step: Ints = field("The number of hops from the source.", minimum=0)
    node: Texts = field("The node reached.")


class Solution(Record):
    paths: Paths = field("The nodes of every path, from the source to its target.")


def check(instance: Instance, solution: Solution) -> int:
    """Each path is as long as the Hamming distance of its ends, so the total is the least possible."""
    paths, count = solution.paths, len(instance.targets)
    if not count:
        return 0
    require(all(map(instance.is_node, paths.node)), "a path holds something that is not a node")
    order = np.lexsort((paths.step, paths.path))
    step, node = paths.step[order], paths.node[order]
    sizes = (instance.characters(instance.targets) != instance.characters([instance.origin])).sum(axis=1) + 1
    require(np.array_equal(np.bincount(paths.path, minlength=count), sizes), "a path is missing or is not shortest")
    starts = sizes.cumsum() - sizes
    require((step == np.arange(len(step)) - starts.repeat(sizes)).all(), "a path's steps do not count up from 0")
    require((node[starts] == instance.origin).all(), "a path does not start at the source")
    require((node[starts + sizes - 1] == instance.targets).all(), "a path does not end at its target")
    bits = instance.characters(node)
    require(((bits[1:] != bits[:-1]).sum(axis=1)[step[1:] > 0] == 1).all(), "a hop does not change exactly one bit")
    require(len(set(node)) == len(node) - count + 1, "two paths share a node")
    return len(node) - count
