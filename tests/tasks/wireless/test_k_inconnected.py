import itertools
import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.wireless.k_inconnected import exact
from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.wireless.networks import COSTS, assert_invalid, assert_within, points

ID = "wireless.k-inconnected"
ARCS = {"u": [1, 1, 2, 1, 3, 3], "v": [0, 2, 0, 3, 2, 0], "cost": [4, 1, 3, 2, 1, 5]}
FORK = {"arcs": ARCS, "root": 0, "sources": [1], "path_count": 2}


@st.composite
def networks(draw):
    count = draw(st.sampled_from([6, 5, 3]))
    if draw(st.booleans()):
        instance, costs = draw(points(count))
    else:
        values, pairs = draw(COSTS), draw(st.permutations(list(itertools.permutations(range(count), 2))))
        costs = {pair: draw(values) for pair in pairs[draw(st.integers(0, 2 * count)) :]}
        arcs = [{"u": u, "v": v, "cost": cost} for (u, v), cost in costs.items()]
        instance = {"nodes": {"id": list(range(count))}, "arcs": arcs}
    sources = draw(st.permutations(range(1, count)))[: draw(st.sampled_from([3, 2, 1, 0]))]
    return instance | {"root": 0, "sources": sources, "path_count": draw(st.sampled_from([2, 3, 1]))}, costs


def path_systems(costs, source, count):
    """The arcs of every set of so many disjoint paths to node 0."""
    graph = nx.DiGraph(list(costs))
    graph.add_nodes_from([0, source])
    for paths in itertools.combinations(nx.all_simple_paths(graph, source, 0), count):
        relays = [node for path in paths for node in path[1:-1]]
        if len(set(relays)) == len(relays):
            yield [arc for path in paths for arc in itertools.pairwise(path)]


def least_power(costs, sources, count):
    reached = {(0,) * 6}
    for source in sources:
        needs = {
            tuple(max((costs[u, v] for u, v in arcs if u == node), default=0) for node in range(6))
            for arcs in path_systems(costs, source, count)
        }
        reached = {tuple(map(max, powers, more)) for powers in reached for more in needs}
    return min(map(math.fsum, reached), default=math.inf)


def arcs_of(solution, source):
    steps = [row for row in zip(*solution["paths"].values(), strict=True) if row[0] == source]
    return [(before[3], after[3]) for before, after in itertools.pairwise(steps) if after[2]]


@given(networks())
def test_each_method_keeps_its_guarantee(network):
    instance, costs = network
    sources, count = instance["sources"], instance["path_count"]
    optimum = least_power(costs, sources, count)
    for method, ratio in ("exact", 1), ("min-weight-paths", count * len(sources)), ("min-energy-paths", len(sources)):
        outcome = assert_within(ID, instance, method, optimum, ratio)
        if optimum < math.inf:
            assert all(outcome.bound >= least_power(costs, [source], count) * (1 - 1e-9) for source in sources)


@pytest.mark.parametrize("count", [1, 2, 4])
def test_min_weight_paths_matches_a_minimum_cost_flow(count):
    nodes = sample(ID, 40, seed=count)["nodes"]
    x, y = nodes["x"].round().astype(int).tolist(), nodes["y"].round().astype(int).tolist()
    costs = {(u, v): (x[u] - x[v]) ** 2 + (y[u] - y[v]) ** 2 for u, v in itertools.permutations(range(40), 2)}
    instance = {"nodes": nodes | {"x": x, "y": y}, "root": 0, "sources": list(range(1, 9)), "path_count": count}
    solution = answer(ID, instance, "min-weight-paths").solution
    for source in instance["sources"]:
        graph = nx.DiGraph((2 * u + 1, 2 * v, {"weight": cost, "capacity": 1}) for (u, v), cost in costs.items())
        graph.add_edges_from(((2 * node, 2 * node + 1) for node in range(40)), capacity=1)
        nx.set_node_attributes(graph, {2 * source + 1: -count, 0: count}, "demand")
        assert sum(costs[arc] for arc in arcs_of(solution, source)) == nx.min_cost_flow_cost(graph)


