import itertools

import networkx as nx
import pytest
from hypothesis import given

from tests.support import answer, assert_refused, check, sample
from tests.tasks.trees.strategies import network, setting, trees

ID = "trees.grundy"


def worst_colors(tree):
    """Play out every order, merging those that have coloured the same nodes alike."""
    states = {(0,) * len(tree)}
    for _ in tree:
        states = {
            (
                *colors[:node],
                next(c for c in itertools.count(1) if all(colors[w] != c for w in tree[node])),
                *colors[node + 1 :],
            )
            for colors in states
            for node in tree
            if not colors[node]
        }
    return [max(colors) for colors in zip(*states, strict=True)]


@given(trees(8))
def test_the_worst_colors_are_those_of_all_orders(tree):
    outcome, worst = answer(ID, network(tree)), worst_colors(tree)
    assert (outcome.status, outcome.objective, outcome.solution["worst_colors"]) == ("optimal", max(worst), worst)


@pytest.mark.parametrize("order", range(11))
def test_a_binomial_tree_needs_one_more_color_than_its_order_and_loses_it_with_a_leaf(order):
    tree = nx.binomial_tree(order + 1)
    assert answer(ID, network(tree)).objective == order + 2
    tree.remove_node(len(tree) - 1)
    assert answer(ID, network(tree)).objective == order + 1


@pytest.mark.parametrize("seed", range(10))
def test_the_certificate_holds_on_larger_trees(seed):
    assert answer(ID, sample(ID, 3000, seed)).status == "optimal"


PATH = network(nx.path_graph(4))


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("order", [0, 1, 2, 2]), "each node once"),
        (setting("order", []), "each node once"),
        (setting("order", [0, 1, 2, 3]), "another needs 3"),
        (setting("worst_colors", [2, 3, 2, 2]), "is wrong"),
        (setting("worst_colors", [3]), "is wrong"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, PATH, answer(ID, PATH).solution, spoil, fault)


def test_an_order_alone_is_valued_without_a_claim_to_be_worst():
    assert check(ID, PATH, {"order": [0, 1, 2, 3]}) == 2
