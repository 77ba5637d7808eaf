import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve

ID = "routing.shortest-paths"
QUEUES = [("binary-heap", {}), ("fibonacci-heap", {}), ("array", {}), ("two-level-heap", {})]
QUEUES += [("two-level-heap", {"heap_count": count}) for count in (3, 10**12)] + [("auto", {})]


@given(st.integers(0, 10**6), st.integers(1, 150), st.sampled_from([2, 1000]), st.sampled_from(["arcs", "edges"]))
def test_every_queue_finds_the_distances_of_bellman_and_ford(seed, count, longest, table):
    rng = np.random.default_rng(seed)
    u, v = rng.integers(count, size=(2, rng.integers(8 * count))).tolist()
    length = (rng.integers(longest, size=len(u)) / 8).tolist()
    graph = nx.empty_graph(count, nx.MultiDiGraph if table == "arcs" else nx.MultiGraph)
    graph.add_weighted_edges_from(zip(u, v, length, strict=True))
    expected = list(map(nx.single_source_bellman_ford_path_length(graph, 0).get, range(count)))
    instance = {table: {"u": u, "v": v, "length": length}, "nodes": {"id": range(count)}, "source": 0}
    for method, options in QUEUES:
        for phased in False, True:
            result = answer(ID, instance, method, options=options | {"phased": phased})
            assert (result.status, result.solution["distance"]) == ("optimal", expected)


def test_a_search_of_many_slices_is_certified():
    instance = sample(ID, 140_000)
    assert answer(ID, instance).objective == answer(ID, instance, "fibonacci-heap", options={"phased": True}).objective


ZEROS = {"arcs": {"u": list("sabsc"), "v": list("abacb"), "length": [1, 0, 0, 2, 3]}, "source": "s"}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"node": list("sabb")}, "every node"),
        ({"distance": [0, 1, 1]}, "for each node"),
        ({"distance": [1, 2, 2, 3]}, "source"),
        ({"distance": [0, 1, 5, 2], "parent": [None, "s", "c", "s"]}, "shortens"),
        ({"distance": [0, 1, 1, None], "parent": [None, "s", "a", None]}, "shortens"),
        ({"distance": [0, 1, 1, 1]}, "accounts for"),
        ({"parent": [None, "s", "s", "s"]}, "accounts for"),
        ({"parent": [None, "s", None, "s"]}, "must have a parent"),
        ({"distance": [0, 0, 0, 2], "parent": [None, "b", "a", "s"]}, "cycle"),
    ],
)
def test_the_checker_refuses_distances_that_are_not_certified(change, fault):
    assert_refused(ID, ZEROS, answer(ID, ZEROS).solution, lambda solution: solution.update(change), fault)


def test_bad_input_is_named():
    assert "exactly one" in solve(ID, ZEROS | {"edges": ZEROS["arcs"]}).message
    assert "exactly one" in solve(ID, {"nodes": {"id": [0]}, "source": 0}).message
    assert "too large" in solve(ID, ZEROS | {"arcs": ZEROS["arcs"] | {"length": [9e307] * 5}}).message
