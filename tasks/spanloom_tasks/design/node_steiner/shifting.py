"""The paper's approximation scheme for disk graphs: solve the cells of a grid exactly, at every offset."""

import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.algorithms.voronoi import regions
from spanloom_tasks.core import Context, Flags, FloatMatrix, Ints
from spanloom_tasks.design.node_steiner.exact import lightest_forest
from spanloom_tasks.design.node_steiner.graph import Gaps, Graph

LARGEST_SIDE = 2**53


def cell_side(epsilon: float, longest: float) -> int:
    """The least side whose ratio is within 1 + epsilon, when the longest gap is `longest` least weights."""
    side = 1
    while side < (needed := min(40 * longest * math.ceil(1 + 1.5 * math.log2(side)) / epsilon, LARGEST_SIDE)):
        side = math.ceil(needed)
    return side


def border(side: int, longest: float) -> float:
    """How far inside a cell its interior begins."""
    return (1 + 1.5 * math.log2(side)) * longest


class Grid:
    """The points are in units of the radius."""

    def __init__(
        self, graph: Graph, terminals: Ints, gaps: Gaps, points: FloatMatrix, side: int, margin: float
    ) -> None:
        self._graph, self._terminals, self._gaps = graph, terminals, gaps
        self._points, self._side, self._margin = points, side, margin
        self._forests: dict[tuple[bytes, bytes], Ints] = {}
        self.finished = False

    def networks(self, context: Context) -> Iterator[Flags]:
        """For each offset, nodes that join all terminals. An offset that splits them like the last one is skipped."""
        last = b""
        for offset in range(self._side**2):
            if not context.next_round():
                return
            cell, within = np.divmod(self._points + divmod(offset, self._side), self._side)
            interior = np.minimum(within, self._side - within).min(axis=1) > self._margin
            if last != (last := cell.tobytes() + interior[self._terminals].tobytes()):
                if (chosen := self._network(cell, interior, context)) is None:
                    return
                yield chosen
        self.finished = True

    def _network(self, cell: FloatMatrix, interior: Flags, context: Context) -> Flags | None:
        one, other = interior[self._gaps.ends]
        chosen = self._gaps.nodes(~(one & other))
        inner = self._terminals[interior[self._terminals]]
        for place in np.unique(cell[inner], axis=0):
            nodes = np.flatnonzero((cell == place).all(axis=1))
            terminals = np.flatnonzero(np.isin(nodes, inner))
            if (key := (nodes.tobytes(), terminals.tobytes())) not in self._forests:
                if (forest := self._forest(self._graph.induced(nodes), terminals, context)) is None:
                    return None
                self._forests[key] = nodes[forest]
            chosen[self._forests[key]] = True
        return chosen

    def _forest(self, cell: Graph, terminals: Ints, context: Context) -> Flags | None:
        """The lightest forest that keeps together the terminals that gaps no longer than the longest link."""
        if not context.next_round():
            return None
        terminals = cell.contracted(terminals)
        gaps = Gaps.between(cell, terminals)
        u, v = gaps.ends[:, gaps.weight <= self._gaps.weight.max() * (1 + 1e-9)]
        group = regions(spanning_forest(len(cell.weight), u.copy(), v.copy()).parent)
        terminals = terminals[np.bincount(group)[group[terminals]] > 1]
        return lightest_forest(cell, terminals, group[terminals], context)
