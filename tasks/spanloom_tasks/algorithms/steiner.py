"""The subset dynamic program of Dreyfus and Wagner for Steiner trees, with a price on each split of the terminals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.shortest_paths import spread
from spanloom_tasks.core import FloatMatrix, Floats, Ints, kernel

SLICE = 3_000_000
"""The table cells to combine between two calls of `proceed`."""

CELLS_PER_SLOT = 50
"""How many cells can be combined in the time that Dijkstra's algorithm spends on one end of an edge."""


class SteinerProblem(NamedTuple):
    """Join the terminals at least cost. The last terminal is the root; a subset of the others is a bit mask."""

    graph: Adjacency
    """Undirected."""
    length: Floats
    terminals: Ints
    """At least two."""
    multiplier: Floats
    """By subset: the factor on the length of an edge that cuts it off from the root. All ones gives Steiner trees.

    A subset with factor 0 need not be joined to the rest at all, which gives Steiner forests.
    """


def table_bytes(node_count: int, terminal_count: int) -> float:
    return 8 * (node_count + 1) * 2.0 ** min(terminal_count - 1, 100)


def table_work(node_count: int, edge_count: int, terminal_count: int) -> float:
    """The steps that `subset_costs` takes, each about a nanosecond."""
    others = min(terminal_count - 1, 100)
    return 3.0**others / 2 * (node_count + 8) + 2.0**others * 2 * edge_count * CELLS_PER_SLOT


def subset_costs(problem: SteinerProblem, proceed: Callable[[], bool]) -> FloatMatrix | None:
    """For each subset and node, the least cost of a tree that joins the subset to the node.

    The optimum is in the last row, at the root. O(3^t n + 2^t m log m) for t terminals. Gives None if `proceed`,
    which is asked before each slice of a few milliseconds, says no.
    """
    costs = np.zeros((len(problem.multiplier), len(problem.graph.first) - 1))
    subset, via = 1, np.empty(costs.shape[1], np.int64)
    while subset < len(costs):
        if not proceed():
            return None
        subset = _fill(problem, costs, subset, via)
    return costs


def tree_edges(problem: SteinerProblem, costs: FloatMatrix, *, by_node: bool = False) -> tuple[Ints, Ints]:
    """The edge rows of an optimum for the last subset in `costs`, and the subset that each cuts off.

    An edge may occur more than once. `by_node` is for a graph whose `edge` is the node that each slot leaves, so that
    lengths are node weights. The rows are then the tree's nodes, but for the root.
    """
    graph, edges, subsets = problem.graph, [], []
    pending = [(len(costs) - 1, int(problem.terminals[-1]))]
    while pending:
        subset, node = pending.pop()
        via = np.full(costs.shape[1], -1)
        origin = _solve_subset(problem, costs, subset, via)
        if problem.multiplier[subset] == 0:
            node = origin
        while via[node] >= 0:
            edges.append(via[node])
            subsets.append(subset)
            slots = slice(graph.first[node], graph.first[node + 1])
            node = via[node] if by_node else graph.head[slots][graph.edge[slots] == via[node]][0]
        if subset & (subset - 1):
            parts = np.flatnonzero(np.arange(subset) & ~subset == 0)[1:]
            part = int(parts[np.argmin(costs[parts, node] + costs[subset ^ parts, node])])
            pending += [(part, node), (subset ^ part, node)]
    return np.array(edges, np.int64), np.array(subsets, np.int64)


@kernel
def _fill(problem: SteinerProblem, costs: FloatMatrix, subset: int, via: Ints) -> int:
    work = 0
    while subset < len(costs) and work < SLICE:
        _solve_subset(problem, costs, subset, via)
        cells, members = costs.shape[1] + 8, subset & (subset - 1)
        while members:
            cells, members = 2 * cells, members & (members - 1)
        work += cells + CELLS_PER_SLOT * len(problem.graph.head)
        subset += 1
    return subset


@kernel
def _solve_subset(problem: SteinerProblem, costs: FloatMatrix, subset: int, via: Ints) -> int:
    """Fill the subset's row from those of its parts. Returns the node where it is cheapest."""
    row, rest, origin = costs[subset], subset & (subset - 1), 0
    row[:] = np.inf
    for index in range(len(problem.terminals) - 1):
        if subset == 1 << index:
            row[problem.terminals[index]] = 0.0
    part = rest
    while part:
        one, other = costs[part], costs[subset ^ part]
        for node in range(len(row)):
            row[node] = min(row[node], one[node] + other[node])
        part = (part - 1) & rest
    for node in range(len(row)):
        if row[node] < row[origin]:
            origin = node
    if problem.multiplier[subset] == 0:
        row[:] = row[origin]
    else:
        price = np.empty(len(problem.length))
        for edge in range(len(price)):
            price[edge] = problem.multiplier[subset] * problem.length[edge]
        spread(problem.graph, price, row, via)
    return origin
