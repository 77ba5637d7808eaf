import itertools
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.trees.strategies import network, setting, trees

ID = "trees.bounded-partition"


def can_partition(tree, left, sizes):
    if not left:
        return True
    first, *rest = left
    parts = ({first, *others} for size in sizes for others in itertools.combinations(rest, size - 1))
    return any(
        any(sum(u in span and v in span for u, v in tree.edges) == len(span) - 1 for span in (part | {x} for x in tree))
        and can_partition(tree, left - part, sizes)
        for part in parts
    )


SPIDER = nx.Graph((leg * 2 + step if step else 0, leg * 2 + step + 1) for leg in range(4) for step in range(2))


@pytest.mark.parametrize("method", ["greedy", "exact"])
@given(trees(9) | st.just(SPIDER), st.integers(1, 4), st.integers(0, 1))
def test_it_finds_a_partition_exactly_when_there_is_one(method, tree, least, slack):
    possible = can_partition(tree, set(tree), range(least, least + slack + 1))
    outcome = solve(ID, network(tree, min_size=least, max_size=least + slack), method)
    assert outcome.status == ("solved" if possible else "infeasible"), outcome.message


@given(trees(40, least=6), st.integers(1, 6))
def test_the_greedy_keeps_its_size_guarantee_by_itself(tree, least):
    outcome = answer(ID, network(tree, min_size=least))
    assert outcome.solved_by == "greedy"
    assert max(Counter(outcome.solution["parts"]).values()) <= max(1, 3 * least - 3)


def test_a_large_tree_whose_first_root_leaves_too_much_is_cut_from_another():
    assert answer(ID, sample(ID, 5000) | {"min_size": 5, "max_size": 8}).solved_by == "greedy"


def test_narrow_limits_on_a_large_tree_are_refused_with_the_limit_that_works():
    outcome = solve(ID, {**sample(ID, 5000), "min_size": 10, "max_size": 11})
    assert outcome.status == "invalid"
    assert "at least 27" in outcome.message


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("parts", [0, 0, 1, 1, 1]), "each node"),
        (setting("parts", [0, 0, 1, 1, 2, 3]), "no representative"),
        (setting("parts", [0, 1, 1, 1, 2, 2]), "too few"),
        (setting("parts", [0, 1, 1, 0, 2, 2]), "not connected"),
        (setting("representatives", [3, 2, 4]), "not connected"),
        (lambda solution: solution.update(parts=[0, 0, 0, 0, 1, 1], representatives=[0, 4]), "too many"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    solution = {"parts": [0, 1, 0, 1, 2, 2], "representatives": [1, 2, 4]}
    assert_refused(ID, network(nx.path_graph(6), min_size=2, max_size=3), solution, spoil, fault)


@pytest.mark.parametrize("least", [3, 4])
def test_the_integer_program_decides_every_shape_of_tree_with_equal_parts(least):
    for tree in nx.nonisomorphic_trees(9 if least == 3 else 8):
        outcome = solve(ID, network(tree, min_size=least, max_size=least), "exact")
        assert outcome.status == ("solved" if can_partition(tree, set(tree), [least]) else "infeasible")
