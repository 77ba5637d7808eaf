"""A network with one origin, its distances, and the check that proves them shortest."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import (
    Flags,
    Floats,
    Ints,
    Invalid,
    NodeRef,
    NodeRefs,
    Record,
    Role,
    Table,
    field,
    kernel,
    require,
)

SLACK = 1 + 1e-12
"""The factor by which two distances may differ and count as equal."""


class Links(Table):
    u: NodeRefs = field("One end; an arc starts here.")
    v: NodeRefs = field("The other end.")
    length: Floats = field("Its length.", minimum=0, role=Role.EDGE_VALUE)


class Instance(Record):
    arcs: Links | None = field("One-way links. Give these or `edges`.", default=None, role=Role.ARCS)
    edges: Links | None = field("Two-way links.", default=None, role=Role.EDGES)
    nodes: Places = field("The sites; the ends of the links if absent.", default=(), role=Role.NODES)
    source: NodeRef = field("The origin.", role=Role.ROOT)

    def validate(self) -> None:
        if (self.arcs is None) == (self.edges is None):
            raise Invalid("give exactly one of arcs (one-way) and edges (two-way)")
        require_summable(self.links.length, "lengths")

    @property
    def links(self) -> Links:
        links = self.edges if self.arcs is None else self.arcs
        assert links is not None
        return links


class Solution(Record):
    node: NodeRefs = field("Every node, in the order of `nodes`, or else as the links first name them.")
    distance: Floats = field(
        "Its distance from the source; null if it cannot be reached.", minimum=0, null=math.inf, role=Role.NODE_VALUE
    )
    parent: NodeRefs = field(
        "The node before it on a shortest path; null if there is none.", null=-1, role=Role.NODE_VALUE
    )


def check(instance: Instance, solution: Solution) -> float:
    """The distances are their own certificate: the tree attains them, and no link shortens one."""
    distance, parent, links, count = solution.distance, solution.parent, instance.links, len(instance.nodes)
    require(np.array_equal(solution.node, np.arange(count)), "node must list every node, in the order of nodes")
    require(len(distance) == len(parent) == count, "there must be a distance and a parent for each node")
    require(distance[instance.source] == 0, "the source is not at distance 0")
    reached = distance < np.inf
    reached[instance.source] = False
    require(np.array_equal(parent >= 0, reached), "just the reached nodes other than the source must have a parent")
    tight = np.zeros(count, bool)
    for tail, head in [(links.u, links.v), (links.v, links.u)][: 1 + (instance.arcs is None)]:
        require(_no_shortcut(tail, head, links.length, distance, parent, tight), "a link shortens a distance")
    require(tight[reached].all(), "a node has no link from its parent that accounts for its distance")
    require(_no_cycle(parent, distance), "the parents form a cycle")
    return float(distance[reached].sum())


@kernel
def _no_shortcut(tail: Ints, head: Ints, length: Floats, distance: Floats, parent: Ints, tight: Flags) -> bool:
    """Also marks the nodes whose distance is that of their parent plus a link."""
    for row in range(len(tail)):
        through, stated = distance[tail[row]] + length[row], distance[head[row]]
        if through <= stated * SLACK:
            if through * SLACK < stated:
                return False
            tight[head[row]] |= parent[head[row]] == tail[row]
    return True


@kernel
def _no_cycle(parent: Ints, distance: Floats) -> bool:
    """A cycle has a node that is no farther than its parent, so climbing from those is enough."""
    visitor = np.zeros(len(parent), np.int64)
    for start in range(len(parent)):
        if parent[start] >= 0 and distance[start] <= distance[parent[start]]:
            node = start
            while node >= 0 and not visitor[node]:
                visitor[node] = start + 1
                node = parent[node]
            if node >= 0 and visitor[node] == start + 1:
                return False
    return True
