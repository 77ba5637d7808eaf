"""The cheapest disjoint paths from one source to the root, by shortest augmenting paths.

Node a is split into an entrance 2 a and an exit 2 a + 1, with room for one path between them. The distances to the
root are the first potentials, so each search heads for the root and sees little of the network.
"""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.core import Context, Flags, Floats, Infeasible, Ints, inner, kernel, shown
from spanloom_tasks.wireless.k_inconnected.network import Network, Route


class Graph(NamedTuple):
    first: Ints
    tail: Ints
    head: Ints
    cost: Floats


class Search(NamedTuple):
    potential: Floats
    distance: Floats
    via: Ints
    """The arc by which each entrance or exit was reached, or -1 if from the node's other half."""
    keys: Floats
    items: Ints


class Router:
    """Routes under given costs, which for `least_energy` must rise along each node's arcs as the network's do."""

    def __init__(self, network: Network, cost: Floats, context: Context) -> None:
        self._network, self._cost, self._context = network, cost, context
        self._graph = Graph(network.first, network.tail, network.head, cost)
        self._to_root = shortest_paths(network.incoming, cost, network.root)[0]
        halves, room = 2 * network.node_count, len(cost) + 2 * network.node_count
        self._first_potential = -self._to_root.repeat(2)
        self._search = Search(
            np.empty(halves), np.empty(halves), np.empty(halves, np.int64), np.empty(room), np.empty(room, np.int64)
        )

    def least_weight(self, source: int) -> Route:
        """The paths whose arcs cost least in total."""
        route = self._route(source, self._network.first[source + 1], False)
        if route is None:
            name, count = shown(self._network.ids[source]), self._network.path_count
            lack = "no path" if count == 1 else f"fewer than {count} disjoint paths"
            raise Infeasible(f"even at full power, source {name} has {lack} to the root")
        return route

    def least_energy(self, source: int, best: Route) -> Route:
        """The paths of least `energy`, or `best` if none beat it. Each power of the source is tried if it might win."""
        start, stop = self._network.first[source : source + 2].tolist()
        least, onward = self.energy(source, best), list[float]()
        for arc in range(start, stop):
            if self._cost[arc] >= least:
                break
            onward = sorted([*onward, self._to_root[self._network.head[arc]]])[: self._network.path_count]
            is_level = arc + 1 == stop or self._cost[arc + 1] > self._cost[arc]
            if is_level and len(onward) == self._network.path_count and self._cost[arc] + sum(onward) < least:
                route = self._route(source, arc + 1, True)
                if route is not None and self.energy(source, route) < least:
                    best, least = route, self.energy(source, route)
        return best

    def energy(self, source: int, route: Route) -> float:
        """The source pays only for its dearest arc."""
        own, cost = self._network.tail[route] == source, self._cost[route]
        return math.fsum([cost[own].max(), *cost[~own].tolist()])

    def _route(self, source: int, stop: int, free: bool) -> Route | None:
        """The source may use its arcs before `stop`, at no cost if they are `free`."""
        network, search = self._network, self._search
        start = network.first[source]
        if stop - start < network.path_count:
            return None
        entry, taken = np.full(network.node_count, -1), np.zeros(stop - start, np.bool_)
        fares = np.zeros(stop - start) if free else self._cost[start:stop]
        search.potential[:] = self._first_potential
        search.potential[2 * source + 1] = 0
        last_arcs = []
        for _ in range(network.path_count):
            self._context.check_time()
            if not _find_path(self._graph, search, entry, source, network.root, np.where(taken, np.inf, fares)):
                return None
            last_arcs.append(search.via[2 * network.root])
            _augment(self._graph, search.via, entry, taken, source, network.root)
        return _trace(network.tail, entry, np.array(last_arcs), source)


@kernel
def _find_path(graph: Graph, search: Search, entry: Ints, source: int, root: int, fares: Floats) -> bool:
    """Dijkstra in the residual network, which then updates the potentials. `entry` is the used arc into each relay."""
    potential, distance, _, keys, items = search
    distance[:] = np.inf
    distance[2 * source] = distance[2 * source + 1] = 0.0
    size = 0
    for offset in range(len(fares)):
        arc = graph.first[source] + offset
        size = _relax(search, size, 2 * source + 1, 2 * graph.head[arc], fares[offset], arc)
    while size and keys[0] < distance[2 * root]:
        reach, half = keys[0], items[0]
        size, node = pop(keys, items, size), half >> 1
        if reach > distance[half]:
            continue
        if half & 1:
            for arc in range(graph.first[node], graph.first[node + 1]):
                size = _relax(search, size, half, 2 * graph.head[arc], graph.cost[arc], arc)
            if entry[node] >= 0:
                size = _relax(search, size, half, half - 1, 0.0, -1)
        elif entry[node] < 0:
            size = _relax(search, size, half, half + 1, 0.0, -1)
        else:
            size = _relax(search, size, half, 2 * graph.tail[entry[node]] + 1, -graph.cost[entry[node]], entry[node])
    if distance[2 * root] == np.inf:
        return False
    for half in range(len(distance)):
        potential[half] += min(distance[half], distance[2 * root])
    return True


@inner
def _relax(search: Search, size: int, start: int, end: int, cost: float, arc: int) -> int:
    further = search.distance[start] + max(0.0, cost + search.potential[start] - search.potential[end])
    if further >= search.distance[end]:
        return size
    search.distance[end], search.via[end] = further, arc
    return push(search.keys, search.items, size, further, end)


@kernel
def _augment(graph: Graph, via: Ints, entry: Ints, taken: Flags, source: int, root: int) -> None:
    """Walk the path back. An entrance keeps the arc by which it was reached, or loses its own to a path that left."""
    half = 2 * root
    while half != 2 * source + 1:
        arc = via[half]
        if half & 1:
            half = half - 1 if arc < 0 else 2 * graph.head[arc]
        else:
            entry[half >> 1] = arc
            half = half + 1 if arc < 0 else 2 * graph.tail[arc] + 1
    taken[arc - graph.first[source]] = True


@kernel
def _trace(tail: Ints, entry: Ints, last_arcs: Ints, source: int) -> Route:
    route = np.empty(len(entry) + len(last_arcs), np.int64)
    place = len(route)
    for arc in last_arcs:
        while arc >= 0:
            place -= 1
            route[place] = arc
            arc = -1 if tail[arc] == source else entry[tail[arc]]
    return route[place:].copy()
