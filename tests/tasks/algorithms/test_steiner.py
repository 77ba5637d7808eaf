import itertools
import math

import networkx as nx
import numpy as np
import pytest

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.steiner import SteinerProblem, subset_costs, tree_edges


def plain_problem(graph, terminals):
    u, v, length = (np.array(column) for column in zip(*graph.edges(data="weight"), strict=True))
    ones = np.ones(1 << (len(terminals) - 1))
    return SteinerProblem(adjacency(len(graph), u, v, False), length.astype(float), np.array(terminals), ones)


@pytest.mark.parametrize("seed", range(15))
def test_the_tree_is_the_lightest_spanning_tree_of_any_node_set_that_holds_the_terminals(seed):
    rng, graph = np.random.default_rng(seed), nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(9)) for edge in graph.edges}, "weight")
    terminals, others = np.split(rng.permutation(9), [2 + seed % 4])
    choices = (chosen for size in range(len(others) + 1) for chosen in itertools.combinations(others, size))
    parts = (graph.subgraph([*terminals, *chosen]) for chosen in choices)
    least = min(nx.minimum_spanning_tree(part).size("weight") if nx.is_connected(part) else math.inf for part in parts)

    problem = plain_problem(graph, terminals)
    costs = subset_costs(problem, lambda: True)
    rows, _ = tree_edges(problem, costs)
    tree = nx.Graph([list(graph.edges)[row] for row in rows])
    assert costs[-1, terminals[-1]] == problem.length[rows].sum() == least
    assert set(terminals) <= nx.node_connected_component(tree, terminals[0])


def test_a_subset_with_no_multiplier_need_not_be_reachable():
    graph = nx.Graph([(0, 1, {"weight": 2}), (2, 3, {"weight": 5})])
    problem = plain_problem(graph, [0, 1, 2, 3])
    assert subset_costs(problem, lambda: True)[-1, 3] == math.inf
    problem.multiplier[0b011] = 0
    costs = subset_costs(problem, lambda: True)
    assert (costs[-1, 3], sorted(tree_edges(problem, costs)[0])) == (7, [0, 1])
