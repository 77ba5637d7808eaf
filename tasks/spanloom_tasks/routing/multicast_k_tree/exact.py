"""The optimal routings: by subsets for few destinations, and by a matching for groups of two."""

import numpy as np

from spanloom_tasks.algorithms import steiner
from spanloom_tasks.algorithms.bit_sets import members
from spanloom_tasks.algorithms.partitions import cheapest_parts, partition_costs
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.core import Context, FloatMatrix, Ints
from spanloom_tasks.routing.multicast_k_tree.blossoms import Matching
from spanloom_tasks.routing.multicast_k_tree.network import Network, Route

ADVICE = "use tree-partition"


def by_subsets(network: Network, context: Context) -> tuple[list[Route], float] | None:
    """An optimal routing and its cost, or None if the rounds end first."""
    destinations, source = network.destinations, network.instance.source
    context.require_memory(steiner.table_bytes(len(network.via) + 4, len(destinations) + 1), ADVICE)
    subsets = np.arange(2 ** len(destinations))
    problem = steiner.SteinerProblem(
        network.graph, network.edges.cost, np.append(destinations, source), np.ones(len(subsets))
    )
    if (costs := steiner.subset_costs(problem, context.next_round)) is None:
        return None
    price = np.where(np.bitwise_count(subsets) <= network.capacity, costs[:, source], np.inf)
    if (totals := partition_costs(price, context.next_round)) is None:
        return None
    parts = cheapest_parts(price, totals, len(price) - 1)
    routes = [
        Route(destinations[list(members(part))], steiner.tree_edges(problem, costs[: part + 1])[0]) for part in parts
    ]
    return routes, float(totals[-1])


class Pairing:
    """A tree for two destinations is three shortest paths from one meeting node."""

    def __init__(self, network: Network, context: Context) -> None:
        count, nodes = len(network.destinations), len(network.via)
        context.require_memory(24 * count * nodes + 48 * count**2, ADVICE)
        self._network, self._context = network, context
        self._via: list[Ints] = []
        self._meeting = np.zeros((count, count), np.int64)
        self.bound = 0.0

    def routes(self) -> list[Route] | None:
        """An optimal routing, or None if the rounds end first."""
        if (saving := self._savings()) is None:
            return None
        network = self._network
        matching = Matching(np.pad(saving + saving.T, (0, len(saving) % 2)))
        finished = matching.complete(self._context.next_round)
        self.bound = float(network.distance[network.destinations].sum()) - matching.ceiling
        if not finished:
            return None
        mates = enumerate(matching.mate[: len(saving)])
        pairs = [(one, other) for one, other in mates if other < one and saving[one, other] > 0]
        singles = np.delete(network.destinations, [end for pair in pairs for end in pair])
        return [*(self._route(*pair) for pair in pairs), *direct_routes(network, singles)]

    def _savings(self) -> FloatMatrix | None:
        """What each destination saves by sharing a tree with each earlier one."""
        network = self._network
        alone, count = network.distance[network.destinations], len(network.destinations)
        distance, saving = np.empty((count, len(network.via))), np.zeros((count, count))
        for one, destination in enumerate(network.destinations):
            if not self._context.next_round():
                return None
            distance[one], via = shortest_paths(network.graph, network.edges.cost, int(destination))
            self._via.append(via)
            # Meeting at a node saves nothing unless it is nearer to each destination than the source is.
            near = np.flatnonzero(distance[one] <= alone[one])
            through = distance[:one, near] + (distance[one] + network.distance)[near]
            self._meeting[one, :one] = near[through.argmin(axis=1)]
            saving[one, :one] = alone[one] + alone[:one] - through.min(axis=1)
        return saving.clip(min=0)

    def _route(self, one: int, other: int) -> Route:
        network, meeting = self._network, self._meeting[one, other]
        paths = [network.path(meeting, via) for via in (network.via, self._via[one], self._via[other])]
        return Route(network.destinations[[one, other]], np.concatenate(paths))


def direct_routes(network: Network, destinations: Ints) -> list[Route]:
    return [Route(group, network.path(group[0])) for group in destinations[:, None]]
