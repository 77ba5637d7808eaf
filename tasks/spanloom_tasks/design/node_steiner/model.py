"""Weighted sites with terminals among them, and the check of a tree that joins the terminals."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.link_costs import step_costs
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Floats, Invalid, NodeRefs, Record, Role, Table, field, require, shown

ROUNDING = 1 + 1e-15
"""The factor by which a root may exceed the radius though its square does not exceed the radius's."""


class Sites(Places):
    weight: Floats = field("The cost of using the site.", minimum=0, role=Role.NODE_VALUE)


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


class Instance(Record):
    nodes: Sites = field("The sites. Without `edges`, each needs `x` and `y` in the plane.", role=Role.NODES)
    terminals: NodeRefs = field("The sites to join.", role=Role.TERMINALS)
    edges: Edges | None = field("The links. Loops and repeats are ignored.", default=None, role=Role.EDGES)
    radius: float = field("Without `edges`, sites at most this far apart are linked.", default=1.0, above=0)

    def validate(self) -> None:
        nodes = self.nodes
        if not len(self.terminals):
            raise Invalid("terminals is empty; name at least one node")
        if (listings := np.bincount(self.terminals)).max() > 1:
            raise Invalid(f"terminals: {shown(nodes.id[listings.argmax()])} is listed twice")
        require_summable(nodes.weight, "weights")
        if self.edges is None:
            if nodes.x is None or nodes.y is None:
                raise Invalid("give edges, or the columns x and y of nodes")
            if (lost := np.isnan(nodes.x) | np.isnan(nodes.y)).any():
                raise Invalid(f"nodes, row {lost.argmax()}: without edges, every node needs x and y")


class Solution(Record):
    tree_nodes: NodeRefs = field("The sites used, terminals included.")
    tree_edges: Edges = field("The links of the tree.", role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    nodes, u, v, edges = solution.tree_nodes, solution.tree_edges.u, solution.tree_edges.v, instance.edges
    used = np.bincount(nodes, minlength=len(instance.nodes))
    require(used.max() <= 1, "a node is listed twice")
    require(used[instance.terminals].all(), "a terminal is not in the tree")
    require(used[u].all() and used[v].all(), "an edge ends outside tree_nodes")
    if edges is None:
        points = np.array([instance.nodes.x, instance.nodes.y], float)
        lengths = np.hypot(*(points[:, u] - points[:, v]))
        require((lengths / instance.radius <= ROUNDING).all(), "an edge is longer than the radius")
    else:
        costs = step_costs((edges.u, edges.v), np.zeros(len(edges)), (u, v), directed=False)
        require((costs == 0).all(), "an edge is not in the network")
    part = connected_components(sparse.csr_array((np.ones(len(u)), (u, v)), shape=(len(used),) * 2), directed=False)[1]
    require(np.ptp(part[nodes]) == 0 and len(u) == len(nodes) - 1, "the edges do not form one tree")
    return float(instance.nodes.weight[nodes].sum())
