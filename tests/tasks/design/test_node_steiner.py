import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Context, Sense
from spanloom_tasks.design.node_steiner import methods
from spanloom_tasks.design.node_steiner.exact import lightest_forest
from spanloom_tasks.design.node_steiner.graph import Graph
from spanloom_tasks.design.node_steiner.shifting import cell_side
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.design.networks import LENGTHS, connected_edges

ID = "design.node-steiner"


@st.composite
def networks(draw):
    count = draw(st.integers(1, 10))
    weights = draw(st.lists(draw(st.sampled_from(LENGTHS)), min_size=count, max_size=count))
    rows = draw(connected_edges(count, 8))
    return {
        "nodes": {"id": list(range(count)), "weight": weights},
        "edges": [{"u": u, "v": v} for u, v, _ in rows],
        "terminals": draw(st.permutations(range(count)))[: count // 2 + 1],
    }


def relays(seed, terminal_count=7, relay_count=9):
    """Terminals that touch only relays, which makes a set cover: hard for heuristics and for the linear program."""
    rng, hub = np.random.default_rng(seed), terminal_count + relay_count
    choices = range(terminal_count, hub)
    edges = [{"u": end, "v": relay} for end in range(terminal_count) for relay in rng.choice(choices, 2).tolist()]
    return {
        "nodes": {"id": list(range(hub + 1)), "weight": rng.integers(5, 9, hub + 1).tolist()},
        "edges": edges + [{"u": relay, "v": hub} for relay in choices],
        "terminals": [*range(terminal_count), hub],
    }


def graph_of(instance):
    nodes = instance["nodes"]
    graph = nx.empty_graph(len(nodes["id"]))
    graph.add_edges_from((edge["u"], edge["v"]) for edge in instance.get("edges", []))
    if "edges" not in instance:
        points = list(zip(nodes["x"], nodes["y"], strict=True))
        graph.add_edges_from(
            (a, b) for a, b in itertools.combinations(graph, 2) if math.dist(points[a], points[b]) <= 1
        )
    return graph


def lightest(instance, groups=None):
    graph, terminals = graph_of(instance), set(instance["terminals"])
    others = sorted(set(graph) - terminals)
    sets = (terminals.union(extra) for size in range(len(others) + 1) for extra in itertools.combinations(others, size))
    for weight, nodes in sorted((sum(instance["nodes"]["weight"][node] for node in nodes), [*nodes]) for nodes in sets):
        parts = list(nx.connected_components(graph.subgraph(nodes)))
        if all(any(set(group) <= part for part in parts) for group in groups or [terminals]):
            return weight
    return None


@given(networks() | st.integers(0, 99).map(relays))
def test_exact_methods_equal_a_brute_force_and_heuristics_keep_their_ratios(instance):
    optimum, count = lightest(instance), len(instance["terminals"])
    fixed = sum(instance["nodes"]["weight"][node] for node in instance["terminals"])
    for method in "auto", "exact":
        result = answer(ID, instance, method)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    for method, ratio in ("spanning-tree", max(1, count - 1)), ("spider", 2 * math.log(count)):
        result = answer(ID, instance, method)
        assert result.bound - 1e-9 <= optimum <= result.objective + 1e-9 <= fixed + ratio * (optimum - fixed) + 2e-9


@pytest.mark.parametrize("unit", [1, 1e-9, 1e30])
def test_the_cut_program_agrees_with_the_subset_program_in_any_unit(unit, monkeypatch):
    instances = [relays(seed, 10, 7) for seed in range(8)]
    for instance in instances:
        instance["nodes"]["weight"] = [weight * unit for weight in instance["nodes"]["weight"]]
    optima = [answer(ID, instance, "exact").objective for instance in instances]
    monkeypatch.setattr(methods, "SUBSET_BYTES", 0)
    for instance, optimum in zip(instances, optima, strict=True):
        result = answer(ID, instance, "exact")
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 6), st.integers(1, 9)), min_size=8, max_size=11))
def test_on_disks_the_methods_keep_their_ratios_or_agree_that_there_is_no_tree(sites):
    x, y, weight = np.array(sites).T
    instance = {"nodes": {"id": range(len(x)), "x": x / 4, "y": y / 4, "weight": weight}, "terminals": [0, 1, 2, 3]}
    optimum = lightest(instance)
    for method, ratio in ("spanning-tree", 5), ("shifting", 2), ("exact", 1):
        result = solve(ID, instance, method)
        assert result.status == "infeasible" if optimum is None else result.bound <= optimum <= result.objective
        assert optimum is None or result.objective <= ratio * optimum


