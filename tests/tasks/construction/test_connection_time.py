import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.construction.connection_time.model import Instance
from spanloom_tasks.construction.connection_time.network import cost, network_of, solution_of
from spanloom_tasks.core import Refused
from spanloom_tasks.core.export import export, plain
from spanloom_tasks.core.parsing import parse
from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.construction.brute_force import ID, demands, instances, merged, optimum, price, standing, waiting

SQUARE = {
    "edges": {"u": list("abcda"), "v": list("bcdac"), "length": [1, 2, 3, 9, 9], "built": [False] * 4 + [True]},
    "pairs": {"u": list("aab"), "v": list("bdd"), "weight": [5, 2, 1]},
}


def schedule(instance, rows):
    """The table for building these rows in order."""
    edges, pairs, labels = instance["edges"], demands(instance), standing(instance)
    times, connected = [0, *itertools.accumulate(edges["length"][row] for row in rows)], []
    for row in rows:
        labels = merged(labels, edges["u"][row], edges["v"][row])
        connected.append(sum(weight for (a, b), weight in pairs.items() if labels[a] == labels[b]))
    ends = {end: [edges[end][row] for row in rows] for end in "uv"}
    return {"schedule": {"edge": rows, **ends, "start": times[:-1], "finish": times[1:], "weight_connected": connected}}


@settings(max_examples=200)
@given(instances(connected=False), st.randoms(use_true_random=False))
def test_the_checker_prices_any_order_by_the_definition(instance, random):
    rows = [row for row, built in enumerate(instance["edges"]["built"]) if not built]
    rows = random.sample(rows, max(0, len(rows) - random.randrange(3)))
    if price(instance, rows) < math.inf:
        assert check(ID, instance, schedule(instance, rows)) == pytest.approx(price(instance, rows))
    else:
        with pytest.raises(Refused, match="never joins"):
            check(ID, instance, schedule(instance, rows))


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [
        ("edge", 0, "already stands"),
        ("edge", 4, "already stands"),
        ("edge", 5, "no row of edges"),
        ("u", "a", "other ends"),
        ("start", 0, "does not start"),
        ("finish", 3, "does not last"),
        ("weight_connected", 9, "wrong weight_connected"),
    ],
)
def test_a_spoiled_step_is_refused(column, value, fault):
    solution = answer(ID, SQUARE, "greedy").solution
    assert solution["schedule"]["edge"] == [0, 2]
    assert_refused(ID, SQUARE, solution, lambda wrong: wrong["schedule"][column].__setitem__(1, value), fault)


@settings(max_examples=200)
@given(instances(), st.randoms(use_true_random=False))
def test_any_plan_is_written_with_just_the_edges_that_it_needs(instance, random):
    parsed = parse(Instance, instance)
    network = network_of(parsed)
    plan = np.array(random.sample(range(len(network.u)), len(network.u)), np.int64)
    solution = plain(export(solution_of(parsed, network, plan), parsed))
    rows = solution["schedule"]["edge"]
    assert check(ID, instance, solution) <= cost(network, plan) * (1 + 1e-9)
    assert all(price(instance, [other for other in rows if other != row]) == math.inf for row in rows)
    free = [row for row, length in enumerate(instance["edges"]["length"]) if length == 0]
    assert cost(network, plan) == pytest.approx(price(instance, free + network.row[plan].tolist()))


@settings(max_examples=200)
@given(instances(connected=False))
def test_greedy_lies_above_the_optimum_and_its_bound_below(instance):
    best, outcome = optimum(instance), solve(ID, instance, "greedy")
    if best == math.inf:
        assert outcome.status == "infeasible"
    else:
        assert outcome.bound <= best * (1 + 1e-9)
        assert best <= outcome.objective * (1 + 1e-9)


def plain_greedy(instance):
    """The rule, with all distances computed afresh at each step. Returns the set of rows that each step builds."""
    edges, pairs, labels, steps = instance["edges"], demands(instance), standing(instance), []
    while waiting(pairs, labels):
        graph = nx.Graph()
        for row, (a, b, length) in enumerate(zip(edges["u"], edges["v"], edges["length"], strict=True)):
            graph.add_edge(a, b, weight=0 if labels[a] == labels[b] else length, row=row)
        between = {}
        for (a, b), weight in pairs.items():
            if labels[a] != labels[b]:
                ends = min(labels[a], labels[b]), max(labels[a], labels[b])
                between[ends] = between.get(ends, 0) + weight
        distance = nx.floyd_warshall_numpy(graph, range(len(labels)))
        steps.append(set())
        for a, b in itertools.pairwise(nx.dijkstra_path(graph, *max(between, key=lambda e: between[e] / distance[e]))):
            if labels[a] != labels[b]:
                steps[-1].add(graph[a][b]["row"])
                labels = merged(labels, a, b)
    return steps


@pytest.mark.parametrize("form", ["pairs", "product"])
@pytest.mark.parametrize("seed", range(12))
def test_greedy_builds_the_paths_that_its_rule_names(form, seed):
    rng, instance = np.random.default_rng(seed), plain(sample(ID, 36, seed))
    count = len(instance["edges"]["u"])
    instance["edges"] |= {"length": rng.lognormal(0, 1.5, count).tolist(), "built": [False] * count}
    instance["nodes"]["weight"] = (rng.lognormal(0, 1, 36) * (rng.random(36) < 0.7)).tolist()
    u, v = rng.integers(36, size=(2, 10 * seed + 10)).tolist()
    instance["pairs"] = {"u": u, "v": v, "weight": rng.lognormal(0, 1, len(u)).tolist()}
    if form == "product":
        del instance["pairs"]
    rows = iter(answer(ID, instance, "greedy").solution["schedule"]["edge"])
    for step in plain_greedy(instance):
        assert set(itertools.islice(rows, len(step))) == step


def test_pairs_that_share_a_node_make_it_the_depot():
    instance = {"edges": {"u": [0, 1, 2], "v": [1, 2, 3], "length": [1, 1, 1]}, "pairs": {"u": [0, 2], "v": [2, 3]}}
    network = network_of(parse(Instance, instance))
    assert (network.depot, network.pair_u.tolist(), network.pair_v.tolist()) == (2, [2, 2], [0, 3])


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"depot": "a"}, "not both"),
        ({"pairs": {"u": ["a"], "v": ["b"], "weight": [1e300]}}, "larger units"),
    ],
)
def test_bad_input_is_named(change, fault):
    outcome = solve(ID, SQUARE | change)
    assert outcome.status == "invalid"
    assert fault in outcome.message


@pytest.mark.parametrize("method", ["auto", "greedy"])
def test_an_empty_network_costs_nothing(method):
    outcome = answer(ID, {"edges": []}, method)
    assert (outcome.status, outcome.objective, outcome.solution["schedule"]["edge"]) == ("optimal", 0, [])
