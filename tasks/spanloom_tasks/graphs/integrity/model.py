"""The instance, the solution and the checker."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Flags, Ints, Invalid, NodeRefs, Record, field, require
from spanloom_tasks.graphs._shared import GraphInstance, adjacency_matrix


class Instance(GraphInstance):
    connectivity: int | None = field(
        "In place of `edges`, for a Harary graph: how many nodes it takes to cut it.", default=None, minimum=2
    )
    node_count: int | None = field(
        "The Harary graph's number of nodes, above `connectivity`.", default=None, minimum=3, maximum=10**8
    )

    def validate(self) -> None:
        if self.connectivity is None and self.node_count is None:
            if not len(self.nodes):
                raise Invalid("the graph has no nodes; give either edges, or connectivity and node_count")
            super().validate()
        elif len(self.nodes):
            raise Invalid("give either edges and nodes, or connectivity and node_count, but not both")
        elif self.connectivity is None or self.node_count is None:
            raise Invalid("a Harary graph needs both connectivity and node_count")
        elif self.connectivity >= self.node_count:
            raise Invalid(f"connectivity must be below node_count, which is {self.node_count}")
        else:
            self.nodes = Places(id=np.arange(self.node_count))  # for the solution to refer to


class Solution(Record):
    removed: NodeRefs = field("The nodes to take out, in node order.")
    largest_component: int = field("How many nodes the largest piece left has.", minimum=0)


def check(instance: Instance, solution: Solution) -> int:
    require((np.diff(solution.removed) > 0).all(), "the removed nodes are not in node order, each once")
    kept = np.ones(len(instance.nodes), np.bool_)
    kept[solution.removed] = False
    if not kept.any():
        largest = 0
    elif instance.connectivity is None:
        largest = _largest(np.arange(len(kept)), kept, instance.edges.u, instance.edges.v)
    else:
        largest = _largest_on_ring(kept, instance.connectivity)
    stated = solution.largest_component
    require(stated == largest, f"the largest component has {largest} nodes, not {stated}")
    return len(solution.removed) + largest


def _largest(group: Ints, kept: Flags, u: Ints, v: Ints) -> int:
    """The most kept nodes in a component, where those of one group are known to be connected."""
    links, count = kept[u] & kept[v], int(group[-1]) + 1
    u, v = group[u[links]], group[v[links]]
    fresh = (np.diff(u, prepend=-1) != 0) | (np.diff(v, prepend=-1) != 0)
    component = connected_components(adjacency_matrix(count, u[fresh], v[fresh]))[1]
    return int(np.bincount(component, np.bincount(group[kept], minlength=count)).max())


def _largest_on_ring(kept: Flags, connectivity: int) -> int:
    """Each kept node is joined to the next if that is near enough, and the other ring edges then add nothing."""
    count, nodes = len(kept), np.flatnonzero(kept)
    group = np.zeros(count, np.int64)
    group[nodes[1:][np.diff(nodes) > connectivity // 2]] = 1
    half = (count + 1) // 2
    u = np.arange(half if connectivity % 2 else 0)
    v = (u + half) % count
    if nodes[0] + count - nodes[-1] <= connectivity // 2:
        u, v = np.append(u, nodes[0]), np.append(v, nodes[-1])
    return _largest(group.cumsum(out=group), kept, u, v)
