"""Finds the point of a network with the least distance to the farthest source plus that to the farthest destination."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.shortest_paths import shortest_paths, spread
from spanloom_tasks.core import Context, Flags, Floats, Ints
from spanloom_tasks.design._delay import Edges
from spanloom_tasks.design._fronts import empty_fronts, lowest_points, restricted, with_terminal


@dataclass(frozen=True)
class Routes:
    """The ways that signals may take. Of m edges, edge e is arc e from u to v, and arc m + e back."""

    edges: Edges
    graph: Adjacency
    length: Floats
    """Infinite on an arc that is closed."""

    @staticmethod
    def along(edges: Edges, node_count: int) -> "Routes":
        graph = adjacency(node_count, np.append(edges.u, edges.v), np.append(edges.v, edges.u), True)
        return Routes(edges, graph, np.tile(edges.length, 2))

    def only(self, open_arcs: Flags) -> "Routes":
        return Routes(self.edges, self.graph, np.where(open_arcs, self.length, np.inf))

    def distances_from(self, node: int) -> Floats:
        return shortest_paths(self.graph, self.length, int(node))[0]

    def distances_to(self, node: int) -> Floats:
        return shortest_paths(self.graph, np.roll(self.length, len(self.edges)), int(node))[0]

    def grow(self, roots: Ints, head_start: Floats) -> tuple[Floats, Ints]:
        """Each node's distance from roots that start at the given distances, and the edges of that forest."""
        distance = np.full(len(self.graph.first) - 1, np.inf)
        via = np.full(len(distance), -1)
        distance[roots] = head_start
        spread(self.graph, self.length, distance, via)
        return distance, via[via >= 0] % max(1, len(self.edges))


class Tree(NamedTuple):
    """The shortest paths from a centre."""

    delay: float
    """The centre's distance to the farthest source plus that to the farthest destination."""
    rows: Ints
    farthest: list[int]
    """That source and that destination."""


def tree_from_node(routes: Routes, node: int, terminals: tuple[Flags, Flags]) -> Tree:
    return _measured(*routes.grow(np.array([node]), np.zeros(1)), terminals)


def scan(
    routes: Routes, rows: Ints, terminals: tuple[Flags, Flags], witnesses: list[int], best: Tree, context: Context
) -> tuple[Tree, float]:
    """The best tree with its centre on one of the edges `rows`, unless `best` is as good, and a bound on both.

    Distances are taken only from witnesses, of which there must be a source and a destination to begin with. The best
    point for the witnesses gives a bound. The terminals farthest from that point are the next witnesses, until it
    has no new ones. An edge whose own bound is no better than the best tree is dropped for good. A round is one
    shortest-path search, and k terminals need at most 2k of them.
    """
    edges, bound = routes.edges, 0.0
    fronts = [empty_fronts(len(rows))] * 2
    seen, waiting = set(witnesses), sorted(set(witnesses))
    while not context.meets(best.delay, bound) and context.next_round():
        if waiting:
            witness = waiting.pop()
            distance = routes.distances_to(witness)
            from_u, from_v = distance[edges.u[rows]], distance[edges.v[rows]]
            fronts = [
                with_terminal(front, from_u, from_v) if side[witness] else front
                for front, side in zip(fronts, terminals, strict=True)
            ]
            continue
        least, offsets = lowest_points(fronts[0], fronts[1], edges.length[rows])
        bound = float(least.min(initial=best.delay))
        if bound == best.delay:
            break
        lowest = least.argmin()
        tree = _tree_from_point(routes, rows[lowest], offsets[lowest], terminals)
        best = tree if tree.delay < best.delay else best
        waiting = sorted(set(tree.farthest) - seen)
        if not waiting:
            break
        seen.update(waiting)
        if not (hopeful := least < best.delay).all():
            rows, fronts = rows[hopeful], [restricted(front, hopeful) for front in fronts]
    return best, bound


def _tree_from_point(routes: Routes, row: int, offset: float, terminals: tuple[Flags, Flags]) -> Tree:
    edges = routes.edges
    ends, head_start = np.array([edges.u[row], edges.v[row]]), np.array([offset, edges.length[row] - offset])
    distance, rows = routes.grow(ends, head_start)
    both_are_roots = (distance[ends] == head_start).all()
    return _measured(distance, np.append(rows, row) if both_are_roots else rows, terminals)


def _measured(distance: Floats, rows: Ints, terminals: tuple[Flags, Flags]) -> Tree:
    farthest = [int(np.where(side, distance, -1).argmax()) for side in terminals]
    return Tree(float(distance[farthest].sum()), rows, farthest)
