"""A quick bound at any size, from how many clusters of terminals must be merged.

Give each node to its nearest terminal, and let an edge between two such cells cost its length plus the distance of its
nearer end. At a radius r, join into clusters the cells with an edge that costs less. If a forest makes k(r) merges
among those clusters, its length is at least the integral of k(r). So the objective is at least the integral, over r,
of a problem with no geometry: to merge the clusters one at a time, each merge taking one unit.
"""

import numpy as np
from scipy import sparse

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.shortest_paths import spread
from spanloom_tasks.algorithms.union_find import singletons, union
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof.findings import node_demand
from spanloom_tasks.core import Deadline, Flags, Floats, Ints, kernel

MOST_RADII = 48


def cluster_bound(network: Network, deadline: Deadline) -> float:
    """O(m log m), and O(p log p) for each radius. It tries one radius at least, and more until the deadline."""
    a, b, radius = _merges(network)
    radii, waiting = np.zeros(1), np.zeros(1)
    for merges in _most_telling(radius):
        place = np.searchsorted(radii, radius[merges])
        radii = np.insert(radii, place, radius[merges])
        waiting = np.insert(waiting, place, _unit_bound(network, _clusters(network.node_count, a[:merges], b[:merges])))
        if deadline.passed:
            break
    return float(np.diff(radii) @ waiting[1:])


def _merges(network: Network) -> tuple[Ints, Ints, Floats]:
    """The terminals whose clusters merge as the radius grows, and the radii at which they do."""
    nodes, u, v = network.node_count, network.u, network.v
    near, via = np.where(node_demand(network) > 0, 0, np.inf), np.full(nodes, -1)
    spread(adjacency(nodes, u, v, False), network.length, near, via)
    cell = np.where(via < 0, np.arange(nodes), u[via] + v[via] - np.arange(nodes))
    for _ in range(nodes.bit_length()):
        cell = cell[cell]
    price = np.minimum(near[u], near[v]) + network.length
    order = np.argsort(price)
    order = order[_join(singletons(nodes), cell[u[order]], cell[v[order]])]
    return cell[u[order]], cell[v[order]], price[order]


def _most_telling(radius: Floats) -> list[int]:
    """Numbers of merges at which to look, each adding the most area under the count of merges still to come."""
    left = len(radius) - np.arange(len(radius))
    chosen: list[int] = []
    floor, start = np.zeros(len(radius)), np.zeros(len(radius))
    while len(chosen) < MOST_RADII and (area := (radius - start) * (left - floor)).max() > 0:
        chosen.append(merges := int(area.argmax()))
        floor[:merges], start[merges:] = (
            np.maximum(floor[:merges], left[merges]),
            np.maximum(start[merges:], radius[merges]),
        )
    return chosen


def _clusters(node_count: int, a: Ints, b: Ints) -> Ints:
    sets = singletons(node_count)
    _join(sets, a, b)
    cluster = np.where(sets < 0, np.arange(node_count), sets)
    while (sets[cluster] >= 0).any():
        cluster = cluster[cluster]
    return cluster


@kernel
def _join(sets: Ints, a: Ints, b: Ints) -> Flags:
    merged = np.empty(len(a), np.bool_)
    for row in range(len(a)):
        merged[row] = union(sets, a[row], b[row]) >= 0
    return merged


def _unit_bound(network: Network, cluster: Ints) -> float:
    """The sum, over k = 0, 1, 2..., of the least weight that still waits after k merges of clusters."""
    count = network.node_count
    if len(network.node_weight):
        mass = -np.sort(-np.bincount(cluster, network.node_weight))
        return float((mass[1:] * mass.cumsum()[:-1]) @ np.arange(1, len(mass)))
    a, b = cluster[network.pair_u], cluster[network.pair_v]
    apart = a != b
    ends = np.minimum(a, b)[apart], np.maximum(a, b)[apart]
    between = sparse.csr_array((network.pair_weight[apart], ends), shape=(count, count)).tocoo()
    # Each merge brings in one cluster, with half of each of its pairs, and the other half of its pair with the root.
    heaviest = np.zeros(count)
    for end in between.coords:
        np.maximum.at(heaviest, end, between.data)
    prize = np.sort(heaviest + sum(np.bincount(end, between.data, count) for end in between.coords))[::-1] / 2
    lightest = np.r_[0, np.sort(between.data).cumsum()]
    merges = np.arange(count)
    by_prizes = lightest[-1] - np.r_[0, prize[1:].cumsum()]
    by_pair_count = lightest[np.maximum(0, between.nnz - merges * (merges + 1) // 2)]
    return float(np.maximum(by_prizes, by_pair_count).sum())
