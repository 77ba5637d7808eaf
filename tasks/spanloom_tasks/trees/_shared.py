"""What the problems on a given tree share."""

from functools import cached_property
from typing import TypeVar

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import RootedTree, rooted_tree
from spanloom_tasks.core import Answer, Floats, Record, Role, field

SolutionT = TypeVar("SolutionT", bound=Record)

ANDREICA = (
    'M. I. Andreica, "Algorithmic Techniques for Several Optimization Problems Regarding Distributed Systems with '
    'Tree Topologies"'
)

LARGEST_SUM = 1e307
"""A larger total could overflow, which the methods would read as "impossible"."""

SLICE_WORK = 5_000_000
"""The elementary steps after which a kernel returns, so that its caller can look at the clock."""


class TreeInstance(Record):
    edges: Ends = field("The links of the tree.", default=(), role=Role.EDGES)
    nodes: Places = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)

    @cached_property
    def tree(self) -> RootedTree:
        """The tree, hung from its first node."""
        return rooted_tree(self.nodes.id, self.edges.u, self.edges.v)

    def validate(self) -> None:
        _ = self.tree


def summed_optimum(solution: SolutionT, optimum: float, terms: Floats, solved_by: str) -> Answer[SolutionT]:
    """An exact answer. Its value is put to the check, unless rounding errors in terms that cancel could swamp it."""
    if np.abs(terms).sum() > 1e3 * abs(optimum):
        return Answer(solution, proven=True, solved_by=solved_by)
    return Answer(solution, bound=optimum, solved_by=solved_by)
