"""The problem as seen from one root: the strongly connected component to which a walk through it is confined."""

import itertools

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.core import Flags, Floats, Infeasible, Ints
from spanloom_tasks.design.tour_cover.model import Instance


class District:
    """Nodes are numbered within the component. A tour is a list of stops, with shortest paths between them."""

    def __init__(self, instance: Instance, inside: Flags, root: int) -> None:
        arcs, number = instance.arcs, inside.cumsum() - 1
        self.nodes, self.root = np.flatnonzero(inside), int(number[root])
        streets = inside[arcs.u] & inside[arcs.v] & (arcs.u != arcs.v)
        self.tail, self.head, self.cost = number[arcs.u[streets]], number[arcs.v[streets]], arcs.cost[streets]
        ends = number[np.where(inside[[arcs.u, arcs.v]], [arcs.u, arcs.v], [arcs.v, arcs.u])]
        ends = ends[:, (ends != self.root).all(axis=0)]
        self.needs = np.array(np.divmod(np.unique(ends.min(axis=0) * len(self) + ends.max(axis=0)), len(self)))
        """Two rows: pairs of nodes, perhaps equal, of which a walk through the root must visit one."""
        self.graph = adjacency(len(self), self.tail, self.head, True)
        self._searches: dict[int, tuple[Floats, Ints]] = {}

    def __len__(self) -> int:
        return len(self.nodes)

    def distances(self, node: int) -> Floats:
        if node not in self._searches:
            self._searches[node] = shortest_paths(self.graph, self.cost, int(node))
        return self._searches[node][0]

    def round_trip_bound(self) -> float:
        """The walk goes out to an end of each arc, and back."""
        back = shortest_paths(adjacency(len(self), self.head, self.tail, True), self.cost, self.root)[0]
        return float((self.distances(self.root) + back)[self.needs].min(axis=0).max(initial=0))

    def departure_bound(self) -> float:
        """The walk leaves each node that it visits. The needs share out those costs, and one end of each is visited.

        A node costs its cheapest arc out, and then the least that any arc into it has left.
        """
        leaving, entering = np.full((2, len(self)), np.inf)
        np.minimum.at(leaving, self.tail, self.cost)
        np.minimum.at(entering, self.head, self.cost - leaving[self.tail])
        unshared = (leaving + entering).tolist()
        bound = unshared[self.root] if self.needs.size else 0.0
        rarest_first = np.argsort(np.bincount(self.needs.ravel())[self.needs].sum(axis=0), kind="stable")
        for one, other in self.needs.T[rarest_first].tolist():
            share = min(unshared[one], unshared[other])
            unshared[one], unshared[other] = unshared[one] - share, unshared[other] - share
            bound += share
        return float(bound)

    def length(self, tour: list[int]) -> float:
        return float(sum(self.distances(a)[b] for a, b in itertools.pairwise([*tour, tour[0]])))

    def _path(self, start: int, end: int) -> list[int]:
        """The nodes after `start` on a shortest path to `end`."""
        self.distances(start)
        via, nodes = self._searches[start][1], []
        while end != start:
            nodes.append(end)
            end = int(self.tail[via[end]])
        return nodes[::-1]

    def _steps(self, tour: list[int]) -> list[int]:
        legs = (self._path(a, b) for a, b in itertools.pairwise([*tour, tour[0]]))
        return [tour[0], *itertools.chain.from_iterable(legs)]

    def passed(self, tour: list[int]) -> list[int]:
        """The tour with a stop at each node that it passes."""
        return list(dict.fromkeys(self._steps(tour)))

    def walk(self, tour: list[int]) -> Ints:
        """The tour node by node, in the instance's numbering."""
        return self.nodes[self._steps(tour)]


def districts(instance: Instance) -> list[District]:
    """Every walk holds an end of the first arc. One district for each end whose component touches all arcs."""
    arcs, count = instance.arcs, len(instance.nodes)
    matrix = sparse.csr_array((np.ones(len(arcs)), (arcs.u, arcs.v)), shape=(count, count))
    component = connected_components(matrix, connection="strong")[1]
    found = []
    for root in dict.fromkeys([int(arcs.u[0]), int(arcs.v[0])]):
        inside = component == component[root]
        if (inside[arcs.u] | inside[arcs.v]).all():
            found.append(District(instance, inside, root))
    if not found:
        raise Infeasible("no strongly connected part of the network touches every arc")
    return found
