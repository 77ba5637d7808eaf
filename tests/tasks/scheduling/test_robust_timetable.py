import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Refused
from spanloom_tasks.scheduling.robust_timetable import methods, tree_dp
from tests.support import answer, assert_refused, check, sample, solve

ID = "scheduling.robust-timetable"


def instance_of(parents, weights, delay, max_affected, durations=None):
    """Event k + 1 follows `parents[k]`. The nodes are listed from the last, so that the root is not the first."""
    arcs = {"u": parents, "v": list(range(1, len(weights))), "duration": durations}
    nodes = {"id": list(reversed(range(len(weights)))), "weight": weights[::-1]}
    return {"nodes": nodes, "arcs": arcs, "delay": delay, "max_affected": max_affected}


@st.composite
def trees(draw, most, delays):
    parents = [draw(st.integers(min(event, 1) * draw(st.booleans()), event)) for event in range(draw(most))]
    weight = draw(st.sampled_from([st.integers(0, 9), st.integers(0, 10**9), st.integers(0, 50).map(lambda x: x / 7)]))
    weights = [draw(weight) for _ in range(len(parents) + 1)]
    return parents, weights, draw(delays), draw(st.integers(0, 4)), [draw(st.integers(0, 5)) for _ in parents]


def timetable(data, slacks):
    """The times, their cost, and whether they are robust, straight from the definition."""
    parents, weights, delay, max_affected, durations = data
    times, affected = [0], [0] * len(parents)
    for arc, parent in enumerate(parents):
        times.append(times[parent] + durations[arc] + slacks[arc])
        event, passed = arc + 1, 0
        while event:
            passed += slacks[event - 1]
            affected[event - 1] += passed < delay
            event = parents[event - 1]
    cost = sum(weight * time for weight, time in zip(weights, times, strict=True))
    return times, cost, max(affected, default=0) <= max_affected


def assert_optimal(data, slacks):
    tables = (timetable(data, chosen) for chosen in itertools.product(slacks, repeat=len(data[0])))
    best, instance = min(cost for _, cost, robust in tables if robust), instance_of(*data)
    for method in "auto", "tree-dp", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best, rel=1e-12))
    padded = answer(ID, instance, "pad-all")
    assert padded.solution["time"][::-1] == timetable(data, [data[2]] * len(data[0]))[0]
    assert padded.bound <= best * (1 + 1e-9)
    assert padded.status == "optimal" or data[3] > 0


@given(trees(st.integers(0, 4), st.integers(0, 3)))
def test_the_dp_matches_a_search_over_all_whole_slacks(data):
    assert_optimal(data, range(data[2] + 1))


@given(trees(st.integers(5, 9), st.sampled_from([2, 10**9])))
def test_the_dp_matches_a_search_over_all_sets_of_padded_arcs(data):
    assert_optimal(data, (0, data[2]))


@given(trees(st.integers(1, 9), st.integers(0, 4)), st.lists(st.integers(0, 3), min_size=9, max_size=9))
def test_the_checker_agrees_with_the_definition_on_any_slacks(data, slacks):
    times, cost, robust = timetable(data, slacks)
    if robust:
        assert check(ID, instance_of(*data), {"time": times[::-1]}) == pytest.approx(cost)
    else:
        with pytest.raises(Refused, match="affects more than"):
            check(ID, instance_of(*data), {"time": times[::-1]})


def test_two_long_lines_share_the_allowance_in_a_merge_that_outlasts_a_slice():
    length, limit = 6000, 9000
    assert length**2 > 4 * tree_dp.SLICE_WORK
    parents, weights = [0, *range(1, length + 1), 1, *range(length + 2, 2 * length + 1)], [1] * (2 * length + 2)
    outcome = answer(ID, instance_of(parents, weights, 1, limit, [0] * len(parents)))
    assert (outcome.status, outcome.objective) == ("optimal", 2 * length + 1 - limit)


def test_a_dp_that_is_cut_short_leaves_auto_with_the_timetable_for_a_lower_limit(monkeypatch):
    monkeypatch.setattr(methods, "QUICK_WORK", 1e6)
    instance = sample(ID, 8000) | {"max_affected": 4000}
    quick, best = answer(ID, instance, effort=0), answer(ID, instance)
    assert (quick.status, best.status) == ("feasible", "optimal")
    assert best.objective < quick.objective < answer(ID, instance, "tree-dp", effort=0).objective


@pytest.mark.parametrize("delay", [1, 4, 50])
def test_with_unit_durations_the_price_of_robustness_keeps_the_papers_bound(delay):
    instance = sample(ID, 200) | {"delay": delay, "max_affected": 1}
    del instance["arcs"]["duration"]
    assert 1 < answer(ID, instance).solution["price_of_robustness"] <= 1 + delay / 2


LINE = instance_of([0, 1, 2], [1, 1, 1, 1], 2, 1)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"arcs": {"u": [0, 2, 2], "v": [1, 1, 3]}}, "already leads to 1"),
        ({"arcs": {"u": [0, 1, 2, 3], "v": [1, 2, 3, 0]}}, "cycle"),
        ({"arcs": {"u": [0, 2], "v": [1, 3]}}, "2 components"),
        ({"arcs": {"u": [0, 1, 2], "v": [1, 2, 4]}}, "4 is not a node"),
        ({"nodes": [], "arcs": []}, "no nodes"),
        ({"nodes": {"id": [0, 1, 2, 2], "weight": [1] * 4}}, "listed twice"),
        ({"delay": 2**62}, "too large"),
    ],
)
def test_anything_but_one_tree_that_points_away_from_its_root_is_invalid(change, fault):
    outcome = solve(ID, LINE | change)
    assert (outcome.status, fault in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"time": [3, 2, 1, 0]}, "affects more than 1"),
        ({"time": [9, 9, 3, 0]}, "less time than its duration"),
        ({"time": [10, 7, 4, 1]}, "root's time"),
        ({"time": [0]}, "one entry"),
        ({"price_of_robustness": 1}, "price_of_robustness is wrong"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    assert_refused(ID, LINE, answer(ID, LINE).solution, lambda solution: solution.update(change), fault)
