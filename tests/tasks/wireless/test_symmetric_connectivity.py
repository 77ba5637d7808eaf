import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import spanloom
from tests.support import answer, assert_refused, check, sample
from tests.tasks.wireless.networks import COSTS, assert_invalid, assert_within, points

ID = "wireless.symmetric-connectivity"
KITE = {"edges": {"u": [0, 1, 0, 2], "v": [1, 2, 2, 3], "cost": [1, 2, 9, 3], "reverse_cost": [None, 4, 9, 5]}}
POWERED = {"powers": {"node": [3, 2, 1, 0], "power": [5, 4, 2, 1]}, "tree_edges": {"u": [1, 1, 3], "v": [0, 2, 2]}}


@st.composite
def networks(draw):
    count = draw(st.sampled_from([6, 5, 4, 2, 1]))
    if draw(st.booleans()):
        return count, *draw(points(count))
    values, equal = draw(COSTS), draw(st.booleans())
    edges, costs = [], {}
    for u, v in draw(st.permutations(list(itertools.combinations(range(count), 2))))[: draw(st.integers(5, 11))]:
        costs[u, v] = draw(values)
        costs[v, u] = costs[u, v] if equal else draw(values)
        edges.append({"u": u, "v": v, "cost": costs[u, v], "reverse_cost": costs[v, u]})
    return count, {"nodes": {"id": list(range(count))}, "edges": edges}, costs


def least_power(count, costs):
    """Over all spanning trees, by their Pruefer sequences."""
    if count == 1:
        return 0
    trees = map(nx.from_prufer_sequence, itertools.product(range(count), repeat=count - 2))
    return min(math.fsum(max(costs.get((u, v), math.inf) for v in tree[u]) for u in tree) for tree in trees)


@given(networks())
def test_each_method_keeps_its_guarantee(network):
    count, instance, costs = network
    optimum, symmetric = least_power(count, costs), all(costs[u, v] == costs[v, u] for u, v in costs)
    assert_within(ID, instance, "exact", optimum, 1)
    assert_within(ID, instance, "spanning-tree", optimum, 2 if symmetric else None)


@pytest.mark.parametrize("shape", ["even", "grid", "line", "crowds", "one spot"])
def test_the_tree_of_points_is_a_minimum_spanning_tree(shape):
    rng = np.random.default_rng(1)
    places = {
        "even": rng.random((333, 2)),
        "grid": rng.integers(12, size=(333, 2)),
        "line": rng.random((333, 1)) * [1, 2],
        "crowds": rng.integers(3, size=(333, 2)) * 1e6 + rng.random((333, 2)) * 1e-6,
        "one spot": np.ones((333, 2)),
    }[shape]
    nodes = {"id": np.arange(333), "x": places[:, 0], "y": places[:, 1]}
    tree, lengths = answer(ID, {"nodes": nodes}, "spanning-tree").solution["tree_edges"], cdist(places, places)
    ranks = np.unique(lengths, return_inverse=True)[1].reshape(lengths.shape) + 1
    assert np.sort(lengths[tree["u"], tree["v"]]) == pytest.approx(
        np.sort(lengths[minimum_spanning_tree(ranks).nonzero()]), rel=1e-12, abs=0
    )


def test_a_run_stopped_early_has_a_tree_and_a_valid_bound():
    instance = sample(ID, 25, seed=1)
    proven = answer(ID, instance, effort=1000)
    assert proven.status == "optimal"
    for effort in 0, 3, 5:
        stopped = answer(ID, instance, effort=effort)
        assert stopped.bound < proven.objective <= stopped.objective


def test_a_node_pays_the_cost_of_its_own_direction():
    assert check(ID, KITE, POWERED) == answer(ID, KITE).objective == 12


@pytest.mark.parametrize(
    ("table", "column", "cells", "fault"),
    [
        ("powers", "node", [3, 2, 1, 1], "each node once"),
        ("powers", "power", [3, 4, 2, 1], "too low"),
        ("powers", "power", [5, 3, 2, 1], "too low"),
        ("tree_edges", "v", [0, 2, 1], "does not exist"),
        ("tree_edges", "u", [1, 1, 0], "does not connect"),
    ],
)
def test_a_spoiled_answer_is_refused(table, column, cells, fault):
    assert_refused(ID, KITE, POWERED, lambda wrong: wrong[table].update({column: cells}), fault)


def test_a_link_beyond_the_range_is_refused():
    line = {"nodes": {"id": ["a", "b", "c"], "x": [0, 1, 2], "y": [0, 0, 0]}, "max_range": 1}
    solution = {"powers": {"node": ["a", "b", "c"], "power": [9] * 3}, "tree_edges": {"u": ["a", "c"], "v": ["b", "b"]}}
    assert_refused(ID, line, solution, lambda wrong: wrong["tree_edges"].update(v=["b", "a"]), "does not exist")


@pytest.mark.parametrize(
    ("instance", "fault"),
    [
        ({}, "no nodes"),
        ({"nodes": {"id": [0, 1]}}, "either edges"),
        ({"nodes": {"id": [0, 1], "x": [0, None], "y": [0, 1]}}, "node 1 needs x and y"),
        ({"nodes": {"id": [0, 1], "x": [0, 1e9], "y": [0, 1]}, "exponent": 40}, "too large"),
        ({"nodes": {"id": [0, 1], "x": [-1e308, 1e308], "y": [0, 1]}, "exponent": 0.1}, "too large"),
        ({"nodes": {"id": [0], "x": [0], "y": [0]}, "exponent": 0}, "exponent"),
        ({"edges": {"u": [0], "v": [0], "cost": [1]}}, "loop"),
    ],
)
def test_bad_input_is_named(instance, fault):
    assert_invalid(ID, instance, fault)


def test_exact_refuses_a_large_network_and_names_the_method_to_use():
    assert_invalid(ID, sample(ID, 5000), "spanning-tree", "exact")


def test_a_file_with_loops_and_parallel_edges_is_simplified(tmp_path):
    (tmp_path / "edges.csv").write_text("u,v,cost\na,b,3\nb,a,2\nb,b,1\n")
    with pytest.warns(UserWarning, match="simple graph"):
        assert answer(ID, spanloom.read(ID, tmp_path / "edges.csv")).objective == 4


@pytest.mark.parametrize(("exponent", "memory"), [(0.5, None), (4, 2**20)])
def test_auto_keeps_the_spanning_tree_where_the_integer_model_would_be_too_large(exponent, memory):
    assert answer(ID, sample(ID, 200) | {"exponent": exponent}, memory_limit=memory).solved_by == "spanning-tree"
