import itertools

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, solve
from tests.tasks.trees.strategies import network, setting

ID = "graphs.hamiltonian-decomposition"


def decomposable(graph):
    """Remove each Hamiltonian cycle in turn, until at most a matching is left."""
    if graph.degree[0] < 2:
        return True
    paths = (path for end in graph[0] for path in nx.all_simple_paths(graph, 0, end) if len(path) == len(graph))
    return any(decomposable(nx.difference(graph, nx.cycle_graph(path))) for path in paths)


@settings(max_examples=30)
@given(st.sampled_from([(12, 3), (10, 3), (9, 4), (8, 5), (7, 2), (6, 1)]), st.integers(0, 10**6))
def test_a_decomposition_is_found_exactly_when_there_is_one(shape, seed):
    graph = nx.random_regular_graph(shape[1], shape[0], seed=seed)
    if decomposable(graph):
        for method in "auto", "exact", "local-search":
            assert answer(ID, network(graph), method, seed=seed).objective == shape[1] // 2
    else:
        assert {solve(ID, network(graph), method).status for method in ("auto", "exact")} == {"infeasible"}


@pytest.mark.parametrize("ring", range(5, 18))
def test_a_generalized_petersen_graph_fails_exactly_when_its_ring_is_five_modulo_six(ring):
    graph = nx.cycle_graph(ring)
    graph.add_edges_from(edge for i in range(ring) for edge in [(i, ring + i), (ring + i, ring + (i + 2) % ring)])
    assert solve(ID, network(graph), "exact").status == ("infeasible" if ring % 6 == 5 else "solved")


def test_only_a_complete_search_refutes_the_line_graph_of_the_petersen_graph():
    instance = network(nx.convert_node_labels_to_integers(nx.line_graph(nx.petersen_graph())))
    assert solve(ID, instance).status == "infeasible"
    assert solve(ID, instance, "local-search", effort=3).status == "failed"


def test_a_narrow_cut_is_named():
    graph = nx.disjoint_union(*[nx.circulant_graph(40, [1, 2])] * 2)
    graph.remove_edges_from([(0, 1), (40, 41)])
    graph.add_edges_from([(0, 40), (1, 41)])
    assert "only 2 of the 4 edges" in solve(ID, network(graph)).message


def test_a_missing_perfect_matching_is_named():
    lobe = [(0, 1), (0, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)]
    graph = nx.Graph([(5 * i + u, 5 * i + v) for i in range(3) for u, v in lobe] + [(15, 0), (15, 5), (15, 10)])
    assert "no perfect matching" in solve(ID, network(graph)).message


def rotated(state, places):
    moved = dict(zip(places, places[1:] + places[:1], strict=True))
    return tuple(state[moved.get(place, place)] for place in range(len(state)))


@pytest.mark.parametrize(
    ("instance", "length", "moves"),
    [
        ({"family": "complete-transposition", "dimension": 4}, 4, list(itertools.combinations(range(4), 2))),
        ({"family": "alternating-group", "dimension": 5}, 5, [(0, 1, 2), (0, 1, 3), (0, 1, 4)]),
        ({"family": "rotation-swap", "dimension": 5, "position": 3}, 5, [(0, 1, 2, 3, 4), (2, 3)]),
        ({"family": "hypercube-extension-1", "dimension": 2}, 6, [(0, 1), (0, 2), (3, 4), (3, 5)]),
        ({"family": "hypercube-extension-2", "dimension": 2}, 6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]),
    ],
)
def test_a_family_is_the_arrangements_that_its_moves_reach_in_lexicographic_order(instance, length, moves):
    graph, queue = nx.Graph(), [tuple(range(length))]
    for state in queue:
        reached = [rotated(state, move) for move in moves]
        queue += [other for other in reached if other not in graph]
        graph.add_edges_from((state, other) for other in reached)
    outcome = answer(ID, instance)
    numbered = nx.convert_node_labels_to_integers(graph, ordering="sorted")
    assert check(ID, network(numbered), outcome.solution) == outcome.objective


def test_the_hypercubes_join_the_numbers_that_differ_as_declared():
    pairs = list(itertools.combinations(range(16), 2))
    folded = nx.Graph([(a, b) for a, b in pairs if (a ^ b).bit_count() in (1, 4)])
    digits = nx.Graph([(a, b) for a, b in pairs if a // 4 == b // 4 or a % 4 == b % 4])
    assert check(ID, network(folded), answer(ID, {"family": "folded-hypercube", "dimension": 4}).solution) == 2
    instance = {"family": "generalized-hypercube", "dimension": 2, "base": 4}
    assert check(ID, network(digits), answer(ID, instance).solution) == 3


@pytest.mark.parametrize(
    ("instance", "fault"),
    [
        ({}, "either edges"),
        ({"family": "folded-hypercube"}, "either edges"),
        ({"family": "folded-hypercube", "dimension": 2, "edges": {"u": [0], "v": [1]}}, "either edges"),
        ({"family": "folded-hypercube", "dimension": 1}, "at least 2"),
        ({"family": "folded-hypercube", "dimension": 3, "base": 3}, "applies only"),
        ({"family": "rotation-swap", "dimension": 4, "position": 4}, "below the dimension"),
        ({"family": "rotation-swap", "dimension": 10**18}, "more than 2,000,000 edges"),
        ({"family": "generalized-hypercube", "dimension": 1, "base": 2001}, "more than 2,000,000 edges"),
        ({"edges": [], "nodes": {"id": [0]}}, "no edge"),
    ],
)
def test_a_bad_instance_is_told_why(instance, fault):
    outcome = solve(ID, instance)
    assert (outcome.status, fault in outcome.message) == ("invalid", True)


def ring(*nodes):
    return setting("cycles", {"cycle": [0] * len(nodes), "step": list(range(len(nodes))), "node": list(nodes)})


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("degree", 2), "degree is wrong"),
        (ring(0, 1, 2), "1 cycles of 4 steps"),
        (ring(0, 1, 2, 1), "every node once"),
        (ring(0, 1, 2, 9), "every node once"),
        (ring(0, 2, 1, 3), "each edge once"),
        (setting("matching", []), "the matching must hold"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    solution = {"matching": {"u": [0, 1], "v": [2, 3]}, "node_count": 4, "degree": 3}
    ring(0, 1, 2, 3)(solution)
    assert_refused(ID, network(nx.complete_graph(4)), solution, spoil, fault)
