"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.core import Infeasible, Ints, Invalid, NodeRefs, Record, Role, field, require
from spanloom_tasks.trees._shared import TreeInstance


class Instance(TreeInstance):
    min_size: int = field("The fewest nodes in a part.", minimum=1)
    max_size: int | None = field("The most nodes in a part. By default there is no limit.", default=None, minimum=1)

    def validate(self) -> None:
        super().validate()
        if self.max_size is not None and self.max_size < self.min_size:
            raise Invalid(f"max_size {self.max_size} is below min_size {self.min_size}")

    @property
    def largest(self) -> int:
        """The size that no part can exceed."""
        return min(self.max_size or len(self.nodes), len(self.nodes))

    def part_counts(self) -> range:
        """The numbers of parts that the size limits allow. Raises `Infeasible` if there are none."""
        count = len(self.nodes)
        if count < self.min_size:
            raise Infeasible(f"the tree has fewer nodes ({count}) than min_size")
        counts = range(-(-count // self.largest), count // self.min_size + 1)
        if not counts:
            raise Infeasible(f"no parts of {self.min_size} to {self.max_size} nodes add up to {count}")
        return counts


class Solution(Record):
    parts: Ints = field("Each node's part, numbered from 0.", minimum=0, role=Role.NODE_GROUP)
    representatives: NodeRefs = field("For each part, a node inside or outside it that makes it connected.")


def check(instance: Instance, solution: Solution) -> None:
    """Nodes of a tree are connected exactly when they have one edge fewer among them than their number."""
    parts, representatives, edges = solution.parts, solution.representatives, instance.edges
    count = len(representatives)
    require(len(parts) == len(instance.nodes), "parts needs one number for each node")
    require(parts.min() >= 0 and parts.max() < count, "a part has no representative")
    sizes = np.bincount(parts, minlength=count)
    require(sizes.min() >= instance.min_size, f"part {sizes.argmin()} has too few nodes")
    require(sizes.max() <= instance.largest, f"part {sizes.argmax()} has too many nodes")
    at_u, at_v = parts[edges.u], parts[edges.v]
    for_u = (at_u == at_v) | (representatives[at_u] == edges.v)
    for_v = (at_u != at_v) & (representatives[at_v] == edges.u)
    links = np.bincount(np.concatenate([at_u[for_u], at_v[for_v]]), minlength=count)
    pieces = sizes + (parts[representatives] != np.arange(count)) - links
    require(pieces.max() == 1, f"part {pieces.argmax()} is not connected, even through its representative")
