import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, solve
from tests.tasks.trees.strategies import network, setting

ID = "trees.power-matching"


@given(st.integers(1, 12), st.integers(0, 14), st.integers(2, 4), st.integers(0, 999))
def test_it_pairs_as_many_as_a_matching_in_the_explicit_power(nodes, edges, power, seed):
    graph = nx.gnm_random_graph(nodes, edges, seed)
    outcome = answer(ID, network(graph, power=power))
    assert (outcome.status, outcome.objective) == ("optimal", len(nx.max_weight_matching(nx.power(graph, power))))


PATH = network(nx.path_graph(4))
ONE_PAIR = {"pairs": {"u": [0], "v": [2], "via": [1]}}


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("pairs", {"u": [0, 1], "v": [1, 2]}), "twice"),
        (setting("pairs", {"u": [0], "v": [0]}), "twice"),
        (setting("pairs", {"u": [0], "v": [2]}), "neither"),
        (setting("pairs", {"u": [0], "v": [3], "via": [1]}), "neither"),
        (setting("components", [0, 0, 0, 0]), "without a partner"),
        (setting("components", [0, 0, 0, 1]), "joins two components"),
        (setting("components", [9, 9, 9, 9]), "out of range"),
        (setting("components", [0]), "each node"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, PATH, ONE_PAIR, spoil, fault)


def test_pairs_alone_are_counted_without_a_claim_to_be_best():
    assert check(ID, PATH, ONE_PAIR) == 1


@pytest.mark.parametrize(("u", "v", "fault"), [([], [], "no nodes"), ([1], [1], "loop"), ([1, 2], [2, 1], "repeated")])
def test_a_graph_that_is_empty_or_not_simple_is_invalid(u, v, fault):
    outcome = solve(ID, {"edges": {"u": u, "v": v}})
    assert outcome.status == "invalid"
    assert fault in outcome.message
