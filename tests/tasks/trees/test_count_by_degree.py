from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, solve
from tests.tasks.trees.strategies import setting

ID = "trees.count-by-degree"
every_method = pytest.mark.parametrize("method", ["cycle-index", "size-table", "partitions"])
instances = st.fixed_dictionaries(
    {
        "node_count": st.integers(1, 9),
        "allowed": st.lists(st.integers(0, 3) | st.integers(0, 10), max_size=8),
        "measure": st.sampled_from(["degree", "children"]),
    }
)


@cache
def all_trees(nodes):
    """Each rooted tree, as the sorted tuple of its subtrees."""
    splits = (
        (branch, rest) for size in range(1, nodes) for branch in all_trees(size) for rest in all_trees(nodes - size)
    )
    return {tuple(sorted((branch, *rest))) for branch, rest in splits} or {()}


def is_legal(tree, allowed, for_parent, extra=0):
    return len(tree) + extra in allowed and all(is_legal(child, allowed, for_parent, for_parent) for child in tree)


@every_method
@given(instances)
def test_it_counts_what_listing_all_trees_counts(method, instance):
    rules = instance["allowed"], instance["measure"] == "degree"
    assert answer(ID, instance, method).objective == sum(is_legal(t, *rules) for t in all_trees(instance["node_count"]))


@every_method
@pytest.mark.parametrize(("nodes", "most", "count"), [(13, 12, 12486), (30, 2, 3323236238), (15, 3, 48865)])
def test_it_gives_the_known_sequences(method, nodes, most, count):
    instance = {"node_count": nodes, "allowed": list(range(most + 1)), "measure": "children"}
    assert answer(ID, instance, method).objective == count


def test_the_polynomial_methods_agree_on_long_counts():
    instance = {"node_count": 150, "allowed": [1, 3, 4, 9]}
    assert answer(ID, instance).objective == answer(ID, instance, "size-table").objective > 2**64


@pytest.mark.parametrize(
    ("method", "nodes", "advice"), [("partitions", 200, "use cycle-index"), ("auto", 9000, "1,000")]
)
def test_what_cannot_fit_is_refused_at_once(method, nodes, advice):
    outcome = solve(ID, {"node_count": nodes, "allowed": list(range(nodes))}, method)
    assert outcome.status == "invalid"
    assert advice in outcome.message


@given(instances, st.integers(-1000, 1000).filter(bool))
def test_a_wrong_count_is_refused(instance, error):
    right = answer(ID, instance)
    assert_refused(ID, instance, right.solution, setting("count", right.objective + error))
