import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

from spanloom_tasks.construction.connection_time.model import Instance
from spanloom_tasks.construction.connection_time.network import cost, network_of
from spanloom_tasks.construction.connection_time.proof import methods, routes
from spanloom_tasks.construction.connection_time.proof.clusters import cluster_bound
from spanloom_tasks.construction.connection_time.proof.curve import Curve
from spanloom_tasks.construction.connection_time.proof.methods import lower_bound
from spanloom_tasks.construction.connection_time.proof.moats import add_moat_lines
from spanloom_tasks.construction.connection_time.proof.sweeps import add_flow_lines
from spanloom_tasks.core import Deadline
from spanloom_tasks.core.parsing import parse
from tests.support import answer, sample, solve
from tests.tasks.construction.brute_force import ID, instances, optimum


class Countdown(Deadline):
    """A deadline that passes when it has been looked at so many times."""

    def __init__(self, looks):
        self.looks = looks

    @property
    def remaining(self):
        self.looks -= 1
        return math.inf if self.looks > 0 else 0


def reduced(instance):
    return network_of(parse(Instance, instance))


def curve_bound(add_lines, network, best, deadline=None):
    curve = Curve(network, best / 2)
    add_lines(curve, deadline or Deadline(math.inf))
    return curve.bound()


def assert_optimal(instance, method):
    best, outcome = optimum(instance), solve(ID, instance, method)
    if best == math.inf:
        assert outcome.status == "infeasible"
    else:
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best)), outcome.message


@settings(max_examples=150)
@given(instances(most_nodes=9, most_extra_edges=0) | instances(["pairs"], 9, 0, 3, connected=False))
def test_tree_dp_finds_the_optimum_of_a_forest(instance):
    assert_optimal(instance, "tree-dp")


@settings(max_examples=150)
@given(instances(most_nodes=5) | instances(["pairs"], 8, most_pairs=4, connected=False))
def test_few_pairs_finds_the_optimum(instance):
    assert_optimal(instance, "few-pairs")


@settings(max_examples=100)
@given(instances(connected=False))
def test_exact_finds_the_optimum(instance):
    assert_optimal(instance, "exact")


def random_instance(seed, nodes, extra_edges, pairs, spread=1.0):
    """A random tree plus extra edges. With a large `spread`, lengths and weights differ by many powers of ten."""
    rng = np.random.default_rng(seed)
    u = [*rng.integers(np.arange(1, nodes)).tolist(), *rng.integers(nodes, size=extra_edges).tolist()]
    v = [*range(1, nodes), *rng.integers(nodes, size=extra_edges).tolist()]
    ends = rng.integers(nodes, size=(2, pairs)).tolist()
    return {
        "nodes": {"id": list(range(nodes)), "weight": [1] * nodes},
        "edges": {"u": u, "v": v, "length": rng.lognormal(0, spread / 2, len(u)).tolist(), "built": [False] * len(u)},
        "pairs": {"u": ends[0], "v": ends[1], "weight": rng.lognormal(0, 2 * spread, pairs).tolist()},
    }


def side_by_side(one, other):
    shift = len(one["nodes"]["id"])

    def moved(name, values):
        return [value + shift for value in values] if name in ("id", "u", "v") else values

    return {table: {name: one[table][name] + moved(name, other[table][name]) for name in one[table]} for table in one}


