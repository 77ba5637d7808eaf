"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Floats, Infeasible, Ints, Record, Role, field, require
from spanloom_tasks.trees._shared import LARGEST_SUM, TreeInstance


class Links(Ends):
    cost: Floats = field("Paid unless both ends are in the same part.", default=0, role=Role.EDGE_VALUE)


class Sites(Places):
    cost: Floats = field("Paid if the node is left over.", default=0)


class Instance(TreeInstance):
    edges: Links = field("The links of the tree.", default=(), role=Role.EDGES)
    nodes: Sites = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)
    sizes: Ints = field("The number of nodes in each part.", minimum=1)

    def validate(self) -> None:
        super().validate()
        require_summable(self.costs, "costs", LARGEST_SUM)

    @property
    def costs(self) -> Floats:
        """Those of the nodes, then those of the edges."""
        return np.concatenate([self.nodes.cost, self.edges.cost])

    def require_room(self) -> None:
        """Raise `Infeasible` if the parts need more nodes than there are."""
        if (needed := sum(self.sizes.tolist())) > len(self.nodes):
            raise Infeasible(f"the parts need {needed} nodes, but the tree has {len(self.nodes)}")


class Solution(Record):
    parts: Ints = field(
        "Each node's part, as a position in `sizes`, or -1 if it is left over.", minimum=-1, role=Role.NODE_GROUP
    )


NO_FIT = "the tree's shape leaves no way to cut connected parts of these sizes"


def check(instance: Instance, solution: Solution) -> float:
    """Nodes of a tree are connected exactly when they have one edge fewer among them than their number."""
    parts, sizes, edges = solution.parts, instance.sizes, instance.edges
    require(len(parts) == len(instance.nodes), "parts needs one number for each node")
    require(parts.min() >= -1 and parts.max() < len(sizes), "a part's number is no position in sizes")
    require((np.bincount(parts[parts >= 0], minlength=len(sizes)) == sizes).all(), "a part has the wrong size")
    inside = (parts[edges.u] == parts[edges.v]) & (parts[edges.u] >= 0)
    require((np.bincount(parts[edges.u[inside]], minlength=len(sizes)) == sizes - 1).all(), "a part is not connected")
    return float(instance.nodes.cost[parts < 0].sum() + edges.cost[~inside].sum())


def from_pieces(instance: Instance, top: Ints) -> Solution:
    """Match pieces with `sizes`. `top` holds one node of its piece for each node, or -1 if it is left over."""
    tops, sizes = np.unique(top[top >= 0], return_counts=True)
    part_of_top = np.full(len(top) + 1, -1)
    part_of_top[tops[np.argsort(sizes, kind="stable")]] = np.argsort(instance.sizes, kind="stable")
    return Solution(parts=part_of_top[top])
