"""The edges of a construction problem, and their reduction to those that a good plan may have to build."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.union_find import find, singletons, union
from spanloom_tasks.core import Flags, Floats, Infeasible, Ints, Labels, NodeRefs, Role, Table, field, kernel, shown


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    length: Floats = field("The time that it takes to build.", minimum=0, role=Role.EDGE_VALUE)
    built: Flags = field("Whether it already stands, joining its ends from time 0.", default=False, role=Role.BUILT)


class Reduced(NamedTuple):
    """A simple graph with positive lengths. Each component holds a pair, and each leaf is the end of one."""

    node_count: int
    u: Ints
    v: Ints
    length: Floats
    row: Ints
    """Each edge's row in the instance."""
    site: Ints
    """For each node of the instance, the node that it became, or -1. Equal at both ends of a pair joined for free."""


def reduced(ids: Labels, edges: Edges, pair_u: Ints, pair_v: Ints) -> Reduced:
    """Contract built and zero-length edges, drop loops and longer parallel edges, and prune dead ends.

    Near linear. Raises `Infeasible` if one of the pairs can never be joined.
    """
    site, wanted = np.empty(len(ids), np.int64), np.zeros(len(ids), np.bool_)
    apart = _contract(edges.u, edges.v, edges.length, edges.built, pair_u, pair_v, site, wanted)
    if apart >= 0:
        raise Infeasible(f"no edges lead from node {shown(ids[pair_u[apart]])} to node {shown(ids[pair_v[apart]])}")
    u, v = site[edges.u], site[edges.v]
    row = _shortest_of_twins(first_twins(len(ids), u, v), edges.length)
    node_count, row = _prune(u, v, row, wanted, site)
    return Reduced(node_count, site[edges.u[row]], site[edges.v[row]], edges.length[row], row, site)


@kernel
def first_twins(node_count: int, u: Ints, v: Ints) -> Ints:
    """For each link, the first that has the same two ends, in either direction. A loop gets -1."""
    low, high, twin = np.empty(len(u), np.int64), np.empty(len(u), np.int64), np.empty(len(u), np.int64)
    for link in range(len(u)):
        low[link], high[link] = (0, 0) if u[link] == v[link] else (min(u[link], v[link]), max(u[link], v[link]))
    links = adjacency(node_count, low, high, len(u) > 0)
    latest = singletons(node_count)
    for node in range(node_count):
        for slot in range(links.first[node], links.first[node + 1]):
            other, link = links.head[slot], links.edge[slot]
            if latest[other] < 0 or low[latest[other]] != node:
                latest[other] = link
            twin[link] = -1 if other == node else latest[other]
    return twin


@kernel
def _contract(
    u: Ints, v: Ints, length: Floats, built: Flags, pair_u: Ints, pair_v: Ints, site: Ints, wanted: Flags
) -> int:
    """Fill in each node's site (-1 far from all pairs) and mark the sites to join. Returns a hopeless pair, or -1."""
    free, reach = singletons(len(site)), singletons(len(site))
    for row in range(len(u)):
        union(reach, u[row], v[row])
        if built[row] or length[row] == 0:
            union(free, u[row], v[row])
    in_use = np.zeros(len(site), np.int64)
    for pair in range(len(pair_u)):
        a, b = find(free, pair_u[pair]), find(free, pair_v[pair])
        if find(reach, a) != find(reach, b):
            return pair
        if a != b:
            wanted[a] = wanted[b] = True
            in_use[find(reach, a)] = 1
    for node in range(len(site)):
        site[node] = find(free, node) if in_use[find(reach, node)] else -1
    return -1


@kernel
def _shortest_of_twins(twin: Ints, length: Floats) -> Ints:
    best = np.empty(len(twin), np.int64)
    for row in range(len(twin)):
        if twin[row] == row or (twin[row] >= 0 and length[row] < length[best[twin[row]]]):
            best[twin[row]] = row
    count = 0
    for row in range(len(twin)):
        if twin[row] == row:
            best[count] = best[row]
            count += 1
    return best[:count]


@kernel
def _prune(u: Ints, v: Ints, rows: Ints, wanted: Flags, site: Ints) -> tuple[int, Ints]:
    """Peel unwanted leaves, and renumber the sites that remain. Returns their count and the rows between them."""
    degree, xor_of_rows = np.zeros(len(site), np.int64), np.zeros(len(site), np.int64)
    for row in rows:
        for end in (u[row], v[row]):
            degree[end] += 1
            xor_of_rows[end] ^= row
    for start in range(len(site)):
        leaf = start
        while degree[leaf] == 1 and not wanted[leaf]:
            row, degree[leaf] = xor_of_rows[leaf], 0
            leaf = u[row] + v[row] - leaf
            degree[leaf] -= 1
            xor_of_rows[leaf] ^= row
    kept = 0
    for row in rows:
        if degree[u[row]] and degree[v[row]]:
            rows[kept] = row
            kept += 1
    number, count = singletons(len(site)), 0
    for node in range(len(site)):
        if degree[node]:
            number[node] = count
            count += 1
    for node in range(len(site)):
        if site[node] >= 0:
            site[node] = number[site[node]]
    return count, rows[:kept]
