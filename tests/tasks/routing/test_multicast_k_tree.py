import functools
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.routing.multicast_k_tree.blossoms import Matching
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.design.networks import connected_edges, multigraph, table

ID = "routing.multicast-k-tree"


def instance_of(rows, destinations, capacity):
    edges = [{"u": u, "v": v, "cost": cost} for u, v, cost in rows]
    return {"edges": edges, "source": 0, "destinations": destinations, "capacity": capacity}


def cheapest(rows, destinations, capacity):
    graph = multigraph(table(rows))
    sets = ({0, *nodes} for size in range(len(graph)) for nodes in itertools.combinations(range(1, len(graph)), size))
    parts = (graph.subgraph(nodes).copy() for nodes in sets)
    trees = [(set(part), nx.minimum_spanning_tree(part).size("weight")) for part in parts if nx.is_connected(part)]

    @functools.cache
    def best(left):
        groups = ({min(left), *more} for size in range(capacity) if left for more in itertools.combinations(left, size))
        return min(
            (min(cost for nodes, cost in trees if group <= nodes) + best(left - group) for group in groups), default=0
        )

    return best(frozenset(destinations))


@given(connected_edges(7, 8), st.permutations(range(1, 7)), st.integers(0, 6), st.integers(1, 4))
def test_exact_methods_equal_a_brute_force_and_heuristics_keep_their_ratios(rows, nodes, count, capacity):
    instance, optimum = instance_of(rows, nodes[:count], capacity), cheapest(rows, nodes[:count], capacity)
    for method in ["auto", "exact", "matching"][: 3 if capacity <= 2 else 2]:
        result = answer(ID, instance, method)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    for method, ratio in ("tree-partition", 4), ("tour-split", 5):
        result = answer(ID, instance, method)
        assert result.bound - 1e-9 <= optimum <= result.objective + 1e-9 <= ratio * optimum + 2e-9


@given(st.integers(0, 10**6), st.integers(1, 14), st.sampled_from([1, 3, 100]))
def test_the_heuristics_keep_their_bounds_on_trees_whose_source_is_near_everything(seed, capacity, reach):
    """Each node has a direct link, a little dearer than any tree edge, so the tree is the Steiner tree."""
    rng = np.random.default_rng(seed)
    rows = [(int(rng.integers(max(1, node - reach), node)), node, int(rng.integers(8, 11))) for node in range(2, 61)]
    tree_cost = sum(cost for _, _, cost in rows) + 11
    instance = instance_of(rows + [(0, node, 11) for node in range(1, 61)], list(range(1, 61)), capacity)
    assert answer(ID, instance, "tree-partition").objective <= 1.25 * tree_cost + 1.5 * 660 / capacity
    assert answer(ID, instance, "tour-split").objective <= 2 * tree_cost + 660 / capacity


def test_a_capacity_far_above_the_destinations_leaves_the_steiner_tree_whole():
    rows = [(0, 1, 100), *((1, leaf, 1) for leaf in range(2, 8))]
    assert answer(ID, instance_of(rows, list(range(2, 8)), 100), "tree-partition").objective == 106


@pytest.mark.parametrize("seed", range(4))
def test_matching_agrees_with_the_subset_program_on_a_grid(seed):
    instance = sample(ID, 70, seed) | {"capacity": 2}
    assert answer(ID, instance, "matching").objective == answer(ID, instance, "exact").objective


@given(st.integers(0, 10**6), st.integers(1, 15), st.sampled_from([0, 3, 10, 1000]))
def test_the_blossom_method_agrees_with_networkx_and_with_its_own_dual(seed, pairs, levels):
    """Points in clusters make nested blossoms, and few levels make ties."""
    rng = np.random.default_rng(seed)
    points = rng.random((2 * pairs, 2)) ** 3
    weight = rng.integers(levels, size=(2 * pairs,) * 2) if levels else 2 - abs(points[:, None] - points).sum(axis=2)
    weight = np.tril(weight, -1) + np.tril(weight, -1).T + 0.0
    matching = Matching(weight)
    assert matching.complete(lambda: True)
    assert all(matching.mate[mate] == node != mate for node, mate in enumerate(matching.mate))
    best = pytest.approx(sum(weight[pair] for pair in nx.max_weight_matching(nx.from_numpy_array(weight))))
    assert (weight[range(2 * pairs), matching.mate].sum() / 2, matching.ceiling) == (best, best)


def test_a_matching_that_is_stopped_midway_still_has_a_valid_bound():
    instance = sample(ID, 400) | {"capacity": 2}
    whole = answer(ID, instance, "matching")
    stopped = answer(ID, instance, "matching", effort=whole.effort - 5)
    assert (whole.status, stopped.solved_by) == ("optimal", "tour-split")
    assert stopped.bound <= whole.objective < stopped.objective


@pytest.mark.parametrize("method", ["auto", "tree-partition", "matching", "exact"])
def test_a_run_with_no_rounds_still_has_trees_and_claims_no_ratio(method):
    assert "no ratio" in answer(ID, sample(ID, 50) | {"capacity": 2}, method, effort=0).message


def test_methods_outside_their_scope_name_another():
    assert "tree-partition" in solve(ID, sample(ID, 900), "exact").message
    assert "auto" in solve(ID, sample(ID, 900), "matching").message


@pytest.mark.parametrize(
    ("name", "change", "fault"),
    [
        ("assignment", {"destination": [1, 1]}, "exactly once"),
        ("assignment", {"tree": [0, 0]}, "capacity"),
        ("assignment", {"tree": [0, 2]}, "numbered"),
        ("tree_edges", {"tree": [0, 1, 2]}, "serves no one"),
        ("tree_edges", {"tree": [0, 0, 1]}, "cut off"),
        ("tree_edges", {"u": [0, 0, 0]}, "not in the network"),
        ("tree_edges", {"tree": [0, 0, 1, 1], "u": [0, 0, 0, 1], "v": [1, 1, 1, 2]}, "cycle"),
    ],
)
def test_the_checker_refuses_spoiled_trees(name, change, fault):
    solution = {
        "assignment": {"destination": [1, 2], "tree": [0, 1]},
        "tree_edges": {"tree": [0, 1, 1], "u": [0, 0, 1], "v": [1, 1, 2]},
    }
    instance = instance_of([(0, 1, 1), (1, 2, 1)], [1, 2], 1)
    assert_refused(ID, instance, solution, lambda spoiled: spoiled[name].update(change), fault)
