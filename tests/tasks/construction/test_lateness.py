import functools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.construction.lateness.exact import Prover
from spanloom_tasks.construction.lateness.groups import ascent_bound
from spanloom_tasks.construction.lateness.model import Instance
from spanloom_tasks.construction.lateness.network import kruskal, network_of
from spanloom_tasks.construction.lateness.search import Search
from spanloom_tasks.core import Context, Deadline, Sense
from spanloom_tasks.core.parsing import parse
from tests.support import answer, assert_refused, sample, solve

ID = "construction.lateness"


def brute_force(instance):
    """Try every edge as the next, from the definition."""
    edges, pairs = instance["edges"], instance["pairs"]

    def merged(labels, edge):
        low, high = sorted([labels[edge["u"]], labels[edge["v"]]])
        return tuple(low if label == high else label for label in labels)

    def apart(labels):
        return [pair["due"] for pair in pairs if labels[pair["u"]] != labels[pair["v"]]]

    @functools.cache
    def least(labels):
        """Of the pairs still apart, with the clock at 0."""
        if not apart(labels):
            return -math.inf
        options = [(edge["length"], merged(labels, edge)) for edge in edges]
        ends = [length + max(-min(apart(labels)), least(after)) for length, after in options if after != labels]
        return min(ends, default=math.inf)

    start = functools.reduce(merged, [edge for edge in edges if edge["built"]], tuple(range(len(instance["nodes"]))))
    return max(least(start), -min(pair["due"] for pair in pairs))


@st.composite
def instances(draw, most_pairs=8):
    """Drawn through NumPy, as the small values that Hypothesis favours would mostly give trees."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    count, scale = int(rng.integers(2, 9)), draw(st.sampled_from([1, 1, 0.37, 1e-5, 1e7]))
    ends = [(rng.integers(node), node) for node in range(1, count)] + list(rng.integers(count, size=(count + 2, 2)))
    edges = [
        {"u": int(u), "v": int(v), "length": scale * int(rng.integers(20)), "built": rng.random() < 0.05}
        for u, v in ends
    ]
    demands = rng.integers([count, count, 40], size=(rng.integers(1, most_pairs + 1), 3)).tolist()
    pairs = [{"u": u, "v": v, "due": scale * due} for u, v, due in demands]
    return {"nodes": [{"id": node} for node in range(count)], "edges": edges, "pairs": pairs}


@given(instances())
def test_auto_and_exact_prove_the_optimum_and_search_finds_it(instance):
    best = pytest.approx(brute_force(instance))
    for method in ("auto", "exact"):
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", best)
    assert answer(ID, instance, "search", effort=6).objective == best


@given(instances(most_pairs=5))
def test_few_pairs_proves_the_optimum(instance):
    outcome = answer(ID, instance, "few-pairs")
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(brute_force(instance)))


@given(instances())
def test_no_bound_passes_the_optimum_and_the_proof_finds_it_from_the_longest_forest(instance):
    network, best = network_of(parse(Instance, instance)), brute_force(instance)
    if len(network.due):
        search, limit = Search(network), best + 1e-9 * network.length.sum()
        search.best = kruskal(network, -network.length)
        assert ascent_bound(network, search.best.late, Deadline(60)) <= limit
        prover = Prover(search, Context(Sense.MINIMIZE))
        assert all(prover.bound <= limit for _ in prover.rounds())
        assert search.lateness == pytest.approx(best)


@pytest.mark.parametrize("seed", range(4))
def test_the_two_exact_methods_agree_where_junctions_matter(seed):
    instance = sample(ID, 40, seed)
    instance["pairs"] = {name: column[:3] for name, column in instance["pairs"].items()}
    listed, cut = (answer(ID, instance, method, time_limit=60) for method in ("few-pairs", "exact"))
    assert (listed.status, cut.status, listed.objective) == ("optimal", "optimal", cut.objective)


def test_a_proof_that_branches_replays_from_any_effort():
    instance = sample(ID, 56)
    first = answer(ID, instance, time_limit=60)
    assert first.status == "optimal"
    assert answer(ID, instance, effort=first.effort).solution == first.solution
    for effort in (0, first.effort // 2):
        cut_short = answer(ID, instance, effort=effort)
        assert cut_short.bound <= first.objective <= cut_short.objective


def test_search_starts_from_the_minimum_spanning_tree_and_improves_on_it():
    instance = sample(ID, 1500)
    start, later = (answer(ID, instance, effort=effort) for effort in (0, 30))
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(*instance["edges"].values(), strict=True))
    assert start.solution["schedule"]["finish"][-1] == nx.minimum_spanning_tree(graph).size("weight")
    assert later.bound <= later.objective < start.objective


def test_separate_components_are_served_in_order_of_due_date():
    edges = {"u": ["a", "x"], "v": ["b", "y"], "length": [3, 4]}
    outcome = answer(ID, {"edges": edges, "pairs": {"u": ["a", "y"], "v": ["b", "x"], "due": [9, 5]}})
    assert (outcome.status, outcome.objective, outcome.solution["schedule"]["edge"]) == ("optimal", -1, [1, 0])


@pytest.mark.parametrize("method", ["auto", "search", "exact", "few-pairs"])
def test_a_pair_that_is_joined_already_counts_at_time_zero(method):
    edges = [{"u": 0, "v": 1, "length": 5, "built": True}]
    outcome = answer(ID, {"edges": edges, "pairs": [{"u": 0, "v": 1, "due": -2}]}, method)
    assert (outcome.status, outcome.objective, outcome.solution["schedule"]["edge"]) == ("optimal", 2, [])


LINE = {"u": [0, 1], "v": [1, 2], "length": [2, 3]}


@pytest.mark.parametrize(
    ("instance", "method", "status", "cause"),
    [
        ({"edges": LINE, "pairs": []}, "auto", "invalid", "at least one pair"),
        ({"edges": LINE, "pairs": [{"u": 0, "v": 1, "due": 1e300}]}, "auto", "invalid", "overflow"),
        ({"edges": LINE, "nodes": [{"id": 7}], "pairs": [{"u": 0, "v": 7, "due": 1}]}, "auto", "infeasible", "node 7"),
        (sample(ID, 200), "few-pairs", "invalid", "use exact or auto"),
        (sample(ID, 4000), "exact", "invalid", "use auto"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_its_cause(instance, method, status, cause):
    outcome = solve(ID, instance, method)
    assert outcome.status == status
    assert cause in outcome.message


def test_the_checker_refuses_a_plan_that_stops_short_or_hurries():
    instance = {"edges": LINE, "pairs": [{"u": 0, "v": 2, "due": 1}]}
    solution = answer(ID, instance).solution
    assert_refused(ID, instance, solution, lambda plan: [column.pop() for column in plan["schedule"].values()], "never")
    assert_refused(ID, instance, solution, lambda plan: plan["schedule"]["finish"].__setitem__(1, 4), "last as long")
