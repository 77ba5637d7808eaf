import itertools
import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.trees.strategies import column, network, setting, trees

ID = "trees.connected-partition"


def most_saved(edge_costs, node_costs, left, sizes):
    best = -math.inf if sizes else 0
    for part in map(set, itertools.combinations(left, sizes[0]) if sizes else ()):
        inside = [cost for ends, cost in edge_costs.items() if part.issuperset(ends)]
        if len(inside) == len(part) - 1:
            saved = sum(inside) + sum(node_costs[node] for node in part)
            best = max(best, saved + most_saved(edge_costs, node_costs, left - part, sizes[1:]))
    return best


@pytest.mark.parametrize("method", ["exact", "edge-subsets"])
@given(trees(9), st.lists(st.integers(1, 4), max_size=4), st.sampled_from([1, 0.1, 1e20]), st.data())
def test_it_wastes_as_little_as_any_choice_of_parts(method, tree, sizes, unit, data):
    nodes, edges = (column(data, st.integers(-5, 9), count) for count in (len(tree), len(tree) - 1))
    least = sum(nodes + edges) - most_saved(dict(zip(tree.edges, edges, strict=True)), nodes, set(tree), sizes)
    costs = ({"cost": [unit * cost for cost in costs]} for costs in (nodes, edges))
    outcome = solve(ID, network(tree, *costs, sizes=sizes), method)
    assert outcome.status == ("infeasible" if least == math.inf else "optimal"), outcome.message
    assert least == math.inf or outcome.objective / unit == pytest.approx(least)


@pytest.mark.parametrize("seed", range(4))
def test_a_search_cut_short_brackets_the_optimum_and_replays(seed):
    instance = {**sample(ID, 24, seed), "sizes": [5, 3, 2, 1]}
    optimum, early = answer(ID, instance).objective, answer(ID, instance, "edge-subsets", effort=2)
    assert early.bound <= optimum <= early.objective
    assert answer(ID, instance, "edge-subsets", effort=early.effort).solution == early.solution
    assert answer(ID, instance, "edge-subsets").objective == optimum


def test_dozens_of_parts_of_two_sizes_tile_a_path():
    instance = network(nx.path_graph(150), {"cost": [1] * 150}, {"cost": [1] * 149}, sizes=[2, 3] * 30)
    assert answer(ID, instance).objective == 59


@pytest.mark.parametrize(("method", "advice"), [("exact", "exact reaches"), ("edge-subsets", "use exact")])
def test_what_cannot_fit_is_refused_at_once(method, advice):
    outcome = solve(ID, {**sample(ID, 4000), "sizes": list(range(1, 80))}, method)
    assert outcome.status == "invalid"
    assert advice in outcome.message


@pytest.mark.parametrize(
    ("parts", "fault"),
    [
        ([0, 0, 1], "each node"),
        ([0, 0, 2, -1], "no position"),
        ([0, 0, 1, 1], "wrong size"),
        ([0, 1, 0, -1], "connected"),
    ],
)
def test_a_spoiled_answer_is_refused(parts, fault):
    instance = network(nx.path_graph(4), sizes=[2, 1])
    assert_refused(ID, instance, {"parts": [0, 0, 1, -1]}, setting("parts", parts), fault)
