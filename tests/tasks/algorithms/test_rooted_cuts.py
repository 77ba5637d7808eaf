import itertools
import math

import networkx as nx
import numpy as np
import pytest

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.link_costs import step_costs
from spanloom_tasks.algorithms.rooted_cuts import RootedCuts
from spanloom_tasks.core import Context, Sense

TAIL, HEAD = np.array(list(itertools.permutations(range(7), 2))).T


def relaxed(cost, targets, nesting=1, arcs=(TAIL, HEAD)):
    model = Model()
    model.variables(len(cost), cost)
    cuts = RootedCuts(model, 7, arcs, 0, [np.array(target) for target in targets], nesting)
    complete = [done for _, done in cuts.points(Context(Sense.MINIMIZE))]
    return cuts.bound, complete[-1]


@pytest.mark.parametrize("seed", range(4))
def test_the_cuts_give_the_cheapest_arborescence_and_the_shortest_path_to_a_set(seed):
    cost = np.random.default_rng(seed).integers(1, 50, len(TAIL))
    graph = nx.DiGraph((u, v, {"weight": weight}) for u, v, weight in zip(TAIL, HEAD, cost, strict=True) if v)
    cheapest, distance = nx.minimum_spanning_arborescence(graph).size("weight"), nx.shortest_path_length
    assert relaxed(cost, [[node] for node in range(1, 7)], 1 + seed) == (pytest.approx(cheapest), True)
    assert relaxed(cost, [[3, 5]]) == (pytest.approx(min(distance(graph, 0, end, "weight") for end in (3, 5))), True)


def test_a_target_out_of_reach_gives_an_infinite_bound():
    assert relaxed([1], [[2]], arcs=(np.array([0]), np.array([1]))) == (math.inf, False)


@pytest.mark.parametrize(("directed", "expected"), [(True, [3, 2, math.inf, math.inf]), (False, [2, 2, 7, math.inf])])
def test_a_step_costs_its_cheapest_link(directed, expected):
    links, steps = (np.array([0, 0, 1, 1]), np.array([1, 1, 0, 2])), (np.array([0, 1, 2, 4]), np.array([1, 0, 1, 0]))
    assert step_costs(links, np.array([5.0, 3, 2, 7]), steps, directed=directed).tolist() == expected
