"""The search over trees: annealing in cycles of growing length, from trees between Prim's and Dijkstra's."""

import itertools
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.chance import stream
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.shortest_paths import spread
from spanloom_tasks.construction._horn import NONE, Tree, best_order, empty_blocks, merge_blocks
from spanloom_tasks.construction.connection_time.depot.annealing import anneal_by_estimate, anneal_exactly
from spanloom_tasks.construction.connection_time.depot.exchanges import empty_timetable, fill_timetable
from spanloom_tasks.construction.connection_time.depot.graph import Graph
from spanloom_tasks.core import Floats, Ints, kernel

DEPTH_SHARES = (0.1, 0.0, 0.3, 0.03)
"""For each starting tree, how much a node's depth counts against joining it: 0 is Prim's rule and 1 Dijkstra's."""
HEATS = (0.05, 0.2)
"""The slack at which cycles start, in turn, as a share of the tree's length per terminal."""
COOLING = 12
"""By what factor the slack falls during a cycle."""
FIRST_CYCLE, CYCLE_GROWTH, SQUARED_SIZE_PER_ROUND = 3.0, 1.5, 2000
"""Cycles grow, but only to a length that suits the tree's size. From then on it pays more to start afresh."""
RESTARTS, NOISE = 3, 0.45
"""So many fresh starts, from lengths with this much noise, come between two cycles on the best tree."""
EXACT_WORK, ESTIMATED_WORK = 800_000, 2_000_000
"""The most work in a round of either kind. A small network gets less."""
TERMINALS_PER_ESTIMATE = 300
"""For every so many terminals, one round of estimated moves goes before each round of exact ones; at most three."""


class Search:
    """Holds a plan from the start, and improves it with each `step` of a few milliseconds."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self.graph, self.cost = graph, np.inf
        self._rng, self._chance = rng, stream(rng)
        self._blocks, self._table = empty_blocks(graph.node_count), empty_timetable(graph.node_count)
        self._best_edge = np.empty(graph.node_count, np.int64)
        self._steps = self._run()
        self.step()

    def step(self) -> None:
        next(self._steps)

    def plan(self) -> tuple[Ints, Ints]:
        """The edges of the best plan in order, and the node that each reaches."""
        nodes, _ = best_order(self._tree_of(self._best_edge), self.graph.length)
        return self._best_edge[nodes], nodes

    def _run(self) -> Iterator[None]:
        graph, rng = self.graph, self._rng
        for share in DEPTH_SHARES:
            self._start(graph.length, share)
            yield
        heats, rounds, longest = (
            itertools.cycle(HEATS),
            FIRST_CYCLE,
            FIRST_CYCLE + self._size**2 / SQUARED_SIZE_PER_ROUND,
        )
        while True:
            self._adopt(self._best_edge.copy())
            yield from self._cool(next(heats), int(rounds))
            rounds = min(rounds * CYCLE_GROWTH, longest)
            for _ in range(RESTARTS if rounds == longest else 0):
                self._start(graph.length * rng.lognormal(0, NOISE, len(graph.length)), rng.random() ** 2)
                yield from self._cool(HEATS[0], int(rounds))

    def _start(self, length: Floats, depth_share: float) -> None:
        edge = np.full(self.graph.node_count, NONE)
        _grow(self.graph.links, length, self.graph.weight, self.graph.root, depth_share, edge)
        self._adopt(edge)

    def _cool(self, heat: float, rounds: int) -> Iterator[None]:
        terminals = len(self.graph.terminals)
        period = 1 + min(3, terminals // TERMINALS_PER_ESTIMATE)
        hot = heat * self._table.clock[self._size - 1] / terminals
        for done in range(1, rounds * period + 1):
            self._anneal(hot / COOLING ** (done / (rounds * period)), exactly=done % period == 0)
            yield

    def _anneal(self, slack: float, exactly: bool) -> None:
        graph, tree, table = self.graph, self._tree, self._table
        if exactly:
            work = min(EXACT_WORK, 1000 * graph.node_count**2)
            state = tree, table, self._blocks, self._current, self.cost, self._best_edge
            self.cost = anneal_exactly(graph.links, graph.length, *state, slack, self._size, work, self._chance)
        else:
            work = min(ESTIMATED_WORK, 400 * graph.node_count)
            anneal_by_estimate(graph.links, graph.length, tree, table, slack, work, self._chance)
        self._settle()
        if self._size < graph.node_count:
            self._hang_unbuilt_nodes()

    def _adopt(self, edge: Ints) -> None:
        self._tree = self._tree_of(edge)
        self._settle()

    def _settle(self) -> None:
        """Order the current tree, and keep it if it is the best."""
        self._current = merge_blocks(self._tree, self.graph.length, self._blocks)
        self._size = fill_timetable(self._tree, self.graph.length, self._blocks.following, self._table)
        if self._current < self.cost:
            self.cost, self._best_edge[:] = self._current, self._tree.edge

    def _hang_unbuilt_nodes(self) -> None:
        """Hang them along shortest paths to built ones. The lengths are jittered, so that the paths on offer vary."""
        graph = self.graph
        distance = np.where(self._table.place < graph.node_count, 0.0, np.inf)
        spread(graph.links, graph.length * self._rng.uniform(1, 1.2, len(graph.length)), distance, self._tree.edge)
        self._tree = self._tree_of(self._tree.edge)

    def _tree_of(self, edge: Ints) -> Tree:
        graph = self.graph
        parent = graph.u[edge] + graph.v[edge] - np.arange(graph.node_count)
        parent[graph.root] = NONE
        return Tree(graph.root, graph.terminals, graph.weight, parent, edge)


@kernel
def _grow(links: Adjacency, length: Floats, weight: Floats, root: int, depth_share: float, edge: Ints) -> None:
    """Fill `edge` with a tree that joins the nearest terminal by a shortest path, again and again.

    Each new path starts Dijkstra's algorithm anew. Should that get out of hand, the rest is one plain run of it.
    """
    distance, depth, parent = np.empty(len(edge)), np.empty(len(edge)), np.empty(len(edge), np.int64)
    distance[:] = np.inf
    joined = np.zeros(len(edge), np.bool_)
    room, budget = len(links.head), 4 * len(links.head) + 2_000_000
    keys, items = np.empty(2 * room + 2), np.empty(2 * room + 2, np.int64)
    distance[root], depth[root], joined[root] = 0.0, 0.0, True
    keys[0], items[0], size = 0.0, root, 1
    while size:
        reach, node = keys[0], items[0]
        size = pop(keys, items, size)
        if reach > distance[node]:
            continue
        step = node
        while weight[node] > 0 and not joined[step]:
            joined[step] = True
            if size < room and budget > 0:
                distance[step] = min(distance[step], depth_share * depth[step])
                if step != node:
                    size = push(keys, items, size, distance[step], step)
            step = parent[step]
        budget -= links.first[node + 1] - links.first[node]
        for slot in range(links.first[node], links.first[node + 1]):
            head, span = links.head[slot], length[links.edge[slot]]
            if not joined[head] and distance[node] + span < distance[head]:
                distance[head], depth[head] = distance[node] + span, depth[node] + span
                parent[head], edge[head] = node, links.edge[slot]
                size = push(keys, items, size, distance[head], head)
