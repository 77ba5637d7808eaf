"""Every method first holds the backbone's destinations in depth-first order, in full groups."""

import numpy as np

from spanloom_tasks.algorithms.steiner import table_bytes, table_work
from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.routing.multicast_k_tree.exact import Pairing, by_subsets, direct_routes
from spanloom_tasks.routing.multicast_k_tree.model import Instance, Solution
from spanloom_tasks.routing.multicast_k_tree.network import Network, Route
from spanloom_tasks.routing.multicast_k_tree.splitting import Splitter, cut_into_pieces

SUBSET_WORK, SUBSET_BYTES = 5e9, 2**29
PAIRED_DESTINATIONS, PAIRING_WORK = 500, 1.5e9
"""The sizes up to which `auto` runs the exact methods."""


class _Routing:
    """The best routes so far, and the best bound."""

    def __init__(self, instance: Instance, context: Context) -> None:
        self.network, self.context = Network(instance), context
        self.bound = self.network.bound
        self.method: str | None = None
        self._routes: list[Route] | None = None
        self._splitter = Splitter(self.network, context)
        self._tour = instance.destinations[np.argsort(self.network.backbone.rank[instance.destinations])]

    def offer(self, routes: list[Route], method: str) -> None:
        if self._routes is None or self.network.cost(routes) <= self.network.cost(self._routes):
            self._routes, self.method = routes, method

    def split(self, method: str) -> None:
        pieces = [[self._tour.tolist()]] if method == "tour-split" else cut_into_pieces(self.network)
        if (groups := self._splitter.best_groups(pieces if len(self._tour) else [])) is not None:
            self.offer(self._splitter.routes(groups), method)

    def match(self) -> None:
        if self.network.capacity == 1:
            self.offer(direct_routes(self.network, self.network.destinations), "matching")
            return
        pairing = Pairing(self.network, self.context)
        self.split("tour-split")
        if (routes := pairing.routes()) is not None:
            self.offer(routes, "matching")
        self.bound = max(self.bound, pairing.bound)

    def solve_by_subsets(self) -> None:
        if (found := by_subsets(self.network, self.context)) is not None:
            self._routes, self.bound, self.method = *found, "exact"

    def answer(self) -> Answer[Solution]:
        routes, message, size = self._routes, None, self.network.capacity
        if routes is None:
            routes = self._splitter.routes(
                [self._tour[start : start + size] for start in range(0, len(self._tour), size)]
            )
            message = "stopped early, with full groups in depth-first order; no ratio is assured"
        solution = self.network.solution(routes)
        return Answer(solution, self.bound, solved_by=self.method, message=message)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routing = _Routing(instance, context)
    nodes, count, capacity = len(instance.nodes), len(instance.destinations), routing.network.capacity
    few = (
        table_work(nodes, len(instance.edges), count + 1) <= SUBSET_WORK
        and table_bytes(nodes, count + 1) <= SUBSET_BYTES
    )
    pairable = count <= PAIRED_DESTINATIONS and count * (count * nodes + 100 * len(instance.edges)) <= PAIRING_WORK
    if capacity == 1 or (capacity == 2 and pairable and not few):
        routing.match()
    else:
        routing.split("tour-split")
        routing.split("tree-partition")
        if few:
            routing.solve_by_subsets()
    return routing.answer()


def tree_partition(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routing = _Routing(instance, context)
    routing.split("tree-partition")
    return routing.answer()


def tour_split(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routing = _Routing(instance, context)
    routing.split("tour-split")
    return routing.answer()


def matching(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.capacity > 2:
        raise Invalid("matching needs a capacity of 1 or 2; use auto")
    routing = _Routing(instance, context)
    routing.match()
    return routing.answer()


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routing = _Routing(instance, context)
    routing.split("tour-split")
    routing.solve_by_subsets()
    return routing.answer()
