"""The instance, the solution and the checker."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.link_costs import step_costs
from spanloom_tasks.algorithms.rooted_tree import require_simple, spanning_forest
from spanloom_tasks.core import Floats, Ints, Invalid, NodeRefs, Record, Role, Table, field, require
from spanloom_tasks.wireless._radios import ROUNDING, Powers, Radios, checked_powers


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    cost: Floats = field("The power that `u` needs to reach `v`.", minimum=0, role=Role.EDGE_VALUE)
    reverse_cost: Floats | None = field(
        "The power that `v` needs to reach `u`; `cost` where it is not given.", default=None, null=math.nan, minimum=0
    )

    @property
    def cost_back(self) -> Floats:
        given = self.reverse_cost
        return self.cost if given is None else np.where(np.isnan(given), self.cost, given)


class Instance(Radios):
    edges: Edges | None = field(
        "The possible links, with no loop and no pair twice. They override coordinates.", default=None, role=Role.EDGES
    )

    def validate(self) -> None:
        if not len(self.nodes):
            raise Invalid("there are no nodes; give either edges, or nodes with x and y")
        if self.edges is None:
            self.require_points("edges")
        else:
            require_simple(self.nodes.id, self.edges.u, self.edges.v)
            require_summable(np.append(self.edges.cost, self.edges.cost_back), "costs")


class TreeEdges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


class Solution(Record):
    powers: Powers = field("The power of every node.")
    tree_edges: TreeEdges = field("A spanning tree of links that work both ways.", role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    count, u, v = len(instance.nodes), solution.tree_edges.u, solution.tree_edges.v
    power = checked_powers(solution.powers, count)
    require(len(u) == count - 1, f"the tree has {len(u)} edges, not {count - 1}")
    require((spanning_forest(count, u, v).parent < 0).sum() == 1, "the tree does not connect all nodes")
    for sender, receiver in (u, v), (v, u):
        needed = _needed(instance, sender, receiver)
        require(np.isfinite(needed).all(), "the tree uses a link that does not exist")
        require((power[sender] >= needed).all(), "a node's power is too low for one of its links")
    return math.fsum(power.tolist())


def _needed(instance: Instance, sender: Ints, receiver: Ints) -> Floats:
    if (edges := instance.edges) is None:
        return instance.cost_between(sender, receiver) * (1 - ROUNDING)
    arcs = np.append(edges.u, edges.v), np.append(edges.v, edges.u)
    return step_costs(arcs, np.append(edges.cost, edges.cost_back), (sender, receiver), directed=True)
