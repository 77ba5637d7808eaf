"""The instance, the solution and its check."""

from functools import cached_property

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import RootedTree, rooted_tree
from spanloom_tasks.core import Floats, NodeRef, Record, Role, field, require
from spanloom_tasks.trees._shared import LARGEST_SUM, TreeInstance


class Servers(Places):
    weight: Floats = field("The node's load.", role=Role.NODE_VALUE)


class Instance(TreeInstance):
    nodes: Servers = field("The nodes.", role=Role.NODES)
    root: NodeRef = field("The top of the tree, which decides who is a sibling of whom.", role=Role.ROOT)

    @cached_property
    def tree(self) -> RootedTree:
        return rooted_tree(self.nodes.id, self.edges.u, self.edges.v, self.root)

    def validate(self) -> None:
        super().validate()
        require_summable(self.nodes.weight, "weights", LARGEST_SUM)


class Solution(Record):
    pairs: Ends = field("The partners.", role=Role.LINKS)
    pivots: Floats | None = field(
        "A number for each node. If given, they must prove the pairs optimal: no pairs are worth more than the sum, "
        "over the nodes, of the distance from a node's weight to its own pivot or its parent's, whichever is farther.",
        default=None,
    )


def check(instance: Instance, solution: Solution) -> float:
    """The pivots are a dual solution: a pair lies within one family, and is worth at most its way via that pivot."""
    u, v, weight, parent = solution.pairs.u, solution.pairs.v, instance.nodes.weight, instance.tree.parent
    require((np.bincount(np.concatenate([u, v])) <= 1).all(), "a node is paired twice")
    related = (parent[u] == v) | (parent[v] == u) | (parent[u] == parent[v])
    require(related.all(), "a pair is neither parent and child nor two siblings")
    worth = float(np.abs(weight[u] - weight[v]).sum())
    if (pivots := solution.pivots) is not None:
        require(len(pivots) == len(weight), "pivots needs one value for each node")
        ceiling = np.maximum(np.abs(weight - pivots), np.abs(weight - np.where(parent < 0, pivots, pivots[parent])))
        rounding = 1e-9 * worth + 2 * np.spacing(np.abs(weight)).sum()
        require(ceiling.sum() <= worth + rounding, "the pivots do not prove the pairs optimal")
    return worth
