import itertools
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core.integers import to_decimal
from tests.support import answer, assert_refused, solve

ID = "trees.count-by-leaves"


def brute_force(nodes):
    links = itertools.combinations(range(nodes), 2)
    graphs = (nx.Graph(edges) for edges in itertools.combinations(links, nodes - 1))
    return Counter(sum(degree == 1 for _, degree in g.degree) for g in graphs if len(g) == nodes and nx.is_tree(g))


@pytest.mark.parametrize("method", ["closed-form", "leaf-layers"])
@pytest.mark.parametrize("nodes", range(2, 7))
def test_it_counts_what_listing_all_trees_counts(method, nodes):
    counts = brute_force(nodes)
    for leaves in range(nodes + 2):
        assert answer(ID, {"node_count": nodes, "leaf_count": leaves}, method).objective == counts[leaves]


@given(st.integers(1, 40), st.integers(0, 41))
def test_both_methods_agree(nodes, leaves):
    instance = {"node_count": nodes, "leaf_count": leaves}
    assert answer(ID, instance, "leaf-layers").solution == answer(ID, instance).solution


@given(st.integers(1, 40), st.integers(0, 41), st.integers(-1000, 1000).filter(bool))
def test_a_wrong_count_is_refused(nodes, leaves, error):
    instance = {"node_count": nodes, "leaf_count": leaves}
    right = answer(ID, instance)
    assert_refused(ID, instance, right.solution, lambda wrong: wrong.update(count=right.objective + error))


def test_a_count_of_more_digits_than_python_prints_is_decimal_text():
    outcome = answer(ID, {"node_count": 2000, "leaf_count": 700})
    assert outcome.solution["count"] == to_decimal(outcome.objective)
    assert len(outcome.solution["count"]) > 4300


@pytest.mark.parametrize("method", ["closed-form", "leaf-layers"])
@pytest.mark.parametrize(("nodes", "leaves", "count"), [(50_000, 49_999, 50_000), (10**18, 1, 0), (10**18, 10**18, 0)])
def test_a_short_count_is_given_however_many_nodes_there_are(method, nodes, leaves, count):
    assert answer(ID, {"node_count": nodes, "leaf_count": leaves}, method).objective == count


def test_a_count_too_long_to_work_out_is_invalid():
    assert solve(ID, {"node_count": 10**9, "leaf_count": 10**8}).status == "invalid"
