import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.algorithms.chance import stream
from spanloom_tasks.construction.connection_time.greedy import greedy_plan
from spanloom_tasks.construction.connection_time.model import Instance
from spanloom_tasks.construction.connection_time.network import cost, gains, network_of
from spanloom_tasks.construction.connection_time.pairwise.annealing import anneal
from spanloom_tasks.construction.connection_time.pairwise.interleaving import Interleaver
from spanloom_tasks.construction.connection_time.pairwise.state import State
from spanloom_tasks.core import Context, Sense
from spanloom_tasks.core.parsing import parse
from tests.support import answer, sample, solve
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
    state = State(network, stream(context.rng))
    costs = [state.load(greedy_plan(network, context))]
    for _ in range(10):
        rise = anneal(state, costs[0] / 200)
        plan = state.plan()
        slots = state.tree.edges["slot"][plan]
        after = gains(network, plan) @ np.bincount(slots, network.length[plan]).cumsum()[slots]
        assert after == pytest.approx(costs[-1] + rise, rel=1e-9)
        assert cost(network, plan) <= after * (1 + 1e-9)
        costs.append(after)
    assert len(set(costs)) > 5


@pytest.mark.parametrize(("length", "weight"), [(1e-150, 1e-150), (1e140, 1e130), (1e-200, 1e200), (1e-300, 1e-300)])
def test_extreme_units_do_no_harm(length, weight):
    instance = roads(40, "gravity")
    usual = answer(ID, instance, "search", effort=30).objective
    instance["edges"]["length"] = instance["edges"]["length"] * length
    instance["pairs"]["weight"] = instance["pairs"]["weight"] * weight
    scaled = answer(ID, instance, "search", effort=30).objective
    assert scaled == pytest.approx(usual * (length * weight), rel=0.02, abs=0)


@given(instances(forms=("pairs", "product"), most_nodes=9, most_extra_edges=0, plain=True), st.integers(0, 99))
def test_each_cut_finds_the_best_interleaving_of_its_two_sides(instance, seed):
    network = network_of(parse(Instance, instance))
    interleaver = Interleaver(network, np.random.default_rng(seed).permutation(len(network.u)))
    for edge in range(len(network.u)):
        plan, rest = interleaver.plan, nx.Graph(zip(network.u.tolist(), network.v.tolist(), strict=True))
        rest.remove_edge(network.u[edge], network.v[edge])
        far = np.isin(network.v[plan], list(nx.node_connected_component(rest, network.v[edge])))
        costs = []
        for places in itertools.combinations(range(len(plan)), far.sum()):
            order, chosen = np.empty_like(plan), np.isin(np.arange(len(plan)), places)
            order[chosen], order[~chosen] = plan[far], plan[~far]
            costs.append(cost(network, order))
        interleaver.cut(edge)
        assert cost(network, interleaver.plan) == pytest.approx(min(costs))


def test_it_beats_greedy_on_more_weighted_nodes_than_it_prices_one_by_one():
    instance = roads(1000, "product")
    assert answer(ID, instance, "search", effort=100).objective < 0.99 * answer(ID, instance, "greedy").objective


def test_without_time_for_greedy_there_is_still_a_plan_and_it_replays():
    instance = roads(2000, "gravity")
    assert solve(ID, instance, "greedy", time_limit=1e-9).status == "timeout"
    hurried = answer(ID, instance, time_limit=1e-9)
    assert hurried.solution == answer(ID, instance, effort=hurried.effort).solution
