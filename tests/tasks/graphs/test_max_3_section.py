import itertools
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.graphs.max_3_section.relaxation import rounded
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.graphs.small_graphs import graphs
from tests.tasks.trees.strategies import column, network, setting

ID = "graphs.max-3-section"


def cuts(instance, parts):
    edges = {name: np.array(cells, float if name == "weight" else int) for name, cells in instance["edges"].items()}
    return (parts[:, edges["u"]] != parts[:, edges["v"]]) @ edges["weight"]


@settings(max_examples=25)
@given(graphs([3, 6, 9]), st.sampled_from([1, 0.37, 1e-9, 1e12]), st.data())
def test_every_method_keeps_its_guarantee_and_no_bound_is_below_the_optimum(graph, unit, data):
    count, weights = len(graph), [unit * w for w in column(data, st.integers(0, 9), len(graph.edges))]
    instance, parts = network(graph, edges={"weight": weights}), np.indices([3] * count).reshape(count, -1).T
    best = cuts(instance, parts[(np.sort(parts) == np.arange(count) * 3 // count).all(axis=1)]).max()
    outcome = answer(ID, instance, "exact")
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best, abs=0, rel=1e-9))
    for method, options in ("local-search", {"restarts": 0}), ("sdp-rounding", {"rounds": 2}):
        outcome = answer(ID, instance, method, options=options)
        assert outcome.objective >= 2 * count / (3 * count - 3) * sum(weights) * (1 - 1e-9)
        assert outcome.bound >= best * (1 - 1e-9)


def test_no_swap_improves_a_local_optimum():
    instance = sample(ID, 60)
    outcome = answer(ID, instance, "local-search", options={"restarts": 0})
    pairs = np.array(list(itertools.combinations(range(60), 2)))
    swapped, rows = np.tile(outcome.solution["parts"]["part"], (len(pairs), 1)), np.arange(len(pairs))[:, None]
    swapped[rows, pairs] = swapped[rows, pairs[:, ::-1]]
    assert cuts(instance, swapped).max() == outcome.objective


def test_the_integer_model_finds_what_enumeration_does(monkeypatch):
    instance = sample(ID, 9)
    best = answer(ID, instance, "exact").objective
    monkeypatch.setattr(sys.modules["spanloom_tasks.graphs.max_3_section.exact"], "ENUMERATED_NODES", 0)
    outcome = answer(ID, instance, "exact")
    assert (outcome.status, outcome.objective) == ("optimal", best)


def test_the_relaxation_bounds_more_tightly_than_the_eigenvalue():
    instance = sample(ID, 30)
    assert answer(ID, instance, "sdp-rounding").bound < answer(ID, instance, "local-search").bound


def test_a_large_graph_gets_the_eigenvalue_bound():
    graph = nx.random_regular_graph(40, 402, seed=1)
    top = np.linalg.eigvalsh(nx.laplacian_matrix(graph).toarray())[-1]
    assert answer(ID, network(graph), "local-search", options={"restarts": 0}).bound == int(134 * top)


def test_auto_beats_the_swaps_and_replays():
    instance = sample(ID, 600)
    outcome = answer(ID, instance, effort=60)
    assert outcome.objective > answer(ID, instance, "local-search").objective
    assert answer(ID, instance, effort=outcome.effort).solution == outcome.solution


def test_a_descent_that_is_cut_short_says_so():
    assert "guarantee does not hold" in answer(ID, sample(ID, 60), "local-search", effort=1).message


@pytest.mark.parametrize(("theta", "published"), [(1, 0.8360), (0.4035, 0.7369)])
def test_rounding_parts_two_opposed_nodes_as_often_as_the_paper_says(theta, published):
    vectors, rng = np.kron(np.eye(100), [[1, 0], [-0.5, 0.75**0.5]]), np.random.default_rng(0)
    pairs = np.array([rounded(vectors, theta, rng) for _ in range(400)]).reshape(-1, 2)
    assert (pairs[:, 0] != pairs[:, 1]).mean() == pytest.approx(published, abs=0.008)


@pytest.mark.parametrize("method", ["exact", "sdp-rounding"])
def test_a_method_refuses_what_it_cannot_reach(method):
    assert "use auto" in solve(ID, sample(ID, 1500), method).message


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("parts", {"id": [0, 1, 1], "part": [0, 1, 2]}), "listed once"),
        (setting("parts", {"id": [0, 1, 2], "part": [0, 1, 1]}), "equal in size"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = network(nx.path_graph(3))
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
