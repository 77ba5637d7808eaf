"""Exact colouring of a set of edges."""

import heapq
import random
from collections import defaultdict

import numpy as np
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context, Infeasible, Ints, OutOfTime, shown
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs.edge_list_coloring.lists import Lists
from spanloom_tasks.graphs.edge_list_coloring.model import Instance

DEAD_ENDS = 2_000
"""After this many, backtracking gives way to displacing, and that to the integer model."""

DISPLACEMENTS = 4
"""The steps of displacing, over the squared number of edges."""


def color_exactly(instance: Instance, lists: Lists, edges: Ints, context: Context) -> Ints:
    """The colours of these edges. Raises `Infeasible` if there are none."""
    color, u, v = np.empty(len(edges), np.int64), instance.edges.u[edges], instance.edges.v[edges]
    if not len(edges):
        return color
    degree = np.bincount(np.append(u, v))
    if degree.max() > len(lists.palette):
        crowded = f"node {shown(instance.nodes.id[degree.argmax()])} has {instance.degrees[degree.argmax()]} edges"
        raise Infeasible(f"{crowded}, but there are only {len(lists.palette)} colours")
    context.require_memory(200 * (lists.length[edges].sum() + degree @ degree / 4), "allow more colours, and use peel")
    component = connected_components(adjacency_matrix(len(instance.nodes), u, v), connection="strong")[1][u]
    order = np.argsort(component, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(component[order])) + 1):
        search = _Backtracking(u[rows], v[rows], lists, edges[rows], context)
        found = search.color if search.run() else None
        if search.dead_ends > DEAD_ENDS:
            part = u[rows], v[rows], lists, edges[rows], context
            found = _displace(*part) or _solve_model(*part)
        if found is None:
            raise Infeasible(f"no choice of colours works in the component of the edge in row {edges[rows[0]]}")
        color[rows] = found
    return color


class _Backtracking:
    def __init__(self, u: Ints, v: Ints, lists: Lists, edges: Ints, context: Context) -> None:
        self._context, self._ends = context, list(zip(u.tolist(), v.tolist(), strict=True))
        self._at: dict[int, list[int]] = defaultdict(list)
        self._free: list[set[int]] = []
        for edge, ends in enumerate(self._ends):
            context.check_time()
            self._free.append(set(lists.of(edges[edge])))
            for node in ends:
                self._at[node].append(edge)
        self._heap = sorted((len(free), edge) for edge, free in enumerate(self._free))
        self.color, self.dead_ends = [-1] * len(edges), 0

    def run(self) -> bool:
        """Whether it found a colouring, before it had tried all or met too many dead ends."""
        trail: list[tuple[int, list[int]]] = []
        while len(trail) < len(self.color):
            self._context.check_time()
            count, edge = heapq.heappop(self._heap)
            if self.color[edge] >= 0 or count != len(self._free[edge]):
                continue
            color = min(self._free[edge], default=-1)
            while color < 0:
                self.dead_ends += 1
                if not trail or self.dead_ends > DEAD_ENDS:
                    return False
                self._queue(edge)
                edge, barred = trail.pop()
                tried, self.color[edge] = self.color[edge], -1
                for other in barred:
                    self._free[other].add(tried)
                    self._queue(other)
                color = min((color for color in self._free[edge] if color > tried), default=-1)
            trail.append((edge, self._paint(edge, color)))
        return True

    def _paint(self, edge: int, color: int) -> list[int]:
        """Returns the edges that lose this colour."""
        self.color[edge] = color
        touching = (other for node in self._ends[edge] for other in self._at[node])
        barred = [other for other in touching if self.color[other] < 0 and color in self._free[other]]
        for other in barred:
            self._free[other].remove(color)
            self._queue(other)
        return barred

    def _queue(self, edge: int) -> None:
        heapq.heappush(self._heap, (len(self._free[edge]), edge))


def _displace(u: Ints, v: Ints, lists: Lists, edges: Ints, context: Context) -> list[int] | None:
    """An edge takes the colour that the fewest edges at its ends hold, and those wait for another. Proves nothing."""
    chance, ends = random.Random(0), list(zip(u.tolist(), v.tolist(), strict=True))
    holder: dict[int, dict[int, int]] = defaultdict(dict)
    options, color, waiting = [lists.of(edge) for edge in edges], [-1] * len(edges), list(range(len(edges)))
    for step in range(DISPLACEMENTS * len(edges) ** 2):
        if not waiting:
            return color
        if step % 64 == 0:
            context.check_time()
        place = int(chance.random() * len(waiting))
        edge, waiting[place] = waiting[place], waiting[-1]
        waiting.pop()
        here, there, lost = holder[ends[edge][0]], holder[ends[edge][1]], color[edge]
        # The noise breaks ties, and now and then lets an edge take back its colour or displace two.
        _, best = min(((c in here) + (c in there) + (c == lost) / 2 + 1.05 * chance.random(), c) for c in options[edge])
        for rival in sorted({at[best] for at in (here, there) if best in at}):
            del holder[ends[rival][0]][best], holder[ends[rival][1]][best]
            waiting.append(rival)
        color[edge], here[best], there[best] = best, edge, edge
    return None


def _solve_model(u: Ints, v: Ints, lists: Lists, edges: Ints, context: Context) -> list[int] | None:
    """A binary for each list entry, and at most one entry for each node and colour."""
    length, model = lists.length[edges], Model()
    edge = np.arange(len(edges)).repeat(length)
    color = lists.colors[np.arange(len(edge)) + (lists.start[edges] - length.cumsum() + length)[edge]]
    chosen = model.variables(len(edge), upper=1, integer=True)
    model.rows(len(edges), (edge, chosen, 1), lower=1, upper=1)
    keys, row = np.unique(np.append(u[edge], v[edge]) * len(lists.palette) + np.tile(color, 2), return_inverse=True)
    model.rows(len(keys), (row, np.tile(chosen, 2), 1), upper=1)
    # A colour is a matching, so it covers at most half the nodes, rounded down. The rows above miss the rounding.
    offered, nodes = np.unique(keys % len(lists.palette), return_counts=True)
    model.rows(len(offered), (np.searchsorted(offered, color), chosen, 1), upper=nodes // 2)
    solved = model.solve(context.deadline)
    if not solved.finished:
        raise OutOfTime(f"the time limit passed while searching a component of {len(edges):,} edges")
    return None if solved.values is None else list(color[solved.values > 0.5])
