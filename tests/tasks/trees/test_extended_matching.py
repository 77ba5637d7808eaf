import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.trees.strategies import column, network, setting, trees

ID = "trees.extended-matching"
every_method = pytest.mark.parametrize("method", ["sorted-pairing", "interval-dp"])


def heaviest_matching(tree, root, weight):
    graph = nx.Graph()
    for head, children in nx.bfs_successors(tree, root):
        pairs = itertools.combinations([head, *children], 2)
        graph.add_weighted_edges_from((a, b, abs(weight[a] - weight[b])) for a, b in pairs)
    return sum(graph[a][b]["weight"] for a, b in nx.max_weight_matching(graph))


@every_method
@given(trees(14) | st.integers(0, 9).map(nx.star_graph), st.sampled_from([1, 0.1, 1e-30, 1e30]), st.data())
def test_it_equals_a_matching_in_the_explicit_graph(method, tree, unit, data):
    weight, root = column(data, st.integers(-9, 9), len(tree)), data.draw(st.sampled_from(list(tree)))
    outcome = answer(ID, network(tree, {"weight": [unit * value for value in weight]}, root=root), method)
    assert (outcome.status, outcome.objective / unit) == (
        "optimal",
        pytest.approx(heaviest_matching(tree, root, weight)),
    )


@pytest.mark.parametrize("offset", [0, 1e12])
@pytest.mark.parametrize("heads", [1, 30, 1000])
def test_the_methods_agree_on_wide_families_with_fractional_weights(heads, offset):
    instance = sample(ID, 4000)
    instance["edges"]["u"] %= heads
    instance["nodes"]["weight"] = offset + np.random.default_rng(heads).normal(size=4000)
    assert answer(ID, instance, "interval-dp").objective == pytest.approx(answer(ID, instance).objective, rel=1e-9)


def test_the_quadratic_method_refuses_a_family_that_cannot_fit():
    instance = sample(ID, 100_000)
    instance["edges"]["u"][:] = 0
    assert "use sorted-pairing" in solve(ID, instance, "interval-dp").message


def test_weights_whose_differences_overflow_are_invalid():
    assert solve(ID, network(nx.path_graph(2), {"weight": [-9e307, 9e307]}, root=0)).status == "invalid"


PATH = network(nx.path_graph(4), {"weight": [0, 5, 9, 1]}, root=0)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("pairs", {"u": [0, 1], "v": [1, 2]}), "twice"),
        (setting("pairs", {"u": [0], "v": [0]}), "twice"),
        (setting("pairs", {"u": [0], "v": [2]}), "neither"),
        (setting("pairs", {"u": [1], "v": [2]}), "do not prove"),
        (setting("pivots", [0, 0, 0, 0]), "do not prove"),
        (setting("pivots", [0]), "each node"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, PATH, answer(ID, PATH).solution, spoil, fault)


def test_pairs_alone_are_valued_without_a_claim_to_be_best():
    assert check(ID, PATH, {"pairs": {"u": [1], "v": [2]}}) == 4