def test_the_energy_heuristic_can_beat_the_weight_heuristic():
    nodes = {"id": [0, 1, 2, 3], "x": [0, 3, 4, 2], "y": [0, 0, 0, 3]}
    instance = {"nodes": nodes, "root": 0, "sources": [1], "path_count": 2}
    assert [answer(ID, instance, method).objective for method in ("min-weight-paths", "min-energy-paths")] == [25, 23]


def test_auto_improves_on_both_heuristics_and_replays_when_stopped():
    instance = sample(ID, 300)
    stopped = answer(ID, instance, effort=9)
    assert stopped.objective < min(answer(ID, instance, f"min-{by}-paths").objective for by in ("weight", "energy"))
    assert answer(ID, instance, effort=stopped.effort).solution == stopped.solution


def test_exact_gives_the_relaxations_bound_if_no_time_is_left_to_search(monkeypatch):
    instance = sample(ID, 14, seed=1)
    optimum, unaided = answer(ID, instance, "exact").objective, answer(ID, instance, "min-weight-paths")
    monkeypatch.setattr(exact, "SHARE_FOR_SEARCH", 2)
    stopped = answer(ID, instance, "exact")
    assert unaided.bound < stopped.bound <= optimum * (1 + 1e-9)
    assert optimum <= stopped.objective <= unaided.objective
    assert not stopped.replayable


def routed(*paths, power=(0, 4, 3, 5)):
    rows = [(1, number, step, node) for number, path in enumerate(paths) for step, node in enumerate(path)]
    table = [dict(zip(("source", "path", "step", "node"), row, strict=True)) for row in rows]
    return {"powers": {"node": [0, 1, 2, 3], "power": list(power)}, "paths": table[::-1]}


@pytest.mark.parametrize(
    ("spoiled", "fault"),
    [
        (routed(), "exactly the sources"),
        (routed([1, 0]), "lacks the paths"),
        (routed([1, 0], [], [1, 2, 0]), "lacks the paths"),
        (routed([1, 0], [1, 0]), "share"),
        (routed([1, 2, 0], [1, 3, 2, 0]), "share"),
        (routed([1, 0], [2, 0]), "does not start"),
        (routed([1, 0], [1, 2]), "does not end"),
        (routed([1, 0], [1, 2, 3, 0]), "does not exist"),
        (routed([1, 0], [1, 2, 0], power=(0, 4, 2.9, 0)), "too low"),
        ({"paths": routed([1, 0], [1, 3, 2, 0])["paths"][::2]}, "count up"),
    ],
)
def test_a_spoiled_answer_is_refused(spoiled, fault):
    assert check(ID, FORK, routed([1, 0], [1, 2, 0])) == 12
    assert_refused(ID, FORK, routed([1, 0], [1, 2, 0]), lambda wrong: wrong.update(spoiled), fault)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"sources": [1, 2, 1]}, "row 2: 1 is listed twice"),
        ({"arcs": ARCS | {"v": [0, 2, 0, 3, 3, 0]}}, "row 4: a loop"),
        ({"arcs": ARCS | {"v": [0, 2, 0, 2, 2, 0]}}, "row 3: a repeated arc"),
        ({"arcs": None, "nodes": {"id": [0, 1]}}, "either arcs"),
        ({"max_range": -1}, "max_range"),
    ],
)
def test_bad_input_is_named(change, fault):
    assert_invalid(ID, FORK | change, fault)


def test_any_number_of_paths_can_be_asked_for():
    assert solve(ID, FORK | {"path_count": 2**63 - 1}).status == "infeasible"
    assert answer(ID, FORK | {"path_count": 2**63 - 1, "sources": []}).objective == 0


def test_exact_refuses_a_large_network_and_names_the_method_to_use():
    assert_invalid(ID, sample(ID, 1000), "use auto", "exact")
