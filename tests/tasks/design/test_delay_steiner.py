import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.design.networks import connected_edges, distances, multigraph, table

ID = "design.delay-steiner"
TRIANGLE = {"edges": table([(0, 1, 7), (0, 2, 4), (1, 2, 4)]), "sources": [0, 1], "destinations": [0, 1]}


@st.composite
def instances(draw):
    count = draw(st.integers(1, 6))
    terminals = st.just(list(range(count))) | st.lists(st.integers(0, count - 1), min_size=1, max_size=5)
    edges = table(draw(connected_edges(count, 5)))
    return {"edges": edges, "sources": draw(terminals), "destinations": draw(terminals)}


def spanning_trees(instance):
    """The rows and the delay of each."""
    edges, nodes = instance["edges"], list(multigraph(instance["edges"]))
    for rows in itertools.combinations(range(len(edges)), len(nodes) - 1):
        if nx.is_connected(tree := multigraph([edges[row] for row in rows], nodes)):
            apart = distances(tree)
            yield rows, max(apart[a][b] for a in instance["sources"] for b in instance["destinations"])


def solution_of(instance, rows):
    return {"tree": [{"edge": row, **instance["edges"][row]} for row in rows]}


@given(instances(), st.integers(0, 6))
def test_it_finds_the_best_of_all_trees_and_is_bounded_when_cut_short(instance, effort):
    best = min(delay for _, delay in spanning_trees(instance))
    outcome = answer(ID, instance, "center-scan")
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
    assert answer(ID, instance, effort=effort).bound <= best + 1e-9


@given(instances())
def test_the_checker_measures_any_tree(instance):
    for rows, delay in itertools.islice(spanning_trees(instance), 5):
        assert check(ID, instance, solution_of(instance, rows)) == pytest.approx(delay)


def test_every_leaf_is_a_terminal():
    instance = sample(ID, 3000)
    tree = answer(ID, instance).solution["tree"]
    leaves = {node for node, degree in nx.Graph(zip(tree["u"], tree["v"], strict=True)).degree if degree == 1}
    assert leaves <= {*instance["sources"], *instance["destinations"]}


def test_the_centre_may_lie_where_two_terminals_routes_cross():
    assert answer(ID, TRIANGLE).objective == 7


def test_a_ring_loses_its_longest_edge():
    lengths = [10 + node * 7 % 13 for node in range(200)]
    ring = table((node, (node + 1) % 200, length) for node, length in enumerate(lengths))
    outcome = answer(ID, {"edges": ring})
    assert (outcome.status, outcome.objective) == ("optimal", sum(lengths) - max(lengths))


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_unit_of_length_does_not_matter(unit):
    instance = sample(ID, 200)
    scaled = instance | {"edges": instance["edges"] | {"length": instance["edges"]["length"] * unit}}
    assert answer(ID, scaled).objective / unit == pytest.approx(answer(ID, instance).objective)


def test_only_the_terminals_need_to_be_connected():
    edges = table([("x", "y", 1), ("a", "b", 2), ("b", "c", 3), ("a", "c", 4)])
    assert answer(ID, {"edges": edges, "sources": ["a", "b"], "destinations": ["c", "b"]}).objective == 5
    outcome = solve(ID, {"edges": edges, "sources": ["a"], "destinations": ["c", "y"]})
    assert (outcome.status, outcome.message) == ("infeasible", "no path joins nodes 'a' and 'y'")


def test_one_node_needs_no_edge_and_none_is_invalid():
    assert answer(ID, {"edges": [], "nodes": {"id": ["a"]}}).objective == 0
    assert solve(ID, {"edges": []}).status == "invalid"


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda wrong: wrong["tree"].pop(), "does not join"),
        (lambda wrong: wrong.update(solution_of(TRIANGLE, [0, 1, 2])), "one tree"),
        (lambda wrong: wrong.update(solution_of(TRIANGLE, [0, 0])), "one tree"),
        (lambda wrong: wrong["tree"][0].update(length=1), "length"),
        (lambda wrong: wrong["tree"][0].update(v=1), "ends"),
    ],
)
def test_a_spoiled_tree_is_refused(spoil, fault):
    assert_refused(ID, TRIANGLE, solution_of(TRIANGLE, [1, 2]), spoil, fault)
