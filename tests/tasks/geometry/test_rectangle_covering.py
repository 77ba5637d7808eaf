import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.geometry.rectangle_covering import nesting
from tests.support import answer, assert_refused, check, sample, solve

ID = "geometry.rectangle-covering"
AREA = PERIOD = 24


def instance(points, **rest):
    return {"points": [{"x": x, "y": y} for x, y in points], "area": AREA} | rest


def fewest(points, max_overlap, period):
    """Search over all rectangles between two points, nested or not."""
    rectangles = []
    for left, right in itertools.product({x for x, _ in points}, repeat=2):
        if period or left <= right:
            wide = (right - left) % PERIOD
            spanned = [(x, y) for x, y in points if (x - left) % PERIOD <= wide]
            rectangles.append(({(x, y) for x, y in spanned if y * wide <= AREA}, [x for x, _ in set(spanned)]))

    def coverable(rest, count, depth):
        return not rest or (
            count > 0
            and any(
                coverable(rest - covered, count - 1, depth | {x: depth.get(x, 0) + 1 for x in spanned})
                for covered, spanned in rectangles
                if min(rest) in covered and all(depth.get(x, 0) < (max_overlap or 99) for x in spanned)
            )
        )

    return next(count for count in itertools.count() if coverable(set(points), count, {}))


@settings(max_examples=120)
@given(
    st.lists(st.tuples(st.integers(0, 23), st.sampled_from([1, 30, 2, 4, 0, 8, 3])), min_size=4, max_size=8),
    st.sampled_from([None, 1, 2]),
    st.sampled_from([None, PERIOD]),
)
def test_each_method_keeps_its_guarantee(points, max_overlap, period):
    data, optimum = instance(points, max_overlap=max_overlap, period=period), fewest(points, max_overlap, period)
    for method in "auto", "exact":
        outcome = answer(ID, data, method)
        assert (outcome.status, outcome.objective) == ("optimal", optimum)
    swept = answer(ID, data, "sweep")
    assert swept.bound <= optimum <= swept.objective <= (optimum if max_overlap == 1 else 2 * optimum - 1)
    if max_overlap is None:
        flanked = answer(ID, data, "highest-first")
        assert flanked.bound <= optimum <= flanked.objective <= 2 * optimum
    else:
        assert "max_overlap" in solve(ID, data, "highest-first").message


TOWER = [(0, 1), (9, 4), (12, 30), (15, 4), (24, 1)]


@pytest.mark.parametrize(("max_overlap", "count"), [(None, 3), (2, 4), (1, 5)])
@pytest.mark.parametrize("turn", [0, 35, 40])
def test_a_tower_needs_more_rectangles_the_less_they_may_overlap_wherever_it_stands(max_overlap, count, turn):
    points = [((x + turn) % 50, y) for x, y in TOWER]
    assert answer(ID, instance(points, max_overlap=max_overlap, period=50)).objective == count


@pytest.mark.parametrize("method", ["sweep", "exact"])
@pytest.mark.parametrize("near", [0.3, 0.7, 1e-20])
def test_positions_that_round_together_past_the_wrap_stay_apart(method, near):
    points = [(23, 1), (near, 1), (near * (1 + 2e-16), 1e30), (12, 30)]
    assert answer(ID, instance(points, max_overlap=1, period=PERIOD), method).objective == 3


def test_exact_gives_the_same_in_short_rounds_and_a_fast_answer_when_cut_short(monkeypatch):
    data = sample(ID, 400) | {"period": 201}
    whole = answer(ID, data, "exact")
    monkeypatch.setattr(nesting, "ROUND_WORK", 1)
    assert answer(ID, data, "exact").solution == whole.solution
    cut = answer(ID, data, "exact", effort=0)
    assert cut.solved_by != "exact"
    assert cut.bound < whole.bound == whole.objective < cut.objective


@pytest.mark.parametrize(
    ("rest", "column", "value", "fault"),
    [
        ({}, "height", 0.5, "row 0 is not covered"),
        ({}, "right", 23, "row 4 is not covered"),
        ({}, "height", 1.001, "too much area"),
        ({}, "right", -1, "ends before"),
        ({"period": 25}, "left", -0.5, "must begin"),
        ({"period": 25, "area": 25}, "right", 25, "narrower"),
        ({"period": 25}, "height", 0.5, "not covered"),
    ],
)
def test_a_spoiled_answer_is_refused(rest, column, value, fault):
    solution = {"rectangles": {"left": [0, 9, 12], "right": [24, 15, 12], "height": [1, 4, 30]}}

    def spoil(spoiled):
        spoiled["rectangles"][column][0] = value
        if column == "left":
            spoiled["rectangles"]["right"][0] += value

    assert_refused(ID, instance(TOWER, **rest), solution, spoil, fault)


def test_rectangles_that_touch_past_the_wrap_overlap():
    data = instance([(23, 1), (2, 1)], period=PERIOD, max_overlap=1)
    solution = {"rectangles": {"left": [23, 2], "right": [25, 2], "height": [1, 1]}}
    assert check(ID, data, solution) == 2
    assert_refused(ID, data, solution, lambda spoiled: spoiled["rectangles"].update(right=[26, 2]), "overlap")


@pytest.mark.parametrize("rest", [{"period": 24}, {"period": 0}, {"max_overlap": 3}, {"max_overlap": 0}])
def test_a_point_off_the_circle_or_another_overlap_limit_is_invalid(rest):
    assert solve(ID, instance(TOWER, **rest)).status == "invalid"
