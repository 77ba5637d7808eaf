"""Takes away the edges that can always be coloured last."""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.core import Context, Flags, Ints
from spanloom_tasks.graphs._shared import degrees
from spanloom_tasks.graphs.edge_list_coloring.lists import Lists
from spanloom_tasks.graphs.edge_list_coloring.model import Instance

SLICE = 2**14


class Peeled(NamedTuple):
    core: Ints
    removed: Ints
    """The other edges, in order of removal."""
    in_square: Flags
    """Whether each edge went with a 4-cycle, whose edges follow one another in `removed`."""


def peeled(instance: Instance, lists: Lists, context: Context) -> Peeled:
    """Remove loose edges in bulk while that pays, and then node by node."""
    u, v, left, removed = instance.edges.u, instance.edges.v, np.arange(len(instance.edges)), []
    while len(left):
        context.check_time()
        degree = degrees(len(instance.nodes), u[left], v[left])
        loose = degree[u[left]] + degree[v[left]] - 2 < lists.length[left]
        if 200 * loose.sum() < len(instance.nodes) + len(left):
            break
        removed.append(left[loose])
        left = left[~loose]
    rest = _Remainder(instance, lists, left, context)
    rest.peel(context)
    order, in_square = np.concatenate([*removed, np.array(rest.removed, np.int64)]), np.zeros(len(u), bool)
    in_square[rest.in_squares] = True
    return Peeled(np.delete(np.arange(len(u)), order), order, in_square)


class _Remainder:
    def __init__(self, instance: Instance, lists: Lists, edges: Ints, context: Context) -> None:
        self._edge_to: dict[int, dict[int, int]] = defaultdict(dict)
        for start, stop in slices(len(edges), context, SLICE):
            rows = edges[start:stop]
            for edge, u, v in np.column_stack([rows, instance.edges.u[rows], instance.edges.v[rows]]).tolist():
                self._edge_to[u][v] = self._edge_to[v][u] = edge
        self._length: list[int] = lists.length.tolist()
        self._queue, self._queued = deque(self._edge_to), set(self._edge_to)
        self.removed: list[int] = []
        self.in_squares: list[int] = []

    def peel(self, context: Context) -> None:
        """A 4-cycle can go once its last edge has become tight, so each edge needs only one search."""
        searched = set()
        while self._queue:
            context.check_time()
            self._queued.remove(a := self._queue.popleft())
            for b, edge in list(self._edge_to[a].items()):
                if b not in self._edge_to[a] or (slack := self._slack(a, b)) < 0:
                    continue
                if slack:
                    self.removed.append(self._take(a, b))
                elif edge not in searched:
                    context.check_time()
                    searched.add(edge)
                    self._take_square(a, b)

    def _slack(self, a: int, b: int) -> int:
        return self._length[self._edge_to[a][b]] - (len(self._edge_to[a]) + len(self._edge_to[b]) - 2)

    def _take_square(self, a: int, b: int) -> None:
        if len(self._edge_to[b]) > len(self._edge_to[a]):
            a, b = b, a
        for c in self._edge_to[b]:
            if c == a or self._slack(b, c) < 0:
                continue
            for d in self._edge_to[c].keys() & self._edge_to[a].keys():
                if d != b and self._slack(c, d) >= 0 and self._slack(d, a) >= 0:
                    self.removed += self._take(a, b), self._take(b, c), self._take(c, d), self._take(d, a)
                    self.in_squares += self.removed[-4:]
                    return

    def _take(self, a: int, b: int) -> int:
        for node in a, b:
            if node not in self._queued:
                self._queued.add(node)
                self._queue.append(node)
        del self._edge_to[a][b]
        return self._edge_to[b].pop(a)
