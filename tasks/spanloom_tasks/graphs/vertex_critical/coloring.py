"""Colours parts of a graph. Sets of nodes are Python integers, and a colouring is a list of such sets."""

from collections.abc import Callable

import numpy as np

from spanloom_tasks.algorithms.bit_sets import bit_set, members
from spanloom_tasks.core import Ints
from spanloom_tasks.graphs.vertex_critical.dsatur import UNCOLORED, dsatur

ROUND_STEPS = 2_000
CLIQUE_STEPS = 5_000


class Search:
    """Calls `pause` after each round of work. `ends` has a column for each edge."""

    def __init__(self, neighbours: list[int], ends: Ints, pause: Callable[[], None]) -> None:
        self.neighbours, self._ends, self._pause, self._steps = neighbours, ends, pause, 0
        self._step_cost = 1 + len(neighbours) // 500
        self.clique: list[int] = []
        self.culprits = 0
        """After a failure: the nodes that the search met, which by themselves have no such colouring."""

    def step(self, extra: int = 0) -> None:
        self._steps += self._step_cost + extra
        if self._steps >= ROUND_STEPS:
            self._steps = 0
            self._pause()

    def grow_clique(self) -> None:
        """Branch and bound for a largest clique. It settles for the best so far after `CLIQUE_STEPS`."""
        stack: list[tuple[list[int], int]] = [([], 2 ** len(self.neighbours) - 1)]
        for _ in range(CLIQUE_STEPS):
            if not stack:
                return
            clique, candidates = stack.pop()
            if len(clique) > len(self.clique):
                self.clique = clique
            if len(clique) + candidates.bit_count() > len(self.clique):
                self.step()
                node = next(members(candidates))
                stack += [(clique, candidates ^ 1 << node), ([*clique, node], candidates & self.neighbours[node])]

    def color(self, nodes: int, colors: int, merged: tuple[int, int] | None = None) -> list[int] | None:
        """A colouring of these nodes, or None. The first of `merged` also has the neighbours of the second."""
        neighbours, ends, classes = self.neighbours, self._ends, [0] * colors
        if merged:
            (heir, gone), neighbours = merged, neighbours.copy()
            neighbours[heir] |= neighbours[gone] ^ 1 << heir
            for other in members(neighbours[gone] ^ 1 << heir):
                neighbours[other] |= 1 << heir
            ends = np.where(ends == gone, heir, ends)
            ends = ends[:, ends[0] != ends[1]]
        nodes, easy = self._core(nodes, colors, neighbours)
        while nodes:
            component = frontier = nodes & -nodes
            while frontier:
                self.step()
                node = frontier.bit_length() - 1
                reached = neighbours[node] & nodes & ~component
                component, frontier = component | reached, frontier ^ 1 << node | reached
            if not self._backtrack(component, ends, classes):
                return None
            nodes ^= component
        for node in reversed(easy):
            classes[next(color for color, held in enumerate(classes) if not held & neighbours[node])] |= 1 << node
        return classes

    def _core(self, nodes: int, colors: int, neighbours: list[int]) -> tuple[int, list[int]]:
        """Set aside, one by one, the nodes that have fewer neighbours than there are colours."""
        easy, unchecked = [], nodes
        while unchecked:
            self.step()
            node = unchecked.bit_length() - 1
            unchecked ^= 1 << node
            if (near := neighbours[node] & nodes).bit_count() < colors:
                easy.append(node)
                nodes, unchecked = nodes ^ 1 << node, unchecked | near
        return nodes, easy

    def _backtrack(self, component: int, ends: Ints, classes: list[int]) -> bool:
        nodes, place = np.array(list(members(component))), np.full(len(self.neighbours), -1)
        place[nodes] = np.arange(len(nodes))
        (u, v), clique = place[ends], place[self.clique]
        inside = (u >= 0) & (v >= 0)
        self.step(len(u) // 100)
        color = dsatur(len(nodes), u[inside], v[inside], len(classes), clique[clique >= 0], self._pause)
        if color.max() < 0:
            self.culprits = bit_set(nodes[color == UNCOLORED])
            return False
        for number in range(len(classes)):
            classes[number] |= bit_set(nodes[color == number])
        return True
