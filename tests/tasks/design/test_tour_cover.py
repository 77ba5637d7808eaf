import heapq
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.design.tour_cover import methods
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.design.networks import LENGTHS

ID = "design.tour-cover"


@st.composite
def streets(draw):
    count, costs = draw(st.integers(1, 8)), draw(st.sampled_from(LENGTHS))
    nodes, ring = st.integers(0, count - 1), draw(st.sampled_from([0, count - 1, count, count]))
    rows = [(node, (node + 1) % ring, draw(costs)) for node in range(ring)]
    return draw(st.permutations(rows + draw(st.lists(st.tuples(nodes, nodes, costs), min_size=1, max_size=10))))


def instance_of(rows):
    return {"arcs": [{"u": u, "v": v, "cost": cost} for u, v, cost in rows]}


def cheapest(rows):
    """Dijkstra's algorithm over the start, the place and the nodes visited."""
    queue, seen = sorted((0, u, u, 1 << u) for row in rows for u in row[:2]), set()
    while queue:
        cost, start, node, visited = heapq.heappop(queue)
        if node == start and all(visited & (1 << u | 1 << v) for u, v, _ in rows):
            return cost
        if (start, node, visited) not in seen:
            seen.add((start, node, visited))
            for _, v, step in (row for row in rows if row[0] == node):
                heapq.heappush(queue, (cost + step, start, v, visited | 1 << v))
    return None


@given(streets())
def test_exact_methods_equal_a_brute_force_and_rounding_keeps_its_ratio(rows):
    optimum = cheapest(rows)
    auto, exact, rounded = (solve(ID, instance_of(rows), method) for method in ("auto", "exact", "lp-rounding"))
    if optimum is None:
        assert {auto.status, exact.status, rounded.status} == {"infeasible"}
        return
    assert (auto.status, exact.status, rounded.message) == ("optimal", "optimal", None)
    assert auto.objective == exact.objective == pytest.approx(optimum)
    ratio = 2 * math.log2(max(2, len({end for row in rows for end in row[:2]})))
    assert rounded.bound - 1e-9 <= optimum <= rounded.objective + 1e-9 <= ratio * rounded.bound + 2e-9


def test_a_network_too_large_for_the_linear_program_gets_the_nearest_first_walk():
    """A two-way street of 3,000 corners, of which the walk may leave out the first and the last."""
    rows = [(node + way, node + 1 - way, 1) for node in range(2999) for way in (0, 1)]
    result = answer(ID, instance_of(rows))
    assert (result.status, result.objective, result.effort) == ("optimal", 2 * 2997, 0)


@pytest.mark.parametrize("unit", [1, 1e-9, 1e30])
def test_the_integer_program_agrees_with_the_subset_program_in_any_unit(unit, monkeypatch):
    instances = [sample(ID, 13, seed) for seed in range(4)]
    for instance in instances:
        instance["arcs"]["cost"] = instance["arcs"]["cost"] * unit
    instances[0]["arcs"]["v"][-3:] = instances[0]["arcs"]["u"][-3:]  # loops force visits
    optima = [answer(ID, instance, "exact").objective for instance in instances]
    monkeypatch.setattr(methods, "SUBSET_STOPS", 0)
    for instance, optimum in zip(instances, optima, strict=True):
        result = answer(ID, instance, "exact")
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))


def test_the_local_search_beats_rounding_and_the_quick_bound_grows_with_the_network(monkeypatch):
    monkeypatch.setattr(methods, "LINEAR_ARCS", 0)
    searched, rounded = (answer(ID, sample(ID, 70), method) for method in ("auto", "lp-rounding"))
    assert rounded.bound / 2 < searched.bound <= rounded.bound <= searched.objective < rounded.objective


def test_rounding_that_is_stopped_early_gives_a_walk_and_claims_no_ratio():
    assert "not assured" in answer(ID, sample(ID, 30), "lp-rounding", effort=1).message


@pytest.mark.parametrize(
    ("walk", "fault"), [([0, 1, 2], "where it starts"), ([0], "misses"), ([], "misses"), ([0, 2, 1, 0], "not an arc")]
)
def test_the_checker_refuses_a_spoiled_walk(walk, fault):
    triangle = instance_of([(0, 1, 1), (1, 2, 1), (2, 0, 1)])
    assert_refused(ID, triangle, answer(ID, triangle).solution, lambda solution: solution.update(walk=walk), fault)
