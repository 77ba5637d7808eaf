"""The chromatic number and the critical nodes and edges of one graph."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.algorithms.bit_sets import bit_set, members
from spanloom_tasks.core import Context, Ints
from spanloom_tasks.graphs._shared import adjacency_matrix, degrees
from spanloom_tasks.graphs.vertex_critical.coloring import Search


class Analysis:
    """Holds a colouring and a bound from the start, which stay valid if `pause` raises during `complete`.

    The search knows the nodes by their ranks, in falling order of degree.
    """

    def __init__(self, count: int, u: Ints, v: Ints, context: Context, pause: Callable[[], None]) -> None:
        context.require_memory(count**2 / 2 + 200 * len(u), "analyse a smaller graph, such as its densest part")
        self._rank = np.argsort(np.argsort(-degrees(count, u, v), kind="stable"))
        self._ends = self._rank[np.array([u, v])]
        matrix, neighbours = adjacency_matrix(count, *self._ends), []
        self._classes: list[int] = []
        for node in range(count):
            context.check_time()
            neighbours.append(near := bit_set(matrix.indices[matrix.indptr[node] : matrix.indptr[node + 1]]))
            color = next((color for color, held in enumerate(self._classes) if not held & near), len(self._classes))
            self._classes += [0] * (color == len(self._classes))
            self._classes[color] |= 1 << node
        self._search, self._everything, self._refuted = Search(neighbours, self._ends, pause), 2**count - 1, 0
        self._nodes: set[int] = set()
        self._edges: set[frozenset[int]] = set()

    @property
    def colors(self) -> int:
        return len(self._classes)

    @property
    def bound(self) -> int:
        return max(self._refuted + 1, len(self._search.clique))

    @property
    def color(self) -> Ints:
        return self._by_node(self._classes)

    @property
    def critical_nodes(self) -> Ints:
        return np.flatnonzero(np.isin(self._rank, list(self._nodes)))

    @property
    def critical_edges(self) -> Ints:
        return np.flatnonzero([frozenset(ends) in self._edges for ends in self._ends.T.tolist()])

    def color_without(self, node: int) -> Ints:
        """A colouring with one colour fewer of all but a critical node, which gets -1."""
        classes = self._search.color(self._everything ^ 1 << int(self._rank[node]), self.colors - 1)
        assert classes is not None
        return self._by_node(classes)

    def complete(self) -> None:
        search = self._search
        search.grow_clique()
        suspects = sum(1 << node for node in search.clique)  # any part that needs all colours holds every critical node
        while self.colors > self.bound:
            if (classes := search.color(self._everything, self.colors - 1)) is None:
                self._refuted, suspects = self.colors - 1, search.culprits
            else:
                self._classes = [held for held in classes if held]
        for node in members(suspects):
            if suspects >> node & 1 and node not in self._nodes:
                if (classes := search.color(self._everything ^ 1 << node, self.colors - 1)) is None:
                    suspects &= search.culprits
                else:
                    self._follow(node, classes)
        for u, v in self._ends[:, np.isin(self._ends, list(self._nodes)).all(axis=0)].T.tolist():
            undecided = frozenset((u, v)) not in self._edges
            # Without a critical edge, its ends share a colour.
            if undecided and (classes := search.color(self._everything ^ 1 << v, self.colors - 1, (u, v))) is not None:
                self._follow(v, classes)

    def _follow(self, start: int, start_classes: list[int]) -> None:
        """Learn what a colouring of all but one node shows.

        If just one neighbour has some colour, their edge is critical, and the node can take that colour from it.
        """
        self._nodes.add(start)
        pending = [(start, start_classes)]
        while pending:
            self._search.step()
            node, classes = pending.pop()
            for color, held in enumerate(classes):
                rivals = held & self._search.neighbours[node]
                rival = rivals.bit_length() - 1
                if rivals.bit_count() == 1 and (edge := frozenset((node, rival))) not in self._edges:
                    self._edges.add(edge)
                    self._nodes.add(rival)
                    pending.append((rival, [*classes[:color], held ^ rivals | 1 << node, *classes[color + 1 :]]))

    def _by_node(self, classes: list[int]) -> Ints:
        color = np.full(len(self._rank), -1)
        for number, held in enumerate(classes):
            color[list(members(held))] = number
        return color[self._rank]
