import itertools
import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Refused
from spanloom_tasks.design.root_degree_mst.methods import BATCH
from tests.support import answer, assert_refused, check, sample, solve

ID = "design.root-degree-mst"
FAN = {"edges": {"u": [0, 0, 0, 1, 2], "v": [1, 2, 3, 2, 3], "weight": [1, 1, 1, 2, 3]}, "root": 0, "degree": 2}
WEIGHTS = [st.integers(0, 2), st.integers(-20, 20), st.floats(-1, 1), st.sampled_from([1e-20, 2e-20, 0.1, 0.3, 1e20])]


@st.composite
def networks(draw):
    count, weights = draw(st.integers(1, 6)), draw(st.sampled_from(WEIGHTS))
    pairs = draw(st.permutations(list(itertools.combinations(range(count), 2))))[: draw(st.integers(count, 9))]
    edges = [{"u": u, "v": v, "weight": draw(weights)} for u, v in pairs]
    return {"edges": edges, "nodes": {"id": list(range(count))}, "root": draw(st.integers(0, count - 1))}


def trees_by_degree(network):
    """The weight and the rows of every spanning tree."""
    edges, count, trees = network["edges"], len(network["nodes"]["id"]), {}
    for rows in itertools.combinations(range(len(edges)), count - 1):
        tree = nx.empty_graph(count)
        tree.add_edges_from((edges[row]["u"], edges[row]["v"]) for row in rows)
        if nx.is_tree(tree):
            weight = math.fsum(edges[row]["weight"] for row in rows)
            trees.setdefault(tree.degree[network["root"]], []).append((weight, rows))
    return trees


@given(networks(), st.sampled_from(["swap-sort", "penalty-search"]))
def test_it_finds_the_lightest_tree_for_every_degree(network, method):
    trees = trees_by_degree(network)
    for degree in range(7):
        outcome = solve(ID, network | {"degree": degree}, method)
        assert outcome.status == ("optimal" if degree in trees else "infeasible"), outcome.message
        if degree in trees:
            assert outcome.objective == pytest.approx(min(trees[degree])[0], rel=1e-12, abs=1e-14)


@given(networks(), st.integers(-40, 40) | st.floats(-1e300, 1e300))
def test_no_penalty_proves_a_heavier_tree(network, penalty):
    rounding = 1e-12 * max([abs(edge["weight"]) for edge in network["edges"]], default=0)
    for degree, trees in trees_by_degree(network).items():
        for weight, rows in sorted(trees)[1:4]:
            assert check(ID, network | {"degree": degree}, {"tree_edges": rows}) == weight
            if weight > min(trees)[0] + rounding:
                with pytest.raises(Refused, match="penalty"):
                    check(ID, network | {"degree": degree}, {"tree_edges": rows, "penalty": penalty})


def test_a_network_of_several_batches_is_proven_optimal():
    assert answer(ID, sample(ID, BATCH * 5 // 4)).status == "optimal"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"tree_edges": [0, 2]}, "2 edges, not 3"),
        ({"tree_edges": [0, 1, 2]}, "the root has 3"),
        ({"tree_edges": [0, 1, 3]}, "spanning tree"),
        ({"tree_edges": [0, 0, 4]}, "spanning tree"),
        ({"penalty": 0.5}, "penalty"),
        ({"links": {"u": [0, 0, 2], "v": [1, 3, 3]}}, "links"),
    ],
)
def test_a_spoiled_tree_is_refused(change, fault):
    assert_refused(ID, FAN, {"tree_edges": [0, 2, 3], "penalty": 1}, lambda wrong: wrong.update(change), fault)


@pytest.mark.parametrize(("u", "v", "fault"), [([0, 1], [1, 1], "loop"), ([0, 1], [1, 0], "repeated")])
def test_loops_and_repeated_edges_are_invalid(u, v, fault):
    outcome = solve(ID, {"edges": {"u": u, "v": v, "weight": [1, 2]}, "root": 0, "degree": 1})
    assert outcome.status == "invalid"
    assert fault in outcome.message
