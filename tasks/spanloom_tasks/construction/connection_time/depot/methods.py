"""The three methods, on a reduced network with a depot."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.construction._horn import Tree, best_order
from spanloom_tasks.construction.connection_time.depot import proof, subsets
from spanloom_tasks.construction.connection_time.depot.ascent import quick_bound
from spanloom_tasks.construction.connection_time.depot.graph import Graph, graph_of
from spanloom_tasks.construction.connection_time.depot.proof import Proof, provable
from spanloom_tasks.construction.connection_time.depot.tree_search import Search
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.core import Context, Deadline, Ints, Invalid

FEW_PAIRS = 5
MOST_ROUNDS_ALONE = 50
"""The search gets a round for every two nodes, but no more than this, before a proof takes its plan as the target."""
PROOF_NODES, PROOF_SHARE, BOUND_SHARE = 130, 0.5, 0.2
"""Up to so many nodes a proof is within reach, and the bound gets the larger share of the time limit."""


class Planned(NamedTuple):
    plan: Ints
    bound: float
    solved_by: str


def comes_first(network: Network) -> bool:
    """Whether the network has a depot, and is not better left to an exact method for few pairs."""
    easy = len(network.u) < network.node_count or network.node_count <= subsets.MOST_NODES
    return network.depot >= 0 and (easy or len(network.pair_v) > FEW_PAIRS)


def search(network: Network, context: Context) -> Planned:
    graph = graph_of(network)
    return _tree(graph, "search") or _Run(graph, context, context.rng).finish()


def auto(network: Network, context: Context) -> Planned:
    graph = graph_of(network)
    if planned := _tree(graph, "exact") or _small(graph, context):
        return planned
    run = _Run(graph, context, context.rng)
    if run.warm_up():
        context.share_bound(run.costly_bound, PROOF_SHARE if graph.node_count <= PROOF_NODES else BOUND_SHARE)
    return run.finish()


def exact(network: Network, context: Context) -> Planned:
    graph = graph_of(network)
    if planned := _tree(graph, "exact") or _small(graph, context):
        return planned
    if not provable(graph):
        raise Invalid(
            f"with a depot, exact takes trees, or up to {proof.MOST_NODES} nodes of which {proof.MOST_TERMINALS} have "
            f"weight, and this network has {graph.node_count} and {len(graph.terminals)}; use auto"
        )
    run = _Run(graph, context, np.random.default_rng(0))  # the same for every seed, as befits an exact method
    run.warm_up()
    attempt = Proof(run.search, context, context.deadline)
    while run.improve() and attempt.step():
        run.bound = max(run.bound, attempt.bound)
        if attempt.better is not None:
            return Planned(attempt.better, graph.objective(attempt.bound), "exact")
    return run.finish()._replace(solved_by="exact")


class _Run:
    """A search that stops when the rounds run out or its plan meets a bound."""

    def __init__(self, graph: Graph, context: Context, rng: np.random.Generator) -> None:
        self.graph, self.context = graph, context
        self.search, self.bound = Search(graph, rng), quick_bound(graph)
        context.report(graph.objective(self.search.cost))

    def improve(self) -> bool:
        """Do one round, if there is reason and leave to."""
        cost = self.search.cost
        if self._meets(self.bound) or self.context.proven(self.graph.objective(cost)) or not self.context.next_round():
            return False
        self.search.step()
        if self.search.cost < cost:
            self.context.report(self.graph.objective(self.search.cost))
        return True

    def warm_up(self) -> bool:
        return all(self.improve() for _ in range(min(MOST_ROUNDS_ALONE, self.graph.node_count // 2)))

    def costly_bound(self, deadline: Deadline) -> tuple[float, bool]:
        attempt = Proof(self.search, self.context, deadline)
        while not (deadline.passed or self._meets(attempt.bound)) and attempt.step():
            pass
        final = (
            self._meets(attempt.bound) or attempt.better is not None or not (deadline.passed or provable(self.graph))
        )
        return self.graph.objective(attempt.bound), final

    def finish(self) -> Planned:
        while self.improve():
            pass
        return Planned(self.search.plan()[0], self.graph.objective(self.bound), "search")

    def _meets(self, bound: float) -> bool:
        return self.context.meets(self.graph.objective(self.search.cost), self.graph.objective(bound))


def _tree(graph: Graph, method: str) -> Planned | None:
    if len(graph.u) >= graph.node_count:
        return None
    tree = spanning_forest(graph.node_count, graph.u, graph.v, graph.root)
    nodes, cost = best_order(Tree(graph.root, graph.terminals, graph.weight, tree.parent, tree.edge), graph.length)
    return Planned(tree.edge[nodes], graph.objective(cost), method)


def _small(graph: Graph, context: Context) -> Planned | None:
    found = subsets.best_by_subsets(graph, context) if graph.node_count <= subsets.MOST_NODES else None
    return found and Planned(graph.edges_to(found[0]), graph.objective(found[1]), "exact")
