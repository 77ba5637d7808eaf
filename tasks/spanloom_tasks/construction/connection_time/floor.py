"""The cheapest bound: no pair is joined before its shortest path could be built."""

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.core import kernel

MOST_EDGE_VISITS = 500_000


@kernel
def floor(network: Network) -> float:
    """The sum of weight times distance, in a twentieth of a second.

    On a large network it runs out of time, and the pairs that it did not reach count nothing.
    """
    count, weight = network.node_count, network.node_weight
    graph = adjacency(count, network.u, network.v, count < 0)
    partners = adjacency(count, network.pair_u, network.pair_v, count > 0)
    total, visits = 0.0, 0
    for node in range(count):
        if partners.first[node] == partners.first[node + 1] and not (len(weight) and weight[node] > 0):
            continue
        distance = shortest_paths(graph, network.length, node)[0]
        for slot in range(partners.first[node], partners.first[node + 1]):
            total += network.pair_weight[partners.edge[slot]] * distance[partners.head[slot]]
        for other in range(node + 1, len(weight)):
            total += weight[node] * weight[other] * distance[other]
        visits += len(network.u)
        if visits > MOST_EDGE_VISITS:
            break
    return total
