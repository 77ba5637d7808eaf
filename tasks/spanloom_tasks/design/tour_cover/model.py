"""One-way streets, and the check of a closed walk that touches them all."""

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.link_costs import step_costs
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Floats, NodeRefs, Record, Role, Table, field, require


class Arcs(Table):
    u: NodeRefs = field("Where it starts.")
    v: NodeRefs = field("Where it ends.")
    cost: Floats = field("The cost of each pass.", minimum=0, role=Role.EDGE_VALUE)


class Instance(Record):
    arcs: Arcs = field("The one-way streets. Of parallel ones, the walk takes the cheapest.", role=Role.ARCS)
    nodes: Places = field("The corners; the ends of the arcs if absent.", default=(), role=Role.NODES)

    def validate(self) -> None:
        require_summable(self.arcs.cost, "costs")


class Solution(Record):
    walk: NodeRefs = field("The nodes in order, the last being the first. One node is a stay; no arcs need none.")


def check(instance: Instance, solution: Solution) -> float:
    arcs, walk = instance.arcs, solution.walk
    require(np.array_equal(walk[:1], walk[-1:]), "the walk does not end where it starts")
    visited = np.bincount(walk, minlength=len(instance.nodes)) > 0
    require((visited[arcs.u] | visited[arcs.v]).all(), "the walk misses both ends of an arc")
    costs = step_costs((arcs.u, arcs.v), arcs.cost, (walk[:-1], walk[1:]), directed=True)
    require((costs < np.inf).all(), "a step of the walk is not an arc")
    return float(costs.sum())
