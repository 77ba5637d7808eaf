import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.algorithms import chance
from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.bit_sets import bit_set, members, subset_totals
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.algorithms.union_find import find, singletons, union
from spanloom_tasks.core import Deadline, Invalid

edge_lists = st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7), st.integers(0, 9)), min_size=1, max_size=20)


@given(edge_lists, st.booleans())
def test_shortest_paths_agree_with_networkx(edges, directed):
    u, v, length = (np.array(column) for column in zip(*edges, strict=True))
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(8))
    graph.add_weighted_edges_from(edges)
    expected = nx.single_source_dijkstra_path_length(graph, 0)
    distance, _ = shortest_paths(adjacency(8, u, v, directed), length.astype(float), 0)
    assert distance.tolist() == [expected.get(node, math.inf) for node in range(8)]


@given(edge_lists)
def test_union_find_gives_the_components(edges):
    sets, graph = singletons(8), nx.empty_graph(8)
    for a, b, _ in edges:
        assert (union(sets, a, b) < 0) == nx.has_path(graph, a, b)
        graph.add_edge(a, b)
    assert len({find(sets, node) for node in range(8)}) == nx.number_connected_components(graph)


def test_the_random_stream_is_splitmix64():
    assert chance.uniform(np.zeros(1, np.uint64)) == (0xE220A8397B1DCDAF >> 11) / 2**53


def test_a_model_takes_rows_and_integrality_between_solves():
    model = Model()
    x = model.variables(2, cost=[-3, -2], upper=4)
    model.rows(1, (0, x, 2), upper=9)
    assert model.solve(Deadline(60)).bound == pytest.approx(-13)
    model.make_integer(x)
    assert model.solve(Deadline(60)).values.tolist() == pytest.approx([4, 0])
    model.rows(1, (0, x, 1), lower=5)
    infeasible = model.solve(Deadline(60))
    assert (infeasible.finished, infeasible.values, infeasible.bound) == (True, None, math.inf)


def test_a_model_that_cannot_be_set_up_in_the_time_left_is_not_begun_and_the_time_is_given_up():
    model, deadline = Model(), Deadline(1)
    x = model.variables(1000, cost=1)
    model.rows(1000, (x[:, None], x, 1), lower=1)
    assert not model.solve(deadline).finished
    assert (deadline.passed, model.highs.getRunTime()) == (True, 0)
    assert model.solve(Deadline(math.inf)).objective == pytest.approx(1)


@given(st.lists(st.integers(0, 50), max_size=5))
def test_subset_totals_follow_the_members_of_each_bit_set(values):
    values = np.array(values, np.int64)
    subsets = [np.array(list(members(bits)), np.int64) for bits in range(2 ** len(values))]
    assert list(map(bit_set, subsets)) == list(range(len(subsets)))
    assert subset_totals(values).tolist() == [values[subset].sum() for subset in subsets]
    assert subset_totals(values, np.maximum).tolist() == [values[subset].max(initial=0) for subset in subsets]


@pytest.mark.parametrize("values", [[6e289, 6e289], [1e300, -1e300], [1e308, 1e308]])
def test_values_whose_sizes_add_up_past_the_limit_are_invalid(values):
    require_summable(np.array([9e289, 1, 1]), "costs")
    with pytest.raises(Invalid, match="the costs are too large to add up"):
        require_summable(np.array(values), "costs")
