import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.online.streams import put, rows_of, scaled, tables

ID = "games.lot-sizing"


@st.composite
def games(draw, most_periods, least_carrying=0):
    periods = draw(
        tables(
            most_periods,
            1,
            setup_cost=st.integers(0, 30),
            unit_cost=st.integers(0, 3),
            holding_cost=st.integers(least_carrying, 3),
            backlog_cost=st.integers(least_carrying, 3),
            capacity=st.none() | st.integers(1, 8),
        )
    )
    row = st.lists(st.integers(0, 4), min_size=len(periods["capacity"]), max_size=len(periods["capacity"]))
    return {"periods": periods, "demand": draw(st.lists(row, min_size=1, max_size=3))}


def optimum(instance):
    """Whole quantities suffice for whole data: go through every total ordered so far."""
    needed, costs = np.cumsum(np.sum(instance["demand"], axis=0)).tolist(), {0: 0}
    for due, (setup, unit, holding, backlog, capacity) in zip(needed, rows_of(instance["periods"]), strict=True):
        costs = {
            total: max(holding * (total - due), backlog * (due - total))
            + min(
                cost + setup * math.ceil((total - had) / (capacity or 1000)) + unit * (total - had)
                for had, cost in costs.items()
                if had <= total
            )
            for total in range(needed[-1] + 1)
        }
    return costs[needed[-1]]


def in_exact_arithmetic(instance):
    """The prices and the ghost plan's quantities."""
    demand, periods = np.sum(instance["demand"], axis=0).tolist(), instance["periods"]
    each = range(len(demand))
    if not any(demand):
        return demand, demand
    rates, paid = [], []
    for k, (setup, unit, _, _, capacity) in enumerate(rows_of(periods)):
        base = unit + (Fraction(setup, 2 * capacity) if capacity else 0)
        rates.append(
            row := [base + sum(periods["holding_cost"][k:t]) + sum(periods["backlog_cost"][t:k]) for t in each]
        )
        corners = [(time, sum(demand[t] * max(0, time - row[t]) for t in each)) for time in row]
        time, given = max((corner for corner in corners if corner[1] < Fraction(setup, 2)), default=(0, 0))
        paid.append(setup and time + (Fraction(setup, 2) - given) / sum(demand[t] for t in each if row[t] <= time))
    opened, quantity = [], [0] * len(demand)
    for k in sorted(each, key=paid.__getitem__):
        if all(rates[k][t] + rates[j][t] > 2 * paid[k] for j in opened for t in each):
            opened.append(k)
    for t in each:
        quantity[min((rates[k][t], k) for k in opened)[1]] += demand[t]
    return [float(demand[t] and min(max(paid[k], rates[k][t]) for k in each)) for t in each], quantity


@settings(max_examples=40)
@given(games(5), st.sampled_from([1, 0.3]))
def test_exact_is_optimal_in_any_unit_and_the_shares_do_not_pass_it(instance, unit):
    periods = scaled(instance["periods"], 1 / unit, "unit_cost", "holding_cost", "backlog_cost")
    periods["capacity"] = [capacity and capacity * unit for capacity in periods["capacity"]]
    best, outcome = optimum(instance), answer(ID, {"periods": periods, "demand": np.multiply(instance["demand"], unit)})
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
    assert sum(outcome.solution["shares"]) <= best + 1e-9


@given(games(7))
def test_ghost_is_the_stated_method(instance):
    solution, (prices, quantity) = answer(ID, instance, "ghost").solution, in_exact_arithmetic(instance)
    assert (solution["prices"], solution["orders"]["quantity"]) == (pytest.approx(prices), quantity)


@given(games(7, least_carrying=1))
def test_ghost_recovers_its_part_and_no_share_rises_when_a_retailer_joins(instance):
    carrying = [row[2:4] for row in rows_of(instance["periods"])[:-1]]
    imbalance = max((max(costs) / min(costs) for costs in carrying), default=1)
    assert answer(ID, instance, "ghost").solution["recovery"] >= 1 / (6 * imbalance)
    coalitions = [instance | {"demand": instance["demand"][:count]} for count in range(1, len(instance["demand"]) + 1)]
    for before, after in itertools.pairwise(answer(ID, each, "ghost").solution["shares"] for each in coalitions):
        assert (np.subtract(after[:-1], before) <= 1e-9).all()


def test_the_shares_do_not_balance_the_budget():
    period = {"setup_cost": 10, "unit_cost": 0, "holding_cost": 0, "backlog_cost": 0}
    assert answer(ID, {"periods": [period], "demand": [[4]]}).solution["recovery"] == 0.5


def test_a_long_horizon_goes_to_ghost():
    refused = solve(ID, sample(ID, 401), "exact")
    assert (refused.status, "use ghost" in refused.message) == ("invalid", True)
    assert answer(ID, sample(ID, 201)).solved_by == "ghost"


TWO_PERIODS = {
    "periods": [{"setup_cost": 10, "unit_cost": 1, "holding_cost": 1, "backlog_cost": 2, "capacity": 8}] * 2,
    "demand": [[3, 2], [1, 1]],
}


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"demand": []}, "one retailer"), ({"demand": [[1]]}, "1 columns"), ({"retailer_names": ["a"]}, "retailer_names")],
)
def test_bad_input_is_named(change, cause):
    outcome = solve(ID, TWO_PERIODS | change)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("orders", {"quantity": [7], "setups": [1]}), "for each period"),
        (put("orders", "quantity", [8, -1]), "negative"),
        (put("orders", "quantity", [6, 0]), "add up"),
        (put("orders", "quantity", [4, 3]), "setups"),
        (put("orders", "setups", [2, 0]), "setups"),
        (put("prices", 0, 1), "prices are wrong"),
        (put("shares", 0, 1), "a share"),
        (put("recovery", 1), "recovery"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, TWO_PERIODS, answer(ID, TWO_PERIODS).solution, spoil, fault)


def test_a_huge_demand_does_not_hide_that_a_small_one_pays_for_the_setup():
    costs = {"setup_cost": [2, 2], "unit_cost": [0, 0], "holding_cost": [5, 5], "backlog_cost": [5, 5]}
    outcome = answer(ID, {"periods": costs | {"capacity": [None, None]}, "demand": [[1, 1e15]]}, "ghost")
    assert outcome.solution["prices"] == pytest.approx([1, 1e-15])