def assert_node_sets_solve(instance):
    network = reduced(instance)
    plan, bound = routes.by_node_sets(network, math.inf).run(lambda: True)
    assert [bound, cost(network, plan)] == pytest.approx([optimum(instance)] * 2, rel=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_the_program_over_node_sets_finds_the_optimum(seed):
    assert_node_sets_solve(random_instance(seed, 8, 6, 12))


@pytest.mark.parametrize("seed", [262, 313, 387, 405, 481])
def test_an_order_that_is_not_its_sets_best_alone_is_kept_where_it_is_needed(seed):
    assert_node_sets_solve(random_instance(seed, 8, 6, 12))


@pytest.mark.parametrize("seed", [*range(10), 67, 89, 95, 115, 366])
def test_the_program_over_node_sets_interleaves_components(seed):
    assert_node_sets_solve(side_by_side(random_instance(seed, 5, 4, 6), random_instance(seed + 100, 3, 1, 6)))


@pytest.mark.parametrize("seed", range(10))
def test_light_pairs_are_not_lost_beside_heavy_ones(seed):
    assert_node_sets_solve(random_instance(seed, 7, 4, 12, spread=12))
    assert_optimal(random_instance(seed, 8, 0, 12, spread=12), "tree-dp")


def test_tree_dp_refuses_a_cycle():
    outcome = solve(ID, {"edges": {"u": [0, 1, 2], "v": [1, 2, 0], "length": [2, 2, 3]}}, "tree-dp")
    assert outcome.status == "invalid"
    assert "cycle" in outcome.message


@pytest.mark.parametrize("method", ["exact", "tree-dp", "few-pairs"])
@pytest.mark.parametrize("leaves", [50, 2000])
def test_what_cannot_fit_is_refused(method, leaves):
    outcome = solve(ID, {"edges": {"u": [0] * leaves, "v": list(range(1, leaves + 1)), "length": [1] * leaves}}, method)
    assert outcome.status == "invalid"
    assert "use auto" in outcome.message


@pytest.mark.parametrize(
    ("method", "shape"), [("exact", (18, 12, 60)), ("tree-dp", (30, 0, 200)), ("few-pairs", (300, 300, 5))]
)
def test_a_method_cut_short_keeps_a_plan_and_a_valid_bound(method, shape):
    instance = random_instance(1, *shape)
    whole = answer(ID, instance, method)
    assert whole.status == "optimal"
    for effort in 0, whole.effort // 2, whole.effort - 1:
        short = answer(ID, instance, method, effort=effort)
        assert short.bound <= whole.objective * (1 + 1e-9)
        assert whole.objective <= short.objective * (1 + 1e-9)


@settings(max_examples=200)
@given(instances(most_nodes=8))
def test_no_bound_passes_the_optimum(instance):
    network, best = reduced(instance), optimum(instance)
    assume(network.node_count)
    assert 0 < cluster_bound(network, Deadline(0)) <= best * (1 + 1e-9)
    assert cluster_bound(network, Deadline(math.inf)) <= best * (1 + 1e-9)
    for add_lines, looks in itertools.product([add_moat_lines, add_flow_lines], [3, 20, 150]):
        assert curve_bound(add_lines, network, best, Countdown(looks)) <= best * (1 + 1e-9)


@pytest.mark.parametrize("spread", [0.2, 1, 12])
@pytest.mark.parametrize("seed", range(8))
def test_the_settled_bound_stays_below_the_optimum(seed, spread):
    instance = random_instance(seed, 13, 7, 2 + 8 * seed, spread)
    bound, _ = lower_bound(reduced(instance), Deadline(math.inf))
    best = answer(ID, instance, "exact").objective
    assert 0 < bound <= best * (1 + 1e-9)
    assert curve_bound(add_moat_lines, reduced(instance), best) <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_settled_bound_is_close_on_a_road_network(seed):
    instance = sample(ID, 16, seed)
    bound, _ = lower_bound(reduced(instance), Deadline(math.inf))
    assert 0.85 < bound / answer(ID, instance, "exact").objective <= 1


def test_the_bound_on_equal_independent_edges_is_the_optimum():
    ends = {"u": list(range(0, 80, 2)), "v": list(range(1, 80, 2))}
    network = reduced({"edges": ends | {"length": [3] * 40}, "pairs": ends})
    best = 3 * sum(range(1, 41))
    assert cluster_bound(network, Deadline(math.inf)) == pytest.approx(best)
    assert 0.99 * best < curve_bound(add_flow_lines, network, best) <= best
    assert 0.9 * best < curve_bound(add_moat_lines, network, best) <= best


@pytest.mark.parametrize("form", ["pairs", "product"])
def test_the_moats_bound_a_long_path_closely(form):
    rng, count = np.random.default_rng(0), 120
    nodes = {"id": np.arange(count), "weight": rng.lognormal(0, 2, count)}
    edges = {"u": np.arange(count - 1), "v": np.arange(1, count), "length": rng.integers(1, 10, count - 1)}
    instance = {"nodes": nodes, "edges": edges}
    if form == "pairs":
        a, b = np.triu_indices(count, 1)
        instance["pairs"] = {"u": a, "v": b, "weight": nodes["weight"][a] * nodes["weight"][b] / (b - a)}
    best = answer(ID, instance, "tree-dp", effort=10**6).objective
    assert 0.6 * best < curve_bound(add_moat_lines, reduced(instance), best) <= best


def test_auto_follows_an_exact_method_that_ends_soon_and_replays_it():
    instance = sample(ID, 19)
    first = answer(ID, instance, time_limit=600)
    assert (first.status, first.solved_by) == ("optimal", "exact")
    assert answer(ID, instance, effort=first.effort).solution == first.solution
    assert answer(ID, instance, effort=first.effort - 1).solved_by == "search"


def test_with_time_to_spare_an_exact_method_proves_the_search(monkeypatch):
    monkeypatch.setattr(methods, "AT_ONCE", 0.001)  # so that a small network counts as too large to follow
    instance = sample(ID, 16)
    outcome = answer(ID, instance, time_limit=100)
    assert (outcome.status, outcome.solved_by) == ("optimal", "search")
    assert answer(ID, instance, effort=outcome.effort).solution == outcome.solution


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_the_bound_does_not_depend_on_the_units(scale):
    instance = random_instance(0, 40, 30, 200)
    usual, _ = lower_bound(reduced(instance), Deadline(math.inf))
    instance["edges"]["length"] = [scale * length for length in instance["edges"]["length"]]
    instance["pairs"]["weight"] = [weight / scale**0.5 for weight in instance["pairs"]["weight"]]
    assert lower_bound(reduced(instance), Deadline(math.inf))[0] == pytest.approx(usual * scale**0.5, rel=0.01, abs=0)
