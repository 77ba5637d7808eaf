import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.algorithms.rooted_tree import (
    preorder_numbers,
    random_tree,
    rooted_tree,
    spanning_forest,
    subtree_sizes,
)
from spanloom_tasks.core import Invalid


def columns(edges):
    return np.array([u for u, _ in edges], np.int64), np.array([v for _, v in edges], np.int64)


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=12), st.integers(0, 8))
def test_a_forest_spans_each_component_breadth_first(edges, root):
    graph = nx.Graph(edges)
    graph.add_nodes_from(range(9))
    forest = spanning_forest(9, *columns(edges), root)
    down = nx.DiGraph((parent, node) for node, parent in enumerate(forest.parent))
    assert forest.order[0] == root
    assert sorted(forest.order) == list(range(9))
    assert len(down[-1]) == nx.number_connected_components(graph)
    for top in down[-1]:
        assert nx.shortest_path_length(down, top) == nx.shortest_path_length(graph, top)
    sizes = subtree_sizes(forest)
    numbers = preorder_numbers(forest, sizes)
    assert sorted(numbers) == list(range(9))
    for node, parent in enumerate(forest.parent):
        assert set(forest.order[forest.first_child[node] : forest.end_child[node]]) == set(down[node])
        assert forest.edge[node] == -1 if parent < 0 else set(edges[forest.edge[node]]) == {node, parent}
        below = sorted(numbers[[node, *nx.descendants(down, node)]])
        assert below == list(range(numbers[node], numbers[node] + sizes[node]))


@pytest.mark.parametrize(
    ("ids", "edges", "message"),
    [
        ("", [], "no nodes"),
        ("ab", [(1, 1)], "row 0: a loop, from 'b' to itself"),
        ("abc", [(0, 1), (1, 0)], "row 1: a repeated edge; row 0 already joins 'b' and 'a'"),
        ("abcd", [(0, 1), (1, 2), (2, 3), (3, 1)], "row 2: not a tree, as this edge closes the cycle 'c', 'b', 'd'$"),
        ("abcdefghi", [(k, (k + 1) % 9) for k in range(9)], r"\.\.\. of 9 nodes"),
        ("abc", [(0, 1)], "2 components; no path joins 'a' and 'c'"),
    ],
)
def test_what_is_no_tree_is_refused_in_the_users_ids(ids, edges, message):
    with pytest.raises(Invalid, match=message):
        rooted_tree(np.array(list(ids), object), *columns(edges))


@pytest.mark.parametrize("size", [1, 2, 50])
def test_a_random_tree_is_a_tree(size):
    tree = rooted_tree(np.arange(size), **random_tree(size, np.random.default_rng(0)))
    assert subtree_sizes(tree)[0] == size


def test_children_and_edges_are_right_across_batches_of_the_queue():
    edges = random_tree(3000, np.random.default_rng(0))
    tree = rooted_tree(np.arange(3000), **edges)
    assert (tree.parent[1:] == edges["u"]).all()
    assert (tree.edge == np.arange(-1, 2999)).all()
    for node in range(3000):
        children = tree.order[tree.first_child[node] : tree.end_child[node]]
        assert np.array_equal(children, edges["v"][edges["u"] == node])
