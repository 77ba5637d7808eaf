import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

from spanloom_tasks.construction.connection_time import depot
from spanloom_tasks.construction.connection_time.depot.ascent import ascent_bounds, quick_bound
from spanloom_tasks.construction.connection_time.depot.best_first import BestFirst
from spanloom_tasks.construction.connection_time.depot.graph import graph_of
from spanloom_tasks.construction.connection_time.depot.proof import Proof
from spanloom_tasks.construction.connection_time.depot.relaxation import Relaxation
from spanloom_tasks.construction.connection_time.depot.tree_search import Search
from spanloom_tasks.construction.connection_time.model import Instance
from spanloom_tasks.construction.connection_time.network import cost, network_of
from spanloom_tasks.core import Context, Deadline, Sense
from spanloom_tasks.core.parsing import parse
from tests.support import answer, sample, solve
from tests.tasks.construction.brute_force import ID, instances, optimum

NO_LIMIT = Deadline(math.inf)
small = instances(["depot"], most_nodes=9, most_extra_edges=12, plain=True)


def network(instance):
    return network_of(parse(Instance, instance))


def graph_with_work(instance):
    reduced = network(instance)
    assume(reduced.node_count)
    return graph_of(reduced)


def towns(count, seed, weighted=1.0, degree=4, spread=1.0):
    """A random tree with more edges. Lengths and weights are lognormal, and with `spread` 0 are 1, 2 or 3."""
    rng, later = np.random.default_rng(seed), np.arange(1, count)
    extra = rng.integers(count, size=(2, count * (degree - 2) // 2))
    u, v = np.r_[rng.integers(later), extra[0]], np.r_[later, extra[1]]
    length, weight = (
        rng.lognormal(0, spread, size) if spread else rng.integers(1, 4, size) for size in (len(u), count)
    )
    weight = weight * ((rng.random(count) < weighted) | (np.arange(count) == count - 1))
    edges = {"u": u, "v": v, "length": length}
    return {"nodes": {"id": np.arange(count), "weight": weight}, "edges": edges, "depot": 0}


def roads(count, weighted):
    instance = sample(ID, count)
    weight = np.random.default_rng(0).random(count) < weighted
    return {"nodes": {"id": np.arange(count), "weight": 1 * weight}, "edges": instance["edges"], "depot": 0}


def best_first_plan(graph, prices):
    """Without a plan to beat, so that the search must find the optimum by itself."""
    frontier = BestFirst(graph, prices)
    while not (found := frontier.expand(math.inf, 50)):
        assert frontier.bound(math.inf) < math.inf
        if frontier.full:
            frontier.double()
    return graph.edges_to(found[0])


@settings(max_examples=150)
@given(instances(["depot"], most_nodes=10, most_extra_edges=0))
def test_a_tree_is_solved_at_once(instance):
    outcome = answer(ID, instance, effort=0)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum(instance)))


@settings(max_examples=150)
@given(instances(["depot"], most_nodes=9, most_extra_edges=12))
def test_a_small_network_is_solved_at_once(instance):
    outcome = answer(ID, instance, effort=0)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum(instance)))


@settings(max_examples=30)
@given(small)
def test_the_search_finds_the_optimum_of_a_small_network(instance):
    reduced = network(instance)
    assume(reduced.node_count)
    plan, bound, _ = depot.search(reduced, Context(Sense.MINIMIZE, effort=10))
    assert cost(reduced, plan) == pytest.approx(optimum(instance))
    assert bound <= optimum(instance) * (1 + 1e-9)


@given(small)
def test_no_bound_passes_the_optimum(instance):
    graph = graph_with_work(instance)
    plan, nodes = Search(graph, np.random.default_rng(0)).plan()
    relaxation = Relaxation(graph, plan, nodes)
    while relaxation.tighten(NO_LIMIT):
        pass
    bounds = quick_bound(graph), *ascent_bounds(graph, plan, nodes), relaxation.bound
    assert graph.objective(max(bounds)) <= optimum(instance) * (1 + 1e-9)


@given(small)
def test_best_first_search_finds_the_optimum(instance):
    graph = graph_with_work(instance)
    relaxation = Relaxation(graph, *Search(graph, np.random.default_rng(0)).plan())
    relaxation.tighten(NO_LIMIT)
    relaxation.tighten(NO_LIMIT)
    assert cost(network(instance), best_first_plan(graph, relaxation.prices)) == pytest.approx(optimum(instance))


