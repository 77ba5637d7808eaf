import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, solve
from tests.tasks.online.streams import put, rows_of, tables

ID = "online.newsboy"


@st.composite
def stalls(draw):
    low = draw(st.integers(5, 20))
    high, cost = low + draw(st.integers(0, 40)), draw(st.integers(1, 4))
    rows = rows_of(draw(tables(4, 1, one=st.integers(low, high), other=st.integers(low, high), odds=st.integers(1, 5))))
    total = sum(row[2] for row in rows)
    return {
        "demand_low": low,
        "demand_high": high,
        "order_cost": cost,
        "holding_cost": draw(st.integers(0, 4)),
        "shortage_cost": cost + draw(st.integers(0, 8)),
        "risk_tolerance": draw(st.sampled_from([None, 1, 1.05, 1.3])),
        "forecast": [{"low": min(ends), "high": max(ends), "probability": odds / total} for *ends, odds in rows],
        "forecast_kind": draw(st.sampled_from(["range", "uniform"])),
    }


def on_a_grid(instance):
    """The risk, the forecast ratio and the reward of many orders that the tolerance allows."""
    low, high = instance["demand_low"], instance["demand_high"]
    safest = answer(ID, instance | {"risk_tolerance": 1}).solution["order"]
    orders = np.append(np.linspace(low, high, 10 * (high - low) + 1), safest)[:, None]

    def ratios(demands):
        short, left = (demands - orders).clip(0), (orders - demands).clip(0)
        return (
            orders + (instance["shortage_cost"] * short + instance["holding_cost"] * left) / instance["order_cost"]
        ) / demands

    worst, expected = ratios(np.linspace(low, high, 9)).max(axis=1), 0
    for first, last, probability in map(dict.values, instance["forecast"]):
        steps = np.linspace(first, last, 201)
        uniform = instance["forecast_kind"] == "uniform"
        expected += probability * (ratios(steps[1::2]).mean(axis=1) if uniform else ratios(steps).max(axis=1))
    allowed = worst <= worst.min() * (instance["risk_tolerance"] or np.inf) * (1 + 1e-12)
    return worst[allowed] / worst.min(), expected[allowed], worst.min() / expected[allowed]


@given(stalls())
def test_no_order_on_a_fine_grid_has_a_lower_forecast_ratio(instance):
    outcome, least = answer(ID, instance), on_a_grid(instance)[1].min()
    assert outcome.status == "optimal"
    assert least * 0.98 <= outcome.objective <= least * (1 + 1e-3)


@given(stalls(), st.sampled_from([0, 0.5, 0.9, 1]))
def test_a_reward_target_is_met_at_the_least_risk_or_is_out_of_reach(instance, ambition):
    most, (risks, _, rewards) = answer(ID, instance).solution["reward"], on_a_grid(instance)
    target = max(1, 1 + ambition * (most - 1))
    outcome = answer(ID, instance | {"reward_target": target})
    assert outcome.objective <= risks[rewards >= target * (1 + 1e-3)].min(initial=np.inf) + 1e-9
    assert outcome.objective == pytest.approx(1) or outcome.solution["reward"] == pytest.approx(target)
    assert solve(ID, instance | {"reward_target": most * 1.001}).status == "infeasible"


def papers(high, *rows, **fields):
    forecast = [dict(zip(("low", "high", "probability"), row, strict=True)) for row in rows] or None
    costs = {"order_cost": 3, "holding_cost": 1, "shortage_cost": 6, "risk_tolerance": 1.3}
    return {"demand_low": 100, "demand_high": high, "forecast": forecast, **costs, **fields}


@pytest.mark.parametrize(
    ("high", "order", "ratio", "order_high", "forecast", "if_sure", "if_believed", "if_uniform"),
    [
        (200, 127.27, 1.364, 157.95, (110, 150), 124.19, {0.2: 127.27, 0.6: 124.19}, 134.59),
        (300, 140, 1.533, 174.5, (120, 160), 134.4, {0.2: 140, 0.6: 134.4}, 160.13),
        (400, 147.37, 1.632, 184.08, (160, 300), 184.08, {0.5: 147.37, 0.9: 184.08}, 181.14),
        (500, 152.17, 1.696, 190.33, (200, 400), 190.33, {0.5: 152.17, 0.9: 190.33}, 190.33),
    ],
)
def test_the_papers_four_tables_are_reproduced_with_lemma_2_corrected(
    high, order, ratio, order_high, forecast, if_sure, if_believed, if_uniform
):
    def ordered(*rows, **fields):
        return round(answer(ID, papers(high, *rows, **fields)).solution["order"], 2)

    plain = answer(ID, papers(high)).solution
    assert (ordered(), round(plain["worst_ratio"], 3)) == (order, ratio)
    assert (plain["order_low"], round(plain["order_high"], 2)) == (100, order_high)
    assert ordered((*forecast, 1)) == if_sure
    assert {belief: ordered((*forecast, belief), (100, high, 1 - belief)) for belief in if_believed} == if_believed
    assert ordered(forecast_kind="uniform") == if_uniform


def test_the_order_that_the_paper_prints_is_allowed_but_worse():
    instance = papers(400, (160, 300, 1))
    assert check(ID, instance, {"order": 178.16}) > answer(ID, instance).objective + 0.01


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("order", 99), "outside"),
        (put("order", 190), "above the tolerance"),
        (put("order", 150), "below the target"),
        *((put(name, 1.01), f"{name} is wrong") for name in ("worst_ratio", "forecast_ratio", "risk", "reward")),
        (put("order_low", 120), "order_low is wrong"),
        (put("order_high", 178.16), "order_high is wrong"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = papers(400, (160, 300, 1), reward_target=1.15)
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)


@pytest.mark.parametrize("dear", [1e9, 1e12, 1e18])
@pytest.mark.parametrize(("cost", "order"), [("holding_cost", 5), ("shortage_cost", 25)])
def test_a_prohibitive_cost_drives_the_order_to_an_end_of_the_range(cost, order, dear):
    instance = {"demand_low": 5, "demand_high": 25, "order_cost": 1, "holding_cost": 1, "shortage_cost": 2}
    instance |= {cost: dear, "risk_tolerance": 1.2, "forecast": {"low": [9], "high": [17], "probability": [1]}}
    assert answer(ID, instance).solution["order"] == pytest.approx(order)
