import itertools

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.graphs.edge_list_coloring import search
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.graphs.small_graphs import graphs
from tests.tasks.trees.strategies import network, setting

ID = "graphs.edge-list-coloring"
PATTERN = nx.Graph([*nx.cycle_graph(6).edges, (0, 2)])
STAGES = [[], ["DEAD_ENDS"], ["DEAD_ENDS", "DISPLACEMENTS"]]
"""The budgets to take away, so that each stage of the search gets its turn."""


def colorable(edges, lists, taken=frozenset()):
    options = ({(node, color) for node in edges[0]} for color in lists[0]) if edges else ()
    return not edges or any(not own & taken and colorable(edges[1:], lists[1:], taken | own) for own in options)


def listed(graph, lists):
    return network(graph, lists=[{"edge": edge, "color": color} for edge, own in enumerate(lists) for color in own])


@given(graphs([2, 4, 5, 6]), st.integers(1, 4), st.sampled_from(STAGES), st.randoms(use_true_random=True))
def test_a_colouring_is_found_exactly_when_there_is_one(graph, length, skipped, rng):
    lists = [[10**15 * rng.randrange(5) for _ in range(length + rng.randrange(2))] for _ in graph.edges]
    expected = "solved" if colorable(list(graph.edges), list(map(set, lists))) else "infeasible"
    with pytest.MonkeyPatch.context() as patch:
        for name in skipped:
            patch.setattr(search, name, -1)
        assert {solve(ID, listed(graph, lists), method).status for method in ("peel", "exact")} == {expected}


@settings(max_examples=40)
@given(graphs([6, 7, 8]))
def test_a_list_size_is_promised_for_planar_graphs_without_the_pattern(graph):
    covered = nx.is_planar(graph) and not nx.isomorphism.GraphMatcher(graph, PATTERN).subgraph_is_monomorphic()
    assert (answer(ID, network(graph, color_count=10**18)).solution["sufficient_list_size"] is not None) == covered


@settings(max_examples=30)
@given(graphs([6, 8]), st.randoms(use_true_random=True))
def test_lists_as_long_as_the_loads_are_peeled_by_squares_and_put_back(graph, rng):
    graph.add_edges_from(nx.cycle_graph(len(graph)).edges)
    graph.add_edge(0, 3)
    lists = [rng.sample(range(14), graph.degree[u] + graph.degree[v] - 2) for u, v in graph.edges]
    assert answer(ID, listed(graph, lists)).solution["core_size"] == 0


def test_a_long_chain_of_forced_choices_is_followed():
    lists = [[0], *itertools.pairwise(range(2000))]
    solution = answer(ID, listed(nx.path_graph(2001), lists)).solution
    assert (solution["core_size"], solution["color"]) == (0, list(range(2000)))


def test_a_large_sample_and_a_large_star_peel_completely():
    assert answer(ID, sample(ID, 5000)).solution["core_size"] == 0
    solution = answer(ID, network(nx.star_graph(5000), color_count=5000)).solution
    assert (solution["core_size"], solution["degeneracy"], solution["sufficient_list_size"]) == (0, 1, 5001)


def test_a_core_too_large_for_backtracking_is_coloured():
    assert answer(ID, network(nx.random_regular_graph(5, 1000, seed=1), color_count=6)).solution["core_size"] == 2500


def test_an_odd_complete_graph_needs_one_colour_more_than_its_degree():
    assert solve(ID, network(nx.complete_graph(9), color_count=8)).status == "infeasible"
    assert solve(ID, network(nx.complete_graph(9), color_count=9)).status == "solved"


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("color", [0]), "needs one colour"),
        (setting("color", [2, 1]), "not on its list"),
        (setting("color", [1, 1]), "share a colour"),
        (setting("degeneracy", 2), "degeneracy"),
        (setting("core_size", 2), "core_size"),
        (setting("sufficient_list_size", None), "sufficient_list_size"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    for instance in listed(nx.path_graph(3), [[0, 1], [1, 2]]), network(nx.path_graph(3), color_count=2):
        assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
