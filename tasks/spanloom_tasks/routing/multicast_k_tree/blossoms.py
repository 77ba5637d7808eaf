"""Edmonds' blossom method for a perfect matching of greatest weight in a complete graph.

NetworkX's takes longer than the default time limit on 300 nodes and cannot be stopped, and HiGHS stalls on the ties.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from spanloom_tasks.core import FloatMatrix

Edge = tuple[int, int]
INNER, UNREACHED, OUTER = -1, 0, 1


@dataclass(eq=False)
class _Blossom:
    """One node, or an odd cycle of blossoms. Edge i leads from child i to the next, and the odd edges are matched."""

    nodes: list[int]
    base: int
    """The one node that is not matched within it. It lies in the first child."""
    children: list["_Blossom"] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    price: float = 0.0
    entry: Edge = (-1, -1)
    """While it is inner: the edge by which the tree reached it."""

    def child_of(self, node: int) -> "_Blossom":
        return next(child for child in self.children if node in child.nodes)

    def path_to_base(self, node: int) -> list[Edge]:
        """The way round from the node's child to the first. Its edges are matched and unmatched in turn."""
        start = self.children.index(self.child_of(node))
        return self.edges[start:] if start % 2 else _backwards(self.edges[:start])


class Matching:
    """`weight` is symmetric, and of even size. Alternating trees are grown one at a time."""

    def __init__(self, weight: FloatMatrix) -> None:
        count = len(weight)
        self.mate = [-1] * count
        self._weight, self._price = weight, weight.max(axis=1) / 2
        self.ceiling = float(self._price.sum())
        """The value of the dual solution. No perfect matching weighs more, and the complete one weighs as much."""
        self._top = [_Blossom([node], node) for node in range(count)]
        self._side = np.zeros(count, np.int64)
        self._tree: dict[_Blossom, int] = {}
        # By node: the outer node of another blossom to which it has the least slack, and that slack.
        self._nearest, self._slack = np.zeros(count, np.int64), np.empty(count)

    def complete(self, proceed: Callable[[], bool]) -> bool:
        """Match all nodes, unless `proceed`, which is asked before each new pair, says no."""
        while -1 in self.mate:
            if not proceed():
                return False
            self._grow(self.mate.index(-1))
        return True

    def _grow(self, root: int) -> None:
        self._side[:], self._slack[:], self._tree = UNREACHED, np.inf, {}
        self._label(self._top[root], OUTER)
        while True:
            room = np.where(self._side == INNER, np.inf, self._slack / np.maximum(1, 1 + self._side))
            node = int(room.argmin())
            edge, reached = (int(self._nearest[node]), node), self._top[node]
            inner = (blossom for blossom, side in self._tree.items() if side == INNER and blossom.children)
            cheapest = min(inner, key=lambda blossom: blossom.price, default=None)
            if cheapest and cheapest.price / 2 < room[node]:
                self._reprice(cheapest.price / 2)
                self._expand(cheapest)
                continue
            self._reprice(float(room[node]))
            if self._side[node] == OUTER:
                self._shrink(edge)
            elif self.mate[reached.base] >= 0:
                self._enter(edge)
                self._label(self._top[self.mate[reached.base]], OUTER)
            else:
                return self._augment(edge)

    def _reprice(self, step: float) -> None:
        if step > 0:
            self.ceiling -= step
            self._price -= step * self._side
            self._slack -= step * (1 + self._side)
            for blossom, side in self._tree.items():
                blossom.price += 2 * step * side

    def _enter(self, edge: Edge) -> None:
        self._top[edge[1]].entry = edge
        self._label(self._top[edge[1]], INNER)

    def _label(self, blossom: _Blossom, side: int) -> None:
        nodes = np.array(blossom.nodes)
        self._tree[blossom] = self._side[nodes] = side
        if side == OUTER:
            slack = self._price[nodes, None] + self._price - self._weight[nodes]
            slack[:, nodes] = np.inf
            closer = slack.min(axis=0) < self._slack
            self._nearest[closer], self._slack[closer] = nodes[slack[:, closer].argmin(axis=0)], slack[:, closer].min(0)
            slack[:, self._side != OUTER] = np.inf
            self._nearest[nodes], self._slack[nodes] = slack.argmin(axis=1), slack.min(axis=1)

    def _path_to_root(self, node: int) -> list[Edge]:
        """From an outer node's blossom. Its edges are matched and unmatched in turn."""
        path: list[Edge] = []
        while (mate := self.mate[self._top[node].base]) >= 0:
            above, entered = self._top[mate].entry
            path += [(self._top[node].base, mate), (entered, above)]
            node = above
        return path

    def _shrink(self, edge: Edge) -> None:
        down, up = map(self._path_to_root, edge)
        while down and up and down[-1] == up[-1]:
            del down[-1], up[-1]
        edges = [*_backwards(down), edge, *up]
        children = [self._top[start] for start, _ in edges]
        blossom = _Blossom([node for child in children for node in child.nodes], children[0].base, children, edges)
        for child in children:
            del self._tree[child]
        self._make_top(blossom)
        self._label(blossom, OUTER)

    def _expand(self, blossom: _Blossom) -> None:
        """The children between its entry and its base stay in the tree."""
        del self._tree[blossom]
        self._side[blossom.nodes] = UNREACHED
        for child in blossom.children:
            self._make_top(child)
        self._enter(blossom.entry)
        for edge in blossom.path_to_base(blossom.entry[1])[1::2]:
            self._label(self._top[edge[0]], OUTER)
            self._enter(edge)

    def _make_top(self, blossom: _Blossom) -> None:
        for node in blossom.nodes:
            self._top[node] = blossom

    def _augment(self, edge: Edge) -> None:
        """Swap matched and unmatched edges from the free blossom at the edge's end up to the root, at every depth."""
        new_edges = [edge, *self._path_to_root(edge[0])[1::2]]
        pending = [(self._top[end], end) for pair in new_edges for end in pair]
        while pending:
            blossom, base = pending.pop()
            blossom.base = base
            if blossom.children:
                inside = blossom.path_to_base(base)[1::2]
                new_edges += inside
                pending += [(blossom.child_of(end), end) for pair in [*inside, (base,)] for end in pair]
                turn = blossom.children.index(blossom.child_of(base))
                blossom.children = blossom.children[turn:] + blossom.children[:turn]
                blossom.edges = blossom.edges[turn:] + blossom.edges[:turn]
        for one, other in new_edges:
            self.mate[one], self.mate[other] = other, one


def _backwards(path: list[Edge]) -> list[Edge]:
    return [(end, start) for start, end in reversed(path)]