@given(networks(), st.lists(st.integers(0, 2), min_size=6, max_size=6))
def test_the_forest_of_a_cell_is_the_lightest_that_keeps_each_group_together(instance, labels):
    terminals, weight = np.array(instance["terminals"]), np.array(instance["nodes"]["weight"], float)
    group, weight[terminals] = np.array(labels[: len(terminals)]), 0
    u, v = (np.array([edge[end] for edge in instance["edges"]], np.int64) for end in "uv")
    chosen = lightest_forest(Graph.of(u, v, weight), terminals, group, Context(Sense.MINIMIZE))
    groups = [terminals[group == label].tolist() for label in set(group)]
    kept = graph_of(instance).subgraph(np.flatnonzero(chosen).tolist())
    assert all(nx.has_path(kept, members[0], node) for members in groups for node in members)
    assert weight[chosen].sum() == pytest.approx(
        lightest(instance | {"nodes": {"id": weight, "weight": weight}}, groups)
    )


def test_shifting_finds_in_a_cell_the_hub_that_the_spanning_tree_misses():
    x, y = [0, 1.4, 0.7, 0.3, 1.1, 0.7, 0.7], [0, 0, 1.3, 0.85, 0.85, -0.2, 0.4]
    tail = [-0.9 * step for step in range(1, 9)]
    nodes = {"id": range(15), "x": x + tail, "y": y + [0] * 8, "weight": [10] * 6 + [11] + [10] * 8}
    instance = {"nodes": nodes, "terminals": [0, 1, 2, *range(7, 15)]}
    assert answer(ID, instance, "spanning-tree").objective == 130
    assert answer(ID, instance, "shifting", options={"cell_size": 18}).objective == 121
    assert "not assured" in answer(ID, instance, "shifting", options={"cell_size": 18}, effort=5).message


def test_the_cell_is_the_least_that_has_the_ratio():
    assert (cell_side(1, 1), cell_side(4, 1)) == (600, 120)


@pytest.mark.parametrize("radius", [1e-200, 1, 1e200])
def test_the_radius_is_inclusive_at_any_magnitude(radius):
    def run(x):
        nodes = {"id": [0, 1], "x": [0, x], "y": [0, 0], "weight": [1, 1]}
        return solve(ID, {"nodes": nodes, "terminals": [0, 1], "radius": radius})

    assert (run(radius).status, run(radius * (1 + 1e-9)).status) == ("optimal", "infeasible")


@pytest.mark.parametrize("effort", [0, 3, 40, 50])
def test_a_run_that_is_stopped_early_still_has_a_tree_and_a_bound(effort):
    result = answer(ID, sample(ID, 1000), effort=effort)
    assert 0 < result.bound < result.objective


PATH = {
    "nodes": {"id": list("abcd"), "weight": [1] * 4},
    "edges": {"u": list("abc"), "v": list("bcd")},
    "terminals": ["a", "c"],
}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"tree_nodes": list("abcc")}, "twice"),
        ({"tree_nodes": list("ab")}, "terminal"),
        ({"tree_nodes": list("ac")}, "outside"),
        ({"tree_nodes": list("abcd")}, "one tree"),
        ({"tree_edges": {"u": list("aa"), "v": list("bb")}}, "one tree"),
        ({"tree_edges": {"u": list("aa"), "v": list("bc")}}, "not in the network"),
    ],
)
def test_the_checker_refuses_a_spoiled_tree(change, fault):
    assert_refused(ID, PATH, answer(ID, PATH).solution, lambda solution: solution.update(change), fault)


def test_the_checker_refuses_a_link_beyond_the_radius():
    instance = {"nodes": {"id": [0, 1, 2], "x": [0, 1, 2], "y": [0] * 3, "weight": [1] * 3}, "terminals": [0, 2]}
    jump = {"tree_nodes": [0, 2], "tree_edges": {"u": [0], "v": [2]}}
    assert_refused(ID, instance, answer(ID, instance).solution, lambda solution: solution.update(jump), "radius")


def test_bad_input_is_named():
    assert "'a' is listed twice" in solve(ID, PATH | {"terminals": ["a", "a"]}).message
    assert "points without edges" in solve(ID, PATH, "shifting").message
