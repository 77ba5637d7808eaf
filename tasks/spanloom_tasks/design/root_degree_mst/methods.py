"""Both methods choose the root's edges, and complete the tree from the minimum spanning forest of the other nodes."""

import struct

import numpy as np

from spanloom_tasks.algorithms.union_find import acyclic, find, find_each, singletons, union, union_each
from spanloom_tasks.core import Answer, Context, Flags, Floats, Infeasible, Ints, NoOptions, kernel, shown
from spanloom_tasks.design.root_degree_mst.model import Instance, Links, Solution

BATCH = 2**20
"""How many edges are sorted at a time."""


class _Split:
    """The root's edges, or spokes, and the minimum spanning forest without the root: both as rows by rising weight."""

    def __init__(self, instance: Instance, context: Context) -> None:
        self.instance, self.edges, self.count = instance, instance.edges, len(instance.nodes)
        at_root = (self.edges.u == instance.root) | (self.edges.v == instance.root)
        spokes = np.flatnonzero(at_root)
        self.spokes = spokes[np.argsort(self.edges.weight[spokes], kind="stable")]
        self.spoke_ends = self.edges.u[self.spokes] + self.edges.v[self.spokes] - instance.root
        sets = singletons(self.count)
        self.forest = self._kruskal(sets, np.flatnonzero(~at_root), context)
        self.parts = self.count - 1 - len(self.forest)
        self._require_feasible(sets)

    def _kruskal(self, sets: Ints, rows: Ints, context: Context) -> Ints:
        """Sorts the lightest edges first. Most of the others then close cycles, and need no sorting."""
        u, v, weight, taken = self.edges.u, self.edges.v, self.edges.weight, [rows[:0]]
        while len(rows):
            context.check_time()
            weights = weight[rows]
            light = weights <= (np.partition(weights, BATCH)[BATCH] if len(rows) > BATCH else np.inf)
            batch, rows = rows[light][np.argsort(weights[light], kind="stable")], rows[~light]
            context.check_time()
            taken.append(batch[union_each(sets, u[batch], v[batch])])
            if len(rows):
                part = find_each(sets, np.arange(len(sets)))
                rows = rows[part[u[rows]] != part[v[rows]]]
        return np.concatenate(taken)

    def _require_feasible(self, sets: Ints) -> None:
        ids, root, degree = self.instance.nodes.id, self.instance.root, self.instance.degree
        part = find_each(sets, np.arange(len(sets)))
        if (lost := ~np.isin(part, part[np.append(self.spoke_ends, root)])).any():
            raise Infeasible(f"no path joins the root to node {shown(ids[lost.argmax()])}")
        if not self.parts <= degree <= len(self.spokes):
            raise Infeasible(f"the root's degree can be from {self.parts} to {len(self.spokes)}, not {degree}")

    def tree_with(self, chosen: Ints, penalty: float, method: str) -> Answer[Solution]:
        # The paper leaves the other spokes in the graph for this last step, and so can overshoot the degree.
        u, v, rows = self.edges.u, self.edges.v, np.append(self.spokes[chosen], self.forest)
        rows = np.sort(rows[acyclic(self.count, u[rows], v[rows])])
        solution = Solution(tree_edges=rows, penalty=penalty + 0.0, links=Links(u=u[rows], v=v[rows]))
        return Answer(solution, proven=True, solved_by=method)


def swap_sort(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Each part of the forest takes its lightest spoke. Any other can replace one edge, and the cheapest swaps win."""
    split, edges = _Split(instance, context), instance.edges
    held = np.full(split.count, len(split.spokes))
    held[split.spoke_ends] = np.arange(len(split.spokes))
    replaced = np.full(len(split.spokes) + 1, np.inf)
    context.check_time()
    _shelve(held, edges.u[split.forest], edges.v[split.forest], edges.weight[split.forest], replaced)
    prices = edges.weight[split.spokes] - replaced[:-1]
    order = np.argsort(prices, kind="stable")
    last = max(instance.degree - 1, split.parts)
    penalty = -float(prices[order[last]]) if last < len(order) else 0.0
    return split.tree_with(order[: instance.degree], penalty, "swap-sort")


def penalty_search(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Bisect down to two neighbouring floating-point numbers, so that no tolerance is needed."""
    split, edges = _Split(instance, context), instance.edges
    forest = edges.u[split.forest], edges.v[split.forest], edges.weight[split.forest]
    spoke_weights = edges.weight[split.spokes]

    def spokes_used(rank: int) -> Flags:
        context.check_time()
        sets = singletons(split.count)
        return _spokes_used(sets, *forest, instance.root, split.spoke_ends, spoke_weights, _unranked(rank))

    high = _rank(float(np.ptp(edges.weight)) if len(edges) else 0.0)
    low = -high - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if spokes_used(middle).sum() <= instance.degree else (middle, high)
    above, below = spokes_used(high), spokes_used(low)
    chosen = np.append(np.flatnonzero(above), np.flatnonzero(below & ~above))[: instance.degree]
    return split.tree_with(chosen, _unranked(high), "penalty-search")


def _rank(magnitude: float) -> int:
    """How many floating-point numbers lie from 0 up to this one."""
    return int.from_bytes(struct.pack(">d", abs(magnitude)))


def _unranked(rank: int) -> float:
    return float(struct.unpack(">d", abs(rank).to_bytes(8))[0]) * (-1 if rank < 0 else 1)


@kernel
def _shelve(held: Ints, u: Ints, v: Ints, weight: Floats, replaced: Floats) -> None:
    """Grow the forest, each set holding its lightest spoke. The heavier of two can replace the edge that joins them."""
    sets = singletons(len(held))
    for row in range(len(u)):
        a, b = held[find(sets, u[row])], held[find(sets, v[row])]
        held[union(sets, u[row], v[row])] = min(a, b)
        replaced[max(a, b)] = weight[row]


@kernel
def _spokes_used(
    sets: Ints, u: Ints, v: Ints, weight: Floats, root: int, ends: Ints, spoke_weight: Floats, penalty: float
) -> Flags:
    """Kruskal's algorithm on the two sorted lists, merged. A spoke loses every tie."""
    used, row = np.empty(len(ends), np.bool_), 0
    for spoke in range(len(ends)):
        while row < len(u) and weight[row] - spoke_weight[spoke] <= penalty:
            union(sets, u[row], v[row])
            row += 1
        used[spoke] = union(sets, root, ends[spoke]) >= 0
    return used
