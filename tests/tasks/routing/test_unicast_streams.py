import contextlib
import itertools
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import Context, OutOfTime, catalogue
from spanloom_tasks.core.parsing import parse
from tests.support import answer, assert_refused, check, sample, solve

ID = "routing.unicast-streams"
COSTS = st.integers(-4, 9) | st.integers(-9, 9).map(lambda cost: cost / 7)
MOST_LOWER = 4
DIAMOND = {
    "nodes": {"id": ["a", "b", "c", "d"], "lower": [0, 0, 0, 1], "upper": [2, None, None, None]},
    "arcs": {"u": ["a", "a", "b", "c"], "v": ["b", "c", "d", "d"], "upper": [1, 5, 5, 5], "cost": [1, 2, 0, 0]},
    "sources": ["a"],
    "destinations": ["d"],
}


@st.composite
def instances(draw, cover=False):
    ids = draw(st.permutations(range(draw(st.integers(1, 5 if cover else 4)))))
    nodes = [{"id": node, "lower": int(cover), "upper": 1, "cost": draw(COSTS)} for node in ids]
    pairs = [pair for pair in itertools.combinations(range(len(ids)), 2) if draw(st.integers(0, 3))]
    arcs = [{"u": u, "v": v, "lower": 0, "upper": None, "cost": draw(COSTS)} for u, v in pairs]
    if cover:
        return {"nodes": nodes, "arcs": arcs, "sources": ids, "destinations": ids}
    for row in draw(st.lists(st.sampled_from(nodes + arcs), min_size=2, max_size=MOST_LOWER)):
        row["lower"] += 1
    for row in nodes + arcs:
        row["upper"] = draw(st.sampled_from([None, None, row["lower"], row["lower"] + 1]))
    terminals = st.lists(st.sampled_from(ids), max_size=3)
    return {
        "nodes": nodes,
        "arcs": arcs,
        "sources": [0, *draw(terminals)],
        "destinations": [max(ids), *draw(terminals)],
    }


def brute_force(instance):
    """The fewest streams and their least cost, over all multisets of paths."""
    rows = {row["id"]: row for row in instance["nodes"]} | {(row["u"], row["v"]): row for row in instance["arcs"]}
    graph = nx.DiGraph([(arc["u"], arc["v"]) for arc in instance["arcs"]])
    graph.add_nodes_from(node["id"] for node in instance["nodes"])
    ends = itertools.product(set(instance["sources"]), set(instance["destinations"]))
    paths = [[*path, *itertools.pairwise(path)] for a, b in ends for path in nx.all_simple_paths(graph, a, b)]
    for streams in range(sum(row["lower"] for row in rows.values()) + 1):
        costs = []
        for chosen in itertools.combinations_with_replacement(paths, streams):
            load = Counter(itertools.chain(*chosen))
            if all(
                row["lower"] <= load[key] and (row["upper"] is None or load[key] <= row["upper"])
                for key, row in rows.items()
            ):
                costs.append(sum((load[key] - row["lower"]) * row["cost"] for key, row in rows.items()))
        if costs:
            return streams, pytest.approx(min(costs))
    return None


def streams_and_cost(instance, method):
    outcome = solve(ID, instance, method)
    assert outcome.status in ("optimal", "infeasible"), outcome.message
    return outcome.solution and (outcome.objective, outcome.solution["cost"])


def solution_of(routes, cost):
    rows = [
        {"path": number, "step": step, "node": node}
        for number, route in enumerate(routes)
        for step, node in enumerate(route)
    ]
    return {"paths": rows, "copies": [1] * len(routes), "cost": cost}


@settings(max_examples=120)
@given(instances())
def test_it_finds_the_fewest_streams_and_their_least_cost(instance):
    assert (
        streams_and_cost(instance, "min-flow") == streams_and_cost(instance, "binary-search") == brute_force(instance)
    )


@given(instances(cover=True), st.booleans())
def test_path_cover_finds_the_cheapest_smallest_cover(instance, free):
    if free:
        instance |= {name: [row | {"cost": 0} for row in instance[name]] for name in ("nodes", "arcs")}
    assert streams_and_cost(instance, "path-cover") == brute_force(instance)


def test_path_cover_refuses_other_instances():
    outcome = solve(ID, DIAMOND, "path-cover")
    assert outcome.status == "invalid"
    assert "use min-flow" in outcome.message


