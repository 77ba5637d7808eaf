"""The check. It puts the claims about criticality to a plain search of bounded length."""

import numpy as np

from spanloom_tasks.core import Flags, Ints, kernel, require
from spanloom_tasks.graphs.vertex_critical.model import Instance, Solution

MOST_WORK = 60_000_000
MOST_NODES = 500
UNDECIDED = -1


def check(instance: Instance, solution: Solution) -> int:
    count, u, v, coloring = len(instance.nodes), instance.edges.u, instance.edges.v, solution.coloring
    require(np.array_equal(np.sort(coloring.id), np.arange(count)), "each node must be coloured once")
    color = coloring.color[np.argsort(coloring.id)]
    require((color[u] != color[v]).all(), "two neighbours share a colour")
    colors = len(np.unique(color))
    require(color.max() == colors - 1, "the colours must be numbered from 0 without gaps")

    nodes, edges, search = solution.critical_nodes, solution.critical_edges, _Search(colors - 1)
    claims = {claim is None for claim in (nodes, edges, solution.vertex_critical)}
    require(len(claims) == 1, "critical_nodes, critical_edges and vertex_critical must be given together")
    if nodes is not None and edges is not None:
        require((np.diff(nodes) > 0).all() and (np.diff(edges) > 0).all(), "the critical lists must be in order")
        require(solution.vertex_critical == (len(nodes) == count), "vertex_critical is wrong")
        require(np.isin([u[edges], v[edges]], nodes).all(), "the ends of a critical edge must be critical")
        search.confirm("the graph", count, u, v, nodes, edges)
    if instance.seed_edges is not None:
        _check_expansion(instance, solution, search)
    else:
        expansion = solution.expanded_edges, solution.expanded_node_count, solution.expanded_edge_count
        require(all(part is None for part in expansion), "there is no expansion without a seed")
    return colors


def _check_expansion(instance: Instance, solution: Solution, search: "_Search") -> None:
    """Each gadget must be the seed with one node split, and have a colouring. The paper's theorem does the rest."""
    table, replaced = solution.expanded_edges, solution.critical_edges
    require(table is not None and solution.vertex_critical, "a seed asks for the expansion of a vertex-critical graph")
    assert table is not None
    assert replaced is not None
    (ids, seed_u, seed_v), count = instance.seed, len(instance.nodes)
    size, hosts = len(ids), np.sort([instance.edges.u, instance.edges.v], axis=0).T
    search.confirm("the seed", size, seed_u, seed_v, np.arange(size), np.arange(0))
    counts = count + len(replaced) * (size - 1), len(hosts) + len(replaced) * (len(seed_u) - 1)
    stated = solution.expanded_node_count, solution.expanded_edge_count
    require(stated == counts and len(table) == counts[1], "the expansion's size is wrong")
    pairs = np.sort([table.u, table.v], axis=0).T
    gadget_of = np.maximum((pairs[:, 1] - count) // (size - 1), -1)
    blocks = np.split(pairs[np.argsort(gadget_of)], np.searchsorted(np.sort(gadget_of), np.arange(len(replaced))))
    kept = sorted(np.delete(hosts, replaced, axis=0).tolist())
    require(sorted(blocks[0].tolist()) == kept, "the edges that are not critical must stay, and no others")
    seed, colorable = sorted(np.sort([seed_u, seed_v], axis=0).T.tolist()), set()
    for gadget, (block, (one, other)) in enumerate(zip(blocks[1:], hosts[replaced].tolist(), strict=True)):
        first = count + gadget * (size - 1)
        place = {one: 0, other: size} | {first + at: at + 1 for at in range(size - 1)}
        require(set(block.ravel().tolist()) == set(place), "a gadget must join its own nodes and its edge's ends")
        split = tuple(sorted((place[a], place[b]) for a, b in block.tolist()))
        require(sorted([a % size, b] for a, b in split) == seed, "a gadget is not the seed with its first node split")
        if split not in colorable and size < MOST_NODES:
            matrix, _ = _ordered(size + 1, *np.transpose(split))
            require(search.colorable(matrix) != 0, "a gadget needs all the colours")
            colorable.add(split)


class _Search:
    """Colours nodes in a fixed order, with one colour too few, until its work is used up."""

    def __init__(self, colors: int) -> None:
        self._colors, self._work = colors, np.array([MOST_WORK])

    def colorable(self, matrix: Flags) -> int:
        self._work -= matrix.size + 20_000
        return int(_backtrack(matrix, self._colors, np.full((2, len(matrix) + 1), -1), self._work))

    def confirm(self, name: str, count: int, u: Ints, v: Ints, nodes: Ints, edges: Ints) -> None:
        if count > MOST_NODES:
            return
        matrix, rank = _ordered(count, u, v)
        require(self.colorable(matrix) != 1, f"{name} needs fewer colours")
        for node in range(count):
            if self._work[0] < 0:
                return
            verdict = self.colorable(np.delete(np.delete(matrix, rank[node], 0), rank[node], 1).copy())
            require(verdict in (UNDECIDED, node in nodes), f"the critical nodes of {name} are wrong")
        for row in np.flatnonzero(np.isin(u, nodes) & np.isin(v, nodes)):
            if self._work[0] < 0:
                return
            without, ends = matrix.copy(), rank[[u[row], v[row]]]
            without[ends, ends[::-1]] = False
            require(self.colorable(without) in (UNDECIDED, row in edges), f"the critical edges of {name} are wrong")


def _ordered(count: int, u: Ints, v: Ints) -> tuple[Flags, Ints]:
    """The adjacency matrix, each node placed when it has the most neighbours before it; and the nodes' places."""
    matrix, order = np.zeros((count, count), bool), []
    matrix[u, v] = matrix[v, u] = True
    pull = matrix.sum(axis=1) / count
    for _ in range(count):
        order.append(node := pull.argmax())
        pull += matrix[node]
        pull[node] = -np.inf
    return matrix[np.ix_(order, order)].copy(), np.argsort(order)


@kernel
def _backtrack(matrix: Flags, colors: int, state: Ints, work: Ints) -> int:
    """1 if there is a colouring, and 0 if not. A node takes at most one colour above the highest before it."""
    color, highest, node = state[0], state[1], 0
    while 0 <= node < len(matrix):
        work[0] -= 5
        if work[0] < 0:
            return UNDECIDED
        color[node] += 1
        if color[node] >= colors or color[node] > highest[node] + 1:
            color[node], node = -1, node - 1
            continue
        earlier = 0
        while earlier < node and not (matrix[node, earlier] & (color[earlier] == color[node])):
            earlier += 1
        work[0] -= earlier
        if earlier == node:
            highest[node + 1], node = max(highest[node], color[node]), node + 1
    return int(node >= 0)
