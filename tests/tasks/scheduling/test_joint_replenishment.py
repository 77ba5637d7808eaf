import itertools
import statistics

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from spanloom_tasks.scheduling.joint_replenishment.methods import at_random_gaps, on_grid
from tests.support import answer, assert_refused, sample, solve

ID = "scheduling.joint-replenishment"


def instance_of(warehouse_cost, costs, demands):
    rows = [dict(zip(("retailer", "release", "deadline"), demand, strict=True)) for demand in demands]
    return {"warehouse_cost": warehouse_cost, "retailers": {"cost": costs}, "demands": rows}


GAP = 5, [5, 3], [(0, t, t + 1) for t in range(1, 8)] + [(1, t, t + 2) for t in (1, 3, 4, 6)]


@st.composite
def chains(draw):
    """Each retailer has ranges of one width, which is what makes LPs fractional."""
    cost = draw(st.sampled_from([st.integers(0, 6), st.integers(0, 10**9), st.integers(1, 40).map(lambda x: x / 7)]))
    costs, stretch = draw(st.lists(cost, min_size=1, max_size=3)), draw(st.sampled_from([1, 10**15]))
    demands = [
        (retailer, stretch * release, stretch * min(release + width, 7))
        for retailer in range(len(costs))
        for width in draw(st.lists(st.integers(0, 3), max_size=2))
        for release in range(8)
        if draw(st.integers(0, 3))
    ]
    return draw(cost), costs, demands


def optimum(warehouse_cost, costs, demands):
    """For every set of open periods, each retailer takes its smallest subset that serves all its demands."""
    periods = sorted({end for _, *ends in demands for end in ends})
    sets = np.arange(2 ** len(periods))
    sizes = np.array([int(chosen).bit_count() for chosen in sets], float)
    total = warehouse_cost * sizes
    for retailer, cost in enumerate(costs):
        serves = np.ones(len(sets), bool)
        for _, first, last in (demand for demand in demands if demand[0] == retailer):
            serves &= sets & sum(1 << at for at, period in enumerate(periods) if first <= period <= last) > 0
        total += np.where(serves & (sets & sets[:, None] == sets), cost * sizes, np.inf).min(axis=1)
    return total.min()


@settings(max_examples=40)
@given(chains())
def test_every_method_keeps_its_guarantee(data):
    instance, best = instance_of(*data), optimum(*data)
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best, rel=1e-9))
    runs = [("grid", {}, 2), ("two-grids", {}, 1.8), ("rounding", {"attempts": 3}, 2), ("random-gaps", {}, np.inf)]
    for method, options, ratio in runs + [("grid", {"spacing": gap}, max(1 / gap, 2)) for gap in (0.7, 0.25)]:
        outcome = answer(ID, instance, method, options=options)
        assert outcome.bound <= best * (1 + 1e-9)
        assert outcome.objective == 0 or outcome.objective <= ratio * outcome.bound * (1 + 1e-6)


@pytest.mark.parametrize("unit", [0.5, 1e-9, 10**9])
def test_the_milp_closes_the_lps_gap_in_any_unit(unit):
    instance = instance_of(GAP[0] * unit, [cost * unit for cost in GAP[1]], GAP[2])
    assert answer(ID, instance, "grid").bound == pytest.approx(47.5 * unit, rel=1e-9, abs=0)
    outcome = answer(ID, instance)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(49 * unit, rel=1e-9, abs=0))
    assert answer(ID, instance, effort=outcome.effort).solution == outcome.solution


def test_the_reduced_lp_has_the_value_of_the_full_one():
    instance = sample(ID, 8, seed=2)
    costs = np.append(instance["warehouse_cost"], instance["retailers"]["cost"]) + 0.5
    demands = list(zip(*instance["demands"].values(), strict=True))
    variable = np.arange(9 * 60).reshape(9, 60)
    rows = np.zeros((len(demands) + 8 * 60, variable.size))
    for row, (retailer, first, last) in zip(rows, demands, strict=False):
        row[variable[retailer + 1, first : last + 1]] = -1
    for row, (retailer, period) in zip(rows[len(demands) :], itertools.product(range(1, 9), range(60)), strict=True):
        row[variable[[retailer, 0], period]] = 1, -1
    full = linprog(np.repeat(costs, 60), rows, -1.0 * (np.arange(len(rows)) < len(demands)))
    assert answer(ID, instance_of(costs[0], costs[1:], demands), "grid").bound == pytest.approx(full.fun)


def test_the_grid_closes_pieces_on_the_right_and_reaches_the_end():
    assert on_grid(np.array([0.5, 0.5, 0, 0.5, 0.5 - 1e-9]), 1).tolist() == [False, True, False, False, True]
    assert on_grid(np.array([0.2, 0.2, 0, 0.2, 0.2]), 1 / 3).tolist() == [False, True, False, False, True]
    assert on_grid(np.array([0.2, 0, 0.2]), 1e-320).tolist() == [True, False, True]


def test_random_gaps_are_triangular():
    gaps = np.diff(np.flatnonzero(at_random_gaps(np.full(400_000, 0.005), np.random.default_rng(0)))) * 0.005
    assert gaps.max() <= 1.005
    assert (gaps.mean(), gaps.var()) == pytest.approx((1 / 2, 1 / 24), rel=0.05)


def test_one_attempt_of_rounding_is_within_five_thirds_on_average():
    runs = [answer(ID, instance_of(*GAP), "rounding", options={"attempts": 1}, seed=seed) for seed in range(10)]
    assert statistics.mean(run.objective for run in runs) <= 5 / 3 * 47.5


def test_auto_answers_without_the_lp_where_that_would_not_fit():
    demands = [(shop, 2 * shop, 2 * shop + 9000 + shop % 5) for shop in range(9000)] + [(9000, 0, 0)]
    demands += [(9000, period, period + 1) for period in range(0, 27_000, 3)]
    instance = instance_of(3, [1] * 9001, demands)
    assert answer(ID, instance).gap < 0.01
    refusal = solve(ID, instance, "grid")
    assert (refusal.status, "use auto" in refusal.message) == ("invalid", True)


@pytest.mark.parametrize("spacing", [0, 1.5])
def test_a_spacing_out_of_range_is_invalid(spacing):
    assert solve(ID, instance_of(*GAP), "grid", options={"spacing": spacing}).status == "invalid"


@pytest.mark.parametrize(
    ("orders", "fault"),
    [
        ({"retailer": [0], "period": [3]}, "demand in row 1"),
        ({"retailer": [], "period": []}, "demand in row 0"),
        ({"retailer": [0, 1], "period": [0, 3]}, "demand in row 0"),
        ({"retailer": [0, 1], "period": [3, 6]}, "demand in row 1"),
        ({"retailer": [0, 1, 1], "period": [3, 3, 3]}, "listed twice"),
        ({"retailer": [0, 2], "period": [3, 3]}, "no row of retailers"),
    ],
)
def test_a_spoiled_answer_is_refused(orders, fault):
    instance = instance_of(4, [1, 2], [(0, 1, 3), (1, 3, 5)])
    assert_refused(ID, instance, answer(ID, instance).solution, lambda solution: solution.update(orders=orders), fault)