@pytest.mark.parametrize("method", ["min-flow", "binary-search"])
def test_huge_loads_are_exact_and_take_few_paths(method):
    instance = DIAMOND | {"nodes": {"id": ["a", "b", "c", "d"], "lower": [0, 3, 0, 10**17 + 1]}}
    instance["arcs"] = DIAMOND["arcs"] | {"upper": [None] * 4}
    outcome = answer(ID, instance, method)
    assert (outcome.status, outcome.objective, outcome.solution["copies"]) == ("optimal", 10**17 + 1, [10**17 + 1])


class Impatient(Context):
    """A run whose time ends at a given look at the clock."""

    looks_left = 0

    def check_time(self):
        self.looks_left -= 1
        if self.looks_left < 0:
            self.deadline.expire()
        super().check_time()


def test_time_that_ends_in_the_second_stage_leaves_the_fewest_streams_but_no_claim():
    problem = catalogue.load(ID)
    instance, answers = parse(problem.instance, sample(ID, 200)), []
    for looks in range(40):
        context = Impatient(problem.sense)
        context.looks_left = looks
        with contextlib.suppress(OutOfTime):
            answers.append(problem.method("auto").run(instance, None, context))
    hasty, complete = answers[0], answers[-1]
    assert (hasty.bound, hasty.solution.prices, hasty.replayable) == (None, None, False)
    assert problem.check(instance, hasty.solution) == complete.bound
    assert hasty.solution.cost > complete.solution.cost


@pytest.mark.parametrize(
    ("arcs", "fault"),
    [
        ({"u": ["a", "b"], "v": ["b", "a"]}, "row 0: the arc from 'a' to 'b' lies on a directed cycle"),
        ({"u": ["a"], "v": ["a"]}, "directed cycle"),
        ({"u": ["a", "a"], "v": ["b", "b"]}, "repeated"),
        ({"u": ["a"], "v": ["b"], "lower": [2], "upper": [1]}, "upper 1 is below lower 2"),
        ({"u": ["a"], "v": ["b"], "upper": [-1]}, "negative"),
        ({"u": ["a", "b"], "v": ["b", "d"], "lower": [2**62, 2**62]}, "add up"),
        ({"u": ["a"], "v": ["z"]}, "not a node"),
    ],
)
def test_bad_arcs_are_named(arcs, fault):
    outcome = solve(ID, DIAMOND | {"arcs": arcs})
    assert outcome.status == "invalid"
    assert fault in outcome.message


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (solution_of([], 0), "node's load"),
        (solution_of(["abd", "abd"], 2), "arc's load"),
        (solution_of(["bd"], 0), "source"),
        (solution_of(["ab"], 1), "destination"),
        (solution_of(["ad"], 0), "no arc"),
        ({"cost": 0}, "cost 1"),
        ({"copies": [1, 1]}, "copies"),
        ({"copies": [2**62, 2**62]}, "64 bits"),
        ({"paths": {"path": [-1, -1, -1], "step": [0, 1, 2], "node": list("abd")}}, "paths must"),
        ({"paths": {"path": [0, 0, 0], "step": [0, 2, 1], "node": list("abd")}}, "steps must"),
        ({"loads": {"u": ["a"], "v": ["b"], "load": [1]}}, "loads"),
        ({"prices": {"entry": [0], "exit": [0]}}, "one row of prices"),
        ({"prices": {"entry": [0] * 4, "exit": [0] * 4}}, "prices do not prove"),
        (solution_of(["acd"], 2) | {"loads": None}, "prices do not prove"),
        (solution_of(["abd", "acd"], 3) | {"loads": None}, "fewer streams"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    assert_refused(ID, DIAMOND, answer(ID, DIAMOND).solution, lambda wrong: wrong.update(change), fault)


def test_prices_do_not_prove_a_start_that_could_be_cheaper():
    instance = DIAMOND | {"sources": ["a", "b"]}
    prices = answer(ID, DIAMOND).solution["prices"]
    assert_refused(ID, instance, solution_of(["abd"], 1), lambda wrong: wrong.update(prices=prices), "prices")


def test_streams_without_prices_need_not_be_optimal():
    assert check(ID, DIAMOND, solution_of(["abd", "acd"], 3)) == 2
