import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, solve
from tests.tasks.trees.strategies import network, setting

ID = "graphs.expander"


def expansion(matrix):
    values = np.linalg.eigvalsh(matrix)
    return max(-values[0], values[-2]) / values[-1]


def matrix_of(solution):
    matrix, edges = np.zeros((solution["node_count"],) * 2, int), solution["edges"]
    matrix[edges["u"], edges["v"]] = matrix[edges["v"], edges["u"]] = edges["multiplicity"]
    return matrix


def product_instance(big, clouds):
    rows = [{"graph": at, "u": u, "v": v} for at, cloud in enumerate(clouds) for u, v in cloud.edges]
    return network(big, cloud_edges=rows)


def counted_walks(big, clouds):
    """Follow every walk of the definition."""
    places, ports = len(clouds[0]), {node: [edge for edge in big.edges if node in edge] for node in big}
    row_of, matrix = {node: row for row, node in enumerate(big)}, np.zeros((len(big) * places,) * 2, int)

    def big_step(node, place):
        edge = ports[node][port := place % len(ports[node])]
        return sum(edge) - node, place - port + ports[sum(edge) - node].index(edge)

    for start in big:
        for first in range(places):
            ends = [(start, place) for place in clouds[0][first]]
            for cloud in clouds[1:] or clouds:
                ends = [(node, onward) for node, place in (big_step(*end) for end in ends) for onward in cloud[place]]
            for node, place in ends:
                matrix[row_of[start] * places + first, row_of[node] * places + place] += 1
    return matrix if len(clouds) == 1 else matrix + matrix.T


@settings(max_examples=20)
@given(st.integers(1, 3), st.sampled_from([(3, 6), (4, 4), (4, 8)]), st.integers(1, 3), st.integers(0, 10**6))
def test_the_product_counts_the_walks_of_the_definition(cloud_count, shape, cloud_degree, seed):
    big = nx.random_regular_graph(shape[0], 8, seed=seed)
    clouds = [nx.random_regular_graph(cloud_degree, shape[1], seed=seed + at) for at in range(cloud_count)]
    outcome, matrix = answer(ID, product_instance(big, clouds)), counted_walks(big, clouds)
    assert (matrix_of(outcome.solution) == matrix).all()
    assert outcome.objective == pytest.approx(expansion(matrix))
    if cloud_count == 1:
        a, b = expansion(nx.to_numpy_array(big)), expansion(nx.to_numpy_array(clouds[0]))
        assert outcome.objective <= (1 - b * b) * a / 2 + math.hypot((1 - b * b) * a, 2 * b) / 2 + 1e-9


@settings(max_examples=25)
@given(st.integers(2, 16), st.integers(3, 12), st.integers(0, 10**6))
def test_a_ramanujan_graph_is_built_whenever_the_degrees_allow_a_graph(count, degree, seed):
    outcome = solve(ID, {"node_count": count, "degree": degree}, "random", options={"tries": 1}, seed=seed)
    if not nx.is_graphical([degree] * count):
        assert outcome.status == "infeasible"
        return
    assert outcome.objective == pytest.approx(expansion(matrix_of(outcome.solution)))
    assert outcome.bound <= outcome.objective <= 2 * math.sqrt(degree - 1) / degree + 1e-9


def test_more_tries_give_a_better_graph():
    few, many = (answer(ID, {"node_count": 40, "degree": 4}, options={"tries": tries}) for tries in (1, 20))
    assert many.objective < few.objective


@pytest.mark.parametrize(
    ("count", "steps"), [(1501, [1]), (1201, [1, 7, 60]), (1201, [17, 88, 203, 409]), (1200, [1, 3])]
)
def test_a_large_circulant_measures_what_its_cosines_give(count, steps):
    values = np.cos(2 * np.pi * np.outer(np.arange(1, count), steps) / count).mean(axis=1)
    assert answer(ID, network(nx.circulant_graph(count, steps))).objective == pytest.approx(np.abs(values).max())


def test_a_large_built_graph_has_the_expansion_of_its_matrix():
    outcome = answer(ID, {"node_count": 1010, "degree": 3}, options={"tries": 2})
    assert outcome.solution["ramanujan"]
    assert outcome.objective == pytest.approx(expansion(matrix_of(outcome.solution)), rel=1e-8)


K4, TRIANGLE = nx.complete_graph(4), nx.cycle_graph(3)


@pytest.mark.parametrize(
    ("instance", "method", "fault"),
    [
        ({"node_count": 8}, "auto", "give node_count and degree"),
        (network(K4, degree=3), "auto", "give node_count and degree"),
        ({"edges": {"u": [0], "v": [0]}}, "auto", "a loop"),
        (network(K4), "random", "use measure"),
        ({"node_count": 10**12, "degree": 4}, "auto", "memory"),
        (product_instance(K4, [TRIANGLE, nx.empty_graph(3), TRIANGLE]), "auto", "graphs must be numbered"),
        (product_instance(K4, [nx.cycle_graph([0, 1, 10**15])]), "auto", "places must be numbered"),
        (product_instance(K4, [nx.cycle_graph(6), TRIANGLE]), "auto", "graph 1: not regular"),
        (product_instance(K4, [nx.cycle_graph(6), nx.complete_graph(6)]), "auto", "share one degree"),
        (product_instance(K4, [TRIANGLE] * 60), "auto", "fewer small graphs"),
    ],
)
def test_a_bad_instance_is_told_why(instance, method, fault):
    outcome = solve(ID, instance, method)
    assert (outcome.status, fault in outcome.message) == ("invalid", True)


def graph_of(graph, multiplicity=1):
    return setting("edges", [{"u": min(edge), "v": max(edge), "multiplicity": multiplicity} for edge in graph.edges])


@pytest.mark.parametrize(
    ("instance", "spoil", "fault"),
    [
        (network(K4), setting("ramanujan", False), "ramanujan is wrong"),
        (network(K4), setting("degree", 4), "degree is wrong"),
        ({"node_count": 6, "degree": 4}, setting("edges", None), "too few edges"),
        ({"node_count": 6, "degree": 4}, graph_of(nx.cycle_graph(6)), "another degree"),
        ({"node_count": 6, "degree": 4}, graph_of(nx.cycle_graph(6), 2), "must be simple"),
        ({"node_count": 6, "degree": 4}, graph_of(nx.cycle_graph(7), 2), "< node_count"),
        (product_instance(K4, [TRIANGLE]), graph_of(nx.circulant_graph(12, [1, 4])), "not the product"),
    ],
)
def test_a_spoiled_answer_is_refused(instance, spoil, fault):
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
