import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.trees.strategies import column, network, setting, trees

ID = "trees.cycle-completion"
criteria = st.sampled_from(["sum", "bottleneck"])


def covers(rings, left):
    """The weights of each choice of rings that holds every node once."""
    if not left:
        yield []
        return
    for nodes, weight in rings:
        if min(left) in nodes and nodes <= left:
            yield from ([weight, *rest] for rest in covers(rings, left - nodes))


def assert_optimal(outcome, tree, offers, criterion):
    rings = [(set(nx.shortest_path(tree, u, v)), weight) for u, v, weight in offers]
    best = min(map(sum if criterion == "sum" else max, covers(rings, set(tree))), default=math.inf)
    assert outcome.status == ("infeasible" if best == math.inf else "optimal"), outcome.message
    assert best == math.inf or outcome.objective == pytest.approx(best)


@pytest.mark.parametrize("method", ["dense-dp", "sparse-dp"])
@given(trees(12), criteria, st.data())
def test_it_finds_the_cheapest_cover_even_beside_huge_weights(method, tree, criterion, data):
    pairs = [*nx.non_edges(tree), *[(v, u) for u, v in nx.non_edges(tree)][:3]]
    weights = column(data, st.integers(-9, 20) | st.sampled_from([None, 0.1, 1e30]), len(pairs))
    offers = [(*pair, weight) for pair, weight in zip(pairs, weights, strict=True) if weight is not None]
    candidates = [{"u": u, "v": v, "weight": weight} for u, v, weight in offers]
    assert_optimal(
        solve(ID, network(tree, candidates=candidates, criterion=criterion), method), tree, offers, criterion
    )


@pytest.mark.parametrize("method", ["any-pair-dp", "greedy", "dense-dp", "sparse-dp"])
@given(trees(14), criteria)
def test_without_candidates_it_finds_the_fewest_rings(method, tree, criterion):
    offers = [(u, v, 1) for u, v in nx.non_edges(tree)]
    assert_optimal(solve(ID, network(tree, criterion=criterion), method), tree, offers, criterion)


@pytest.mark.parametrize("seed", range(20))
def test_the_methods_agree_on_larger_trees(seed):
    instance = sample(ID, 20 + 10 * seed, seed)
    assert answer(ID, instance, "dense-dp").objective == answer(ID, instance, "sparse-dp").objective
    del instance["candidates"]
    assert len({answer(ID, instance, method).objective for method in ("greedy", "any-pair-dp", "sparse-dp")}) == 1


def test_the_greedy_hands_over_where_the_papers_gives_up():
    outcome = answer(ID, network(nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5)])), "greedy")
    assert (outcome.objective, outcome.solved_by) == (2, "any-pair-dp")


OFFERS = {"u": [0, 3, 2, 0], "v": [2, 5, 0, 3], "weight": [1, 2, 7, 1]}
PATH = network(nx.path_graph(6), candidates=OFFERS)


@pytest.mark.parametrize(
    ("instance", "method", "message"),
    [
        (PATH, "greedy", "use sparse-dp"),
        (PATH, "any-pair-dp", "use sparse-dp"),
        (network(nx.path_graph(2000)), "dense-dp", "use any-pair-dp"),
        ({**PATH, "candidates": {"u": [0, 4], "v": [2, 4]}}, "auto", "row 1: a loop"),
        ({**PATH, "candidates": {**OFFERS, "weight": [9e307] * 4}}, "auto", "too large"),
    ],
)
def test_what_lies_outside_a_methods_scope_is_invalid(instance, method, message):
    outcome = solve(ID, instance, method)
    assert outcome.status == "invalid"
    assert message in outcome.message


@pytest.mark.parametrize(
    ("links", "fault"),
    [
        ({"u": [0, 3], "v": [3, 5], "weight": [1, 2]}, "share a node"),
        ({"u": [0, 4], "v": [3, 5]}, "doubles an edge"),
        ({"u": [0], "v": [2]}, "on no ring"),
        ({"u": [], "v": []}, "on no ring"),
        ({"u": [0], "v": [5]}, "not on offer"),
        ({"u": [0, 3], "v": [2, 5], "weight": [0, 2]}, "weight"),
    ],
)
def test_a_spoiled_answer_is_refused(links, fault):
    assert_refused(ID, PATH, answer(ID, PATH).solution, setting("links", links), fault)
