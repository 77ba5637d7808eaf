"""The instance, the solution and its check."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.core import Floats, Ints, NodeRefs, Record, Role, Table, field, require
from spanloom_tasks.graphs._shared import GraphInstance


class Conflicts(Ends):
    weight: Floats = field("What parting the two gains.", default=1.0, minimum=0, role=Role.EDGE_VALUE)


class Instance(GraphInstance):
    edges: Conflicts = field("The conflicts: no loops, and none twice.", default=(), role=Role.EDGES)

    def validate(self) -> None:
        super().validate()
        require_summable(self.edges.weight, "weights", 1e300)


class Parts(Table):
    id: NodeRefs = field("Each node once.")
    part: Ints = field("Its group.", minimum=0, maximum=2, role=Role.NODE_GROUP)


class Solution(Record):
    parts: Parts = field("The partition.")


def check(instance: Instance, solution: Solution) -> float:
    parts, edges, count = solution.parts, instance.edges, len(instance.nodes)
    require(np.array_equal(np.sort(parts.id), np.arange(count)), "each node must be listed once")
    require(all(3 * (parts.part == part).sum() == count for part in range(3)), "the parts must be equal in size")
    part = parts.part[np.argsort(parts.id)]
    return math.fsum(edges.weight[part[edges.u] != part[edges.v]])
