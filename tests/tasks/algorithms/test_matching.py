import networkx as nx
import numpy as np

from spanloom_tasks.algorithms.matching import bipartite_matching, perfect_matching
from spanloom_tasks.core import Context, Sense


def test_a_perfect_matching_is_found_exactly_when_there_is_one():
    outcomes = set()
    for seed in range(150):
        count = 4 + 2 * (seed % 12)
        graph = nx.gnm_random_graph(count, 8 * count // 5 - 2, seed=seed)
        partner = perfect_matching([list(graph[node]) for node in graph], Context(Sense.VALUE))
        outcomes.add(partner is None)
        if partner is None:
            assert 2 * len(nx.max_weight_matching(graph)) < count
        else:
            assert all(graph.has_edge(node, partner[node]) and partner[partner[node]] == node for node in graph)
    assert outcomes == {True, False}


def test_a_shuffled_band_is_matched():
    label = np.random.default_rng(0).permutation(1009)
    suited = label[label[label < 1000, None] + np.arange(10)]
    partner = bipartite_matching(1000, 1009, np.arange(1000).repeat(10), suited.ravel())
    assert len(set(partner)) == 1000
    assert (suited == partner[:, None]).any(axis=1).all()


def test_a_left_node_without_room_stays_unmatched():
    assert sorted(bipartite_matching(3, 2, np.array([0, 1, 2, 2]), np.array([0, 0, 0, 1]))) == [-1, 0, 1]
