import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from benchmarks.circle_packing import PUBLISHED, overlaps
from tests.support import answer, assert_refused, sample, solve

ID = "geometry.circle-packing"


def items(radii, dimension=2):
    return {"items": {"radius": list(radii)}, "dimension": dimension}


def from_every_ring(radii, dimension):
    """The least container that SLSQP finds from each cyclic order of the items round the wall."""
    count, best = len(radii), math.inf
    for rest in itertools.permutations(radii[1:]):
        if rest > rest[::-1]:
            continue
        radius, (one, other) = np.array([radii[0], *rest]), np.triu_indices(count, 1)

        def slack(point, radius=radius, one=one, other=other):
            centers = point[1:].reshape(count, dimension)
            apart = np.linalg.norm(centers[one] - centers[other], axis=1) - radius[one] - radius[other]
            return np.append(apart, point[0] - radius - np.linalg.norm(centers, axis=1))

        turn = 2 * np.pi * np.arange(count) / count
        ring = np.column_stack([np.cos(turn), np.sin(turn), np.arange(count) % 2 - 0.4])[:, :dimension]
        start = np.append(3, ring) * max(radii)
        found = minimize(lambda point: point[0], start, constraints={"type": "ineq", "fun": slack}, tol=1e-10)
        if slack(found.x).min() > -1e-8:
            best = min(best, found.fun)
    return best


@settings(max_examples=15)
@given(st.lists(st.integers(3, 9), min_size=2, max_size=4), st.sampled_from([2, 3]))
def test_each_method_comes_near_an_independent_optimizer_and_no_bound_passes_it(radii, dimension):
    best = from_every_ring(radii, dimension)
    for method, loss in ("auto", 1e-6), ("basin-hopping", 1e-6), ("landscape-paving", 0.05):
        outcome = answer(ID, items(radii, dimension), method, effort=3)
        assert outcome.bound <= best * (1 + 1e-6)
        assert outcome.objective == pytest.approx(best, rel=loss)
        assert not overlaps(radii, outcome.solution)


@given(st.lists(st.floats(1e-12, 1) | st.sampled_from([1, 1e-9, 1e-5, 2 / 3]), min_size=1, max_size=3))
def test_three_items_are_packed_optimally_however_unequal(radii):
    assert answer(ID, items(radii), "exact").status == "optimal"


@pytest.mark.parametrize("name", ["circles-1", "circles-3", "circles-7", "spheres-13", "spheres-21"])
def test_a_published_radius_is_reached_without_any_overlap(name):
    (case,) = (case for case in PUBLISHED if case.name == name)
    outcome = answer(ID, items(case.radii, case.dimension), effort=20)
    assert outcome.objective <= case.radius + case.slack
    assert not overlaps(case.radii, outcome.solution)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_does_not_matter(unit):
    assert answer(ID, items([unit] * 7)).objective == pytest.approx(3 * unit, rel=1e-9, abs=0)


def test_specks_beside_large_items_find_room():
    assert answer(ID, items([1, 1] + [1e-7] * 30), effort=10).objective == pytest.approx(2)


@pytest.mark.parametrize("method", ["basin-hopping", "landscape-paving"])
@pytest.mark.parametrize("effort", [0, 2])
def test_a_search_cut_short_has_a_packing_and_replays(method, effort):
    instance = sample(ID, 300) | {"dimension": 3}
    first, second = (answer(ID, instance, method, effort=effort).solution for _ in range(2))
    assert first == second


def test_many_equal_circles_are_packed_nearly_as_a_lattice():
    assert 500 / answer(ID, items([1] * 500), effort=15).objective ** 2 > 0.82


def test_the_search_stops_when_confirmed_unless_told_to_go_on():
    assert answer(ID, items([1] * 5), effort=12).effort < 12
    assert answer(ID, items([1] * 5), effort=12, options={"confirmations": 0}).effort == 12


@pytest.mark.parametrize(
    ("instance", "method", "cause"),
    [
        (items([]), "auto", "empty"),
        (items([1], 4), "auto", "dimension"),
        (items([1] * 4), "exact", "use basin-hopping"),
        (items([1] * 20_001), "auto", "up to 20,000"),
    ],
)
def test_bad_input_is_named(instance, method, cause):
    outcome = solve(ID, instance, method)
    assert outcome.status == "invalid"
    assert cause in outcome.message


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"container_radius": 3 - 1e-8}, "sticks out"),
        ({"container_radius": -3}, "positive"),
        ({"centers": {"x": [-1, 2 - 1e-8], "y": [0, 0], "z": [0, 0]}}, "overlap"),
        ({"centers": {"x": [0, 0], "y": [0, 0], "z": [0, 0]}}, "overlap"),
        ({"centers": {"x": [-1, 2], "y": [0, 0], "z": [0, 0.1]}}, "sticks out"),
        ({"centers": {"x": [-1, 2], "y": [0, 0]}}, "z coordinate"),
        ({"centers": {"x": [-1], "y": [0], "z": [0]}}, "one centre for each"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    instance = items([2, 1], 3)
    assert_refused(ID, instance, answer(ID, instance).solution, lambda solution: solution.update(change), fault)


def test_circles_may_not_leave_the_plane():
    instance = items([3, 3, 1])
    assert_refused(ID, instance, answer(ID, instance).solution, lambda s: s["centers"].update(z=[0, 0, 1]), "plane")
