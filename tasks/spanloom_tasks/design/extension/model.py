"""The instance, the solution and the checker."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.core import Flags, Floats, Invalid, Record, Role, field, require, shown
from spanloom_tasks.design._delay import Edges, Links, require_true_copies


class CoreAndCandidates(Edges):
    built: Flags = field("Whether it already stands, as part of the core.", default=False, role=Role.BUILT)

    def standing(self) -> Flags:
        """Which rows make up the core."""
        rows: Flags = self.built & (self.u != self.v)
        return rows


class Instance(Record):
    edges: CoreAndCandidates = field(
        "The links that stand or can be added. Parallel ones are allowed; loops are ignored.", role=Role.EDGES
    )
    nodes: Places = field("The sites.", default=(), role=Role.NODES, partial=True)

    def validate(self) -> None:
        count, standing = len(self.nodes), self.edges.standing()
        if not count:
            raise Invalid("the network has no nodes")
        u, v = self.edges.u[standing], self.edges.v[standing]
        part = connected_components(sparse.coo_array((np.ones(len(u)), (u, v)), (count, count)), directed=False)[1]
        if len(apart := u[part[u] != part[u[:1]]]):
            one, other = self.nodes.id[[u[0], apart[0]]]
            raise Invalid(f"the built edges must be connected, but do not join nodes {shown(one)} and {shown(other)}")

    def core(self) -> Flags:
        """Which nodes lie on the core."""
        standing = self.edges.standing()
        return np.bincount(np.append(self.edges.u[standing], self.edges.v[standing]), minlength=len(self.nodes)) > 0


class Solution(Record):
    added: Links = field("The new edges, one for each node outside the core.", role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    edges, added, count = instance.edges, solution.added, len(instance.nodes)
    require_true_copies(added, edges)
    wanted = count - max(1, instance.core().sum())
    require(len(added) == wanted, f"it adds {len(added)} edges, not {wanted}")
    rows = np.append(np.flatnonzero(edges.built), added.edge)
    diameter = _diameter(adjacency(count, edges.u[rows], edges.v[rows], False), edges.length[rows])
    require(diameter < np.inf, "the network is not connected")
    return diameter


def _diameter(graph: Adjacency, length: Floats) -> float:
    """The largest eccentricity, skipping the nodes that the triangle inequality rules out.

    Searches start from a remote and a central node in turn (Takes and Kosters, "Determining the Diameter of Small
    World Networks").
    """
    diameter, remote = 0.0, True
    at_least, at_most = np.zeros(len(graph.first) - 1), np.full(len(graph.first) - 1, np.inf)
    unsearched = np.ones(len(at_least), bool)
    while at_most.max() > diameter * (1 + 1e-13):
        node = at_most.argmax() if remote else np.where(unsearched, at_least, np.inf).argmin()
        distance = shortest_paths(graph, length, int(node))[0]
        eccentricity = float(distance.max())
        diameter, remote, unsearched[node] = max(diameter, eccentricity), not remote, False
        at_least, at_most = np.maximum(at_least, distance), np.minimum(at_most, distance + eccentricity)
    return diameter
