import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.wireless.directional_broadcast.methods import SUBSET_NODES
from tests.support import answer, assert_refused, check, sample
from tests.tasks.wireless.networks import COSTS, assert_invalid, assert_within

ID = "wireless.directional-broadcast"


def network(count, sectors):
    """From (owner, power, covered nodes) for each sector. The source is node 0."""
    return {
        "nodes": {"id": list(range(count))},
        "source": 0,
        "sectors": [{"node": owner, "power": power} for owner, power, _ in sectors],
        "coverage": [{"sector": row, "node": node} for row, sector in enumerate(sectors) for node in sector[2]],
    }


@st.composite
def antennas(draw):
    count = draw(st.sampled_from([6, 5, 4, 1]))
    nodes, powers = st.integers(0, count - 1), draw(COSTS)
    owners = [0, *draw(st.permutations(range(count))), *draw(st.lists(nodes, max_size=3))]
    return count, [
        (owner, draw(powers), draw(st.lists(nodes, min_size=2, max_size=5, unique=count > 4))) for owner in owners
    ]


def least_power(count, sectors):
    best = math.inf
    for switches in itertools.product([False, True], repeat=len(sectors)):
        active, reached = list(itertools.compress(sectors, switches)), {0}
        for _ in range(count):
            reached |= {node for owner, _, covered in active if owner in reached for node in covered}
        if len(reached) == count:
            best = min(best, math.fsum(power for _, power, _ in active))
    return best


@given(antennas())
def test_each_method_keeps_its_guarantee(drawn):
    count, optimum = drawn[0], least_power(*drawn)
    for method in "exact", "path-density", "local-density", "shortest-path-tree":
        assert_within(ID, network(*drawn), method, optimum, count - 1)


def random_sectors(seed, count):
    rng = np.random.default_rng(seed)
    ring = [(node, 3 + rng.random(), [(node + 1) % count]) for node in range(count)]
    return ring + [(node % count, rng.random(), rng.choice(count, 2).tolist()) for node in range(2 * count)]


@pytest.mark.parametrize("seed", range(12))
def test_the_cutting_planes_agree_with_the_search_over_node_sets(seed):
    """Nodes that hear the source for nothing leave the optimum as it is, and change the method."""
    sectors = random_sectors(seed, 14)
    padded = network(SUBSET_NODES + 1, [*sectors, (0, 0, range(14, SUBSET_NODES + 1))])
    assert_within(ID, padded, "exact", answer(ID, network(14, sectors), "exact").objective, 1)


def by_the_definition(count, sectors, longest):
    """The power of the greedy rule that may take paths of up to so many sectors."""
    graph = nx.DiGraph((owner, (row,), {"weight": power}) for row, (owner, power, _) in enumerate(sectors))
    graph.add_edges_from((((row,), node) for row, sector in enumerate(sectors) for node in sector[2]), weight=0)
    reached, total = {0}, 0
    while len(reached) < count:
        offers = []
        for path in nx.multi_source_dijkstra_path(graph, reached).values():
            used = [sectors[row] for (row,) in path[1::2]]
            if len(used) <= longest and (new := {node for sector in used for node in sector[2]} - reached):
                offers.append((sum(sector[1] for sector in used) / len(new), used))
        for _, power, covered in min(offers)[1]:
            total += power * bool(set(covered) - reached)
            reached |= set(covered)
    return total


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("method", "longest"), [("path-density", 30), ("local-density", 1)])
def test_the_greedy_rules_follow_their_definitions(seed, method, longest):
    sectors = random_sectors(seed, 30)
    assert answer(ID, network(30, sectors), method).objective == pytest.approx(by_the_definition(30, sectors, longest))


@pytest.mark.parametrize(
    ("active", "nodes", "feeders", "fault"),
    [
        ([1, 0], [1, 2], [0, 1], "rising order"),
        ([0, 0, 1], [1, 2], [0, 1], "rising order"),
        ([0], [1], [0], "each node but the source"),
        ([0, 1], [0, 1, 2], [1, 0, 1], "each node but the source"),
        ([0], [1, 2], [0, 1], "is off"),
        ([0], [1, 2], [0, 0], "does not cover"),
        ([1, 2], [1, 2], [2, 1], "feed each other"),
        ([0, 2], [1, 2], [0, 2], "feed each other"),
    ],
)
def test_a_spoiled_answer_is_refused(active, nodes, feeders, fault):
    instance = network(3, [(0, 9, [1]), (1, 1, [0, 2]), (2, 1, [1, 2])])
    solution = {"active_sectors": [0, 1, 2], "tree": {"node": [2, 1], "sector": [1, 0]}}
    assert check(ID, instance, solution) == 11
    spoiled = {"active_sectors": active, "tree": {"node": nodes, "sector": feeders}}
    assert_refused(ID, instance, solution, lambda wrong: wrong.update(spoiled), fault)


def test_a_run_with_no_effort_still_has_a_tree():
    instance = sample(ID, 12)
    assert answer(ID, instance, "exact", effort=0).objective == answer(ID, instance, "shortest-path-tree").objective


def test_a_sector_that_does_not_exist_is_invalid():
    assert_invalid(ID, network(2, [(0, 1, [1])]) | {"coverage": {"sector": [1], "node": [1]}}, "no row of sectors")


def test_auto_improves_on_every_heuristic_beyond_the_reach_of_exact():
    instance = sample(ID, 160)
    heuristics = "local-density", "path-density", "shortest-path-tree"
    assert answer(ID, instance).objective < min(answer(ID, instance, method).objective for method in heuristics)
