"""The check."""

import networkx as nx
import numpy as np

from spanloom_tasks.core import require
from spanloom_tasks.graphs.edge_list_coloring.model import Instance, Solution

RECOUNTED_EDGES = 300


def check(instance: Instance, solution: Solution) -> None:
    color, u, v, lists = solution.color, instance.edges.u, instance.edges.v, instance.lists
    require(len(color) == len(u), "each edge needs one colour")
    if lists is None:
        allowed = color < (instance.color_count or 0)
    else:
        allowed = np.bincount(lists.edge[color[lists.edge] == lists.color], minlength=len(u)) > 0
    require(allowed.all(), "an edge's colour is not on its list")
    rank = np.unique(color, return_inverse=True)[1]
    meetings = np.sort(np.append(u * len(u) + rank, v * len(u) + rank))
    require(np.diff(meetings).all(), "two edges at one node share a colour")
    if len(u) <= RECOUNTED_EDGES:
        _check_figures(instance, solution)


def _check_figures(instance: Instance, solution: Solution) -> None:
    graph, lists = nx.Graph(), instance.lists
    for row, (u, v) in enumerate(zip(instance.edges.u.tolist(), instance.edges.v.tolist(), strict=True)):
        length = instance.color_count if lists is None else len(np.unique(lists.color[lists.edge == row]))
        graph.add_edge(u, v, length=length)
    require(solution.degeneracy == max(nx.core_number(graph).values(), default=0), "the degeneracy is wrong")
    top = max((degree for _, degree in graph.degree), default=0)
    covered = nx.is_planar(graph) and not _has_pattern(graph)
    sufficient = (7 if top == 5 else top + 1) if covered else None
    require(solution.sufficient_list_size == sufficient, "sufficient_list_size is wrong")
    while removable := _removable(graph):
        graph.remove_edges_from(removable)
    require(solution.core_size == len(graph.edges), "core_size is wrong")


def _has_pattern(graph: nx.Graph) -> bool:
    """Seen from the triangle's tip: two of its neighbours have an edge, and a path of four edges that avoids it."""
    near = {node: set(graph[node]) for node in graph}
    return any(
        (near[x] & near[z]) - {tip, a, b}
        for tip in graph
        for a in near[tip]
        for b in near[tip] & near[a]
        for x in near[a] - {tip, b}
        if near[x] - {tip, a, b}
        for z in near[b] - {tip, a, x}
    )


def _removable(graph: nx.Graph) -> list[tuple[int, int]]:
    degree = dict(graph.degree)
    slack = {(u, v): length - (degree[u] + degree[v] - 2) for u, v, length in graph.edges(data="length")}
    if loose := [edge for edge in slack if slack[edge] > 0]:
        return loose
    tight = nx.Graph([edge for edge in slack if slack[edge] == 0])
    return [(a, b) for a, b in tight.edges if any(set(tight[a]) & set(tight[c]) - {b} for c in set(tight[b]) - {a})]
