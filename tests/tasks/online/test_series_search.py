import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, solve
from tests.tasks.online.streams import put

ID = "online.series-search"


@st.composite
def series(draw):
    count, low, high = draw(st.integers(1, 5)), draw(st.integers(5, 10)), draw(st.integers(10, 60))
    scale = np.cumprod(draw(st.lists(st.sampled_from([1, 0.9, 0.25]), min_size=count, max_size=count)))
    cost = np.cumsum(draw(st.lists(st.sampled_from([0, 0.5]), min_size=count, max_size=count))) * scale[-1]
    prices = draw(st.lists(st.integers(low, high), min_size=1, max_size=count))
    periods = {"scale": scale, "cost": cost}
    return {"price_low": low, "price_high": high, "periods": periods, "prices": prices, "known_duration": False}


def profits(instance, prices):
    return [s * price - c for s, c, price in zip(*instance["periods"].values(), prices, strict=False)]


def best_ratio_of_any_rule(instance):
    """Play the game on a grid of prices. A rule that waits is left with the best profit missed so far."""
    grid = np.geomspace(instance["price_low"], instance["price_high"], 200)
    offers = [np.array(row) for row in profits(instance, itertools.repeat(grid))]
    missed = np.unique(np.concatenate([[0], *offers]))
    value = np.maximum(missed / offers[-1][0], 1)
    for now, later in reversed(list(itertools.pairwise(offers))):
        seen = np.maximum(missed[:, None], now)
        value = np.minimum(np.maximum(seen, later[-1]) / now, value[np.searchsorted(missed, seen)]).max(axis=1)
    return value[0]


@given(series())
def test_the_rule_keeps_its_ratio_to_the_best_profit_in_hindsight(instance):
    best, rule = max(profits(instance, instance["prices"])), answer(ID, instance)
    assert answer(ID, instance, "exact").objective == pytest.approx(best) == rule.bound
    assert best <= rule.solution["ratio"] * rule.objective * (1 + 1e-9)


@given(series())
def test_no_deterministic_rule_has_a_better_ratio(instance):
    assert answer(ID, instance).solution["ratio"] == pytest.approx(best_ratio_of_any_rule(instance), rel=0.02)


def flat(prices, low=1, high=100, scale=None):
    periods = {"scale": scale or [1] * len(prices), "cost": [0] * len(prices)}
    return {"price_low": low, "price_high": high, "periods": periods, "prices": prices}


def test_where_profit_is_price_the_threshold_is_the_geometric_mean():
    assert answer(ID, flat([9, 10, 100])).solution == {"period": 1, "ratio": 10, "thresholds": [10, 10, 1]}


def test_it_does_not_sell_at_the_period_that_the_paper_forces():
    assert answer(ID, flat([1, 4], high=4)).objective == 4


def test_a_steep_drop_has_ratio_one_and_not_less():
    assert answer(ID, flat([5, 10], 5, 10, scale=[1, 0.25])).solution["ratio"] == 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"price_low": 200}, "above price_high"),
        ({"prices": []}, "at least one"),
        ({"prices": [5]}, "known_duration"),
        ({"prices": [5, 5, 5], "known_duration": False}, "3 prices for 2"),
        ({"prices": [5, 101]}, "row 1"),
    ],
)
def test_bad_input_is_named(change, cause):
    outcome = solve(ID, flat([5, 6]) | change)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("period", 3), "stops before"),
        (put("period", 2), "earlier price"),
        (put("period", 0), "below its threshold"),
        (put("thresholds", [1]), "for each period"),
        (put("thresholds", 2, 101), "out of range"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = flat([9, 10, 100, 1]) | {"prices": [9, 10, 100], "known_duration": False}
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
