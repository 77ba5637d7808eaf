"""The bounds in order of strength: dual ascent, the linear relaxation, and best-first search to the end."""

from collections.abc import Iterator

from spanloom_tasks.construction.connection_time.depot.ascent import ascent_bounds
from spanloom_tasks.construction.connection_time.depot.best_first import BestFirst
from spanloom_tasks.construction.connection_time.depot.graph import Graph
from spanloom_tasks.construction.connection_time.depot.relaxation import Relaxation
from spanloom_tasks.construction.connection_time.depot.tree_search import Search
from spanloom_tasks.core import Context, Deadline, Ints, Invalid

MOST_NODES, MOST_TERMINALS = 600, 250
"""The relaxation has a variable for each two terminals and dense rows, so beyond these only the ascent runs."""
NODES_PER_STEP = 150_000
"""A step of best-first search expands this many sets, divided by the number of nodes."""


def provable(graph: Graph) -> bool:
    return graph.node_count <= MOST_NODES and len(graph.terminals) <= MOST_TERMINALS


class Proof:
    """Raises `bound` towards the cost of the search's plan, which may fall meanwhile. It never changes the search."""

    def __init__(self, search: Search, context: Context, deadline: Deadline) -> None:
        self.bound = 0.0
        self.better: Ints | None = None
        """The edges of an optimal plan, if the proof came upon one that beats the search's."""
        self._search, self._context, self._deadline = search, context, deadline
        self._bounds = self._run()

    def step(self) -> bool:
        """Work for some milliseconds. Returns false once there is nothing more to try."""
        bound = next(self._bounds, None)
        self.bound = min(max(self.bound, bound or 0.0), self._search.cost)
        return bound is not None

    def _run(self) -> Iterator[float]:
        search, graph = self._search, self._search.graph
        plan, nodes = search.plan()
        yield from ascent_bounds(graph, plan, nodes)
        if not provable(graph):
            return
        relaxation = Relaxation(graph, plan, nodes)
        while relaxation.tighten(self._deadline):
            yield relaxation.bound
        yield relaxation.bound
        frontier = BestFirst(graph, relaxation.prices)
        while frontier.bound(search.cost) < search.cost and self._make_room(frontier):
            if found := frontier.expand(search.cost, NODES_PER_STEP // graph.node_count):
                self.better = graph.edges_to(found[0])
                yield found[1]
                return
            yield frontier.bound(search.cost)
        yield frontier.bound(search.cost)

    def _make_room(self, frontier: BestFirst) -> bool:
        if frontier.full:
            try:
                # Doubling takes three times the memory for a moment, and as much again is left for all else.
                self._context.require_memory(6 * frontier.memory, "")
            except (Invalid, MemoryError):
                return False
            frontier.double()
        return True