@pytest.mark.parametrize(("weighted", "degree", "spread"), list(itertools.product([1, 0.4], [3, 12], [0, 0.5, 5])))
def test_the_two_exact_methods_agree_whatever_the_prices(weighted, degree, spread):
    for seed in range(3):
        instance = towns(17, seed, weighted, degree, spread)
        graph, best = graph_of(network(instance)), answer(ID, instance).objective
        relaxation, more = Relaxation(graph, *Search(graph, np.random.default_rng(0)).plan()), True
        while more:
            more = relaxation.tighten(NO_LIMIT)
            assert graph.objective(relaxation.bound) <= best * (1 + 1e-9)
            assert cost(network(instance), best_first_plan(graph, relaxation.prices)) == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("weighted", [1, 0.3])
def test_the_ascent_stays_below_the_optimum_of_a_dense_network(weighted):
    for seed in range(8):
        instance = towns(18, seed, weighted, degree=60, spread=0.7)
        graph = graph_of(network(instance))
        bound = graph.objective(max(ascent_bounds(graph, *Search(graph, np.random.default_rng(0)).plan())))
        assert 0 < bound <= answer(ID, instance).objective * (1 + 1e-9)


def test_a_proof_comes_upon_the_plan_that_the_search_has_missed():
    reduced = network(towns(30, 1, degree=10, spread=0.4))
    graph = graph_of(reduced)
    search = Search(graph, np.random.default_rng(0))
    proof = Proof(search, Context(Sense.MINIMIZE), NO_LIMIT)
    while proof.step():
        pass
    assert cost(reduced, proof.better) == pytest.approx(graph.objective(proof.bound))
    assert proof.bound < search.cost
    assert answer(ID, towns(30, 1, degree=10, spread=0.4), effort=15).objective == pytest.approx(
        cost(reduced, proof.better)
    )


def test_a_proof_that_runs_out_of_memory_keeps_its_bound():
    reduced = network(towns(32, 1, degree=12, spread=0.3))
    best = depot.exact(reduced, Context(Sense.MINIMIZE, effort=300))
    cramped = depot.exact(reduced, Context(Sense.MINIMIZE, effort=50, memory_limit=1000))
    assert best.bound == pytest.approx(cost(reduced, best.plan))
    assert 0.95 * best.bound < cramped.bound < best.bound


def test_exact_refuses_a_large_network_and_names_auto():
    outcome = solve(ID, roads(900, 1), "exact")
    assert outcome.status == "invalid"
    assert "use auto" in outcome.message


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_few_terminals_in_a_large_network_are_proven(method):
    instance = roads(900, 0)
    instance["nodes"]["weight"][[100, 500, 800]] = 1
    assert answer(ID, instance, method).status == "optimal"


@pytest.mark.parametrize("weighted", [1, 0.4])
def test_a_large_network_beats_greedy_and_gets_a_close_bound(weighted):
    instance = roads(900, weighted)
    graph = graph_of(network(instance))
    search = Search(graph, np.random.default_rng(0))
    first = search.cost
    for _ in range(40):
        search.step()
    assert graph.objective(search.cost) == pytest.approx(cost(network(instance), search.plan()[0]))
    assert graph.objective(search.cost) < min(0.99 * graph.objective(first), answer(ID, instance, "greedy").objective)
    assert 0.92 * search.cost < max(ascent_bounds(graph, *search.plan())) < search.cost


@pytest.mark.parametrize("instance", [towns(22, 0, degree=12), roads(60, 1), roads(700, 0.6)], ids=["22", "60", "700"])
def test_a_run_replays_from_its_effort(instance):
    first = answer(ID, instance, seed=5, time_limit=0.2)
    assert first.replayable
    assert answer(ID, instance, seed=5, effort=first.effort).solution == first.solution


@pytest.mark.parametrize("count", [12, 30])
@pytest.mark.parametrize("degree", [2, 5])
def test_units_do_not_matter(count, degree):
    instance = towns(count, 2, degree=degree)
    expected = answer(ID, instance).objective
    instance["edges"]["length"] *= 1e200
    instance["nodes"]["weight"] *= 1e-200
    outcome = answer(ID, instance)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(expected))
