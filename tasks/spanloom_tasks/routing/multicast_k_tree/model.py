"""A source with receivers, and the check of a set of trees that each serve a few of them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.link_costs import step_costs
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Floats, Ints, Invalid, NodeRef, NodeRefs, Record, Role, Table, field, require, shown


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    cost: Floats = field("What each tree pays to use it.", minimum=0, role=Role.EDGE_VALUE)


class Instance(Record):
    edges: Edges = field("The links. Of parallel ones the cheapest counts; loops are ignored.", role=Role.EDGES)
    nodes: Places = field("The sites; the ends of the edges if absent.", default=(), role=Role.NODES)
    source: NodeRef = field("The sender.", role=Role.ROOT)
    destinations: NodeRefs = field("The receivers.", role=Role.TERMINALS)
    capacity: int = field("The most receivers that one tree can serve.", minimum=1)

    def validate(self) -> None:
        listings = np.bincount(self.destinations, minlength=len(self.nodes))
        if listings[self.source]:
            raise Invalid(f"destinations: {shown(self.nodes.id[self.source])} is the source")
        if listings.max() > 1:
            raise Invalid(f"destinations: {shown(self.nodes.id[listings.argmax()])} is listed twice")
        require_summable(self.edges.cost, "costs")


class Assignment(Table):
    destination: NodeRefs = field("A receiver.")
    tree: Ints = field("The tree that serves it, numbered from 0.", minimum=0)


class TreeEdges(Table):
    tree: Ints = field("The tree that uses the edge.", minimum=0)
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


class Solution(Record):
    assignment: Assignment = field("Each receiver's tree.")
    tree_edges: TreeEdges = field("The edges of every tree.", role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    """Gives each tree its own copy of its nodes. The copies must form one component for each tree, with no cycle."""
    served, used, edges = solution.assignment, solution.tree_edges, instance.edges
    once = np.array_equal(np.sort(served.destination), np.sort(instance.destinations))
    require(once, "each destination must be assigned exactly once")
    trees, loads = np.unique(served.tree, return_counts=True)
    require(np.array_equal(trees, np.arange(len(trees))), "the trees are not numbered 0, 1, 2, ...")
    require((loads <= instance.capacity).all(), "a tree serves more destinations than the capacity")
    require(((used.tree >= 0) & (used.tree < len(trees))).all(), "an edge belongs to a tree that serves no one")
    costs = step_costs((edges.u, edges.v), edges.cost, (used.u, used.v), directed=False)
    require((costs < np.inf).all(), "a tree uses an edge that is not in the network")
    mentions = (used.tree, used.u), (used.tree, used.v), (served.tree, served.destination), (trees, instance.source)
    copies, number = np.unique(np.concatenate([tree << 32 | node for tree, node in mentions]), return_inverse=True)
    ends = number[: len(used)], number[len(used) : 2 * len(used)]
    graph = sparse.csr_array((np.ones(len(used)), ends), shape=(len(copies), len(copies)))
    require(connected_components(graph, directed=False)[0] == len(trees), "a tree is cut off from the source")
    require(len(used) == len(copies) - len(trees), "a tree has a cycle")
    return float(costs.sum())
