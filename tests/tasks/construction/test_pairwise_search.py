import numpy as np
import pytest
from hypothesis import given

from spanloom_tasks.construction.connection_time.greedy import greedy_plan
from spanloom_tasks.construction.connection_time.model import Instance
from spanloom_tasks.construction.connection_time.network import cost, gains, network_of
from spanloom_tasks.construction.connection_time.pairwise.annealing import Search
from spanloom_tasks.core import Context, Sense
from spanloom_tasks.core.parsing import parse
from tests.support import answer, sample
from tests.tasks.construction.brute_force import ID, instances, optimum


def roads(size, demand):
    instance, rng = sample(ID, size), np.random.default_rng(size)
    if demand == "product":
        del instance["pairs"]
        instance["nodes"]["weight"] = rng.integers(4, size=size) ** 3
    elif demand == "sparse":
        instance["pairs"] = {name: column[:: size // 2] for name, column in instance["pairs"].items()}
    elif demand == "local":
        instance["pairs"] = {**instance["edges"], "weight": rng.lognormal(0, 2, len(instance["edges"]["u"]))}
    elif demand == "islands":
        for name in "edges", "pairs":
            table = instance[name]
            instance[name] = {key: np.r_[cells, cells + (size if key in "uv" else 1)] for key, cells in table.items()}
    return instance


every_demand = pytest.mark.parametrize("demand", ["gravity", "product", "sparse", "local", "islands"])


@given(instances(forms=("pairs", "product"), most_nodes=8))
def test_it_finds_the_optimum_of_a_small_instance(instance):
    assert answer(ID, instance, "search", effort=8).objective == pytest.approx(optimum(instance))


@every_demand
def test_it_beats_greedy_and_replays_from_its_effort(demand):
    instance = roads(150, demand)
    first = answer(ID, instance, seed=5, effort=130)
    assert first.objective < answer(ID, instance, "greedy").objective
    timed = answer(ID, instance, seed=5, time_limit=0.3)
    assert answer(ID, instance, seed=5, effort=timed.effort).solution == timed.solution


@every_demand
def test_the_prices_of_its_moves_add_up_to_the_cost_of_its_tree(demand):
    network, context = network_of(parse(Instance, roads(150, demand))), Context(Sense.MINIMIZE)
    search = Search(network, greedy_plan(network, context), context)
    state, before = search.state, search.cost
    for _ in range(10):
        rise = search.anneal(before / 1000)
        plan = state.plan()
        slots = state.tree.edges["slot"][plan]
        after = gains(network, plan) @ np.bincount(slots, network.length[plan]).cumsum()[slots]
        assert after != before
        assert after == pytest.approx(before + rise, rel=1e-9)
        assert cost(network, plan) <= after * (1 + 1e-9)
        before = after


@pytest.mark.parametrize(("length", "weight"), [(1e-150, 1e-150), (1e140, 1e130), (1e-200, 1e200), (1e-300, 1e-300)])
def test_extreme_units_do_no_harm(length, weight):
    instance = roads(40, "gravity")
    usual = answer(ID, instance, "search", effort=30).objective
    instance["edges"]["length"] = instance["edges"]["length"] * length
    instance["pairs"]["weight"] = instance["pairs"]["weight"] * weight
    scaled = answer(ID, instance, "search", effort=30).objective
    assert scaled == pytest.approx(usual * (length * weight), rel=0.02, abs=0)
