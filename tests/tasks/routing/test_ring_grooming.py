import functools
import itertools
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.routing.ring_grooming import methods
from tests.support import answer, assert_refused, sample, solve

ID = "routing.ring-grooming"
GOALS = ["multiplexers", "wavelengths"]
SESSIONS = st.lists(st.lists(st.integers(0, 5), min_size=2, max_size=3, unique=True), max_size=7)


def instance_of(sessions, factor, fixed=False, goal="multiplexers", count=6):
    """A session is its source, then its destinations."""
    return {
        "node_count": count,
        "grooming_factor": factor,
        "sessions": {"source": [nodes[0] for nodes in sessions]},
        "destinations": [{"session": row, "node": node} for row, nodes in enumerate(sessions) for node in nodes[1:]],
        "fixed_slots": fixed,
        "minimize": goal,
    }


def links(nodes):
    return [(nodes[0] + step) % 6 for step in range(max((node - nodes[0]) % 6 for node in nodes))]


def fewest(sessions, factor, fixed, goal):
    @functools.cache
    def price(group):
        taken = [links(sessions[row]) for row in group]
        if max(Counter(itertools.chain(*taken)).values()) > factor:
            return math.inf
        choices = itertools.product(range(factor), repeat=len(group))
        holds = ([(link, slot) for path, slot in zip(taken, slots, strict=True) for link in path] for slots in choices)
        if fixed and not any(len(set(held)) == len(held) for held in holds):
            return math.inf
        return 1 if goal == "wavelengths" else len({node for row in group for node in sessions[row]})

    @functools.cache
    def best(left):
        groups = ((left[0], *more) for size in range(len(left)) for more in itertools.combinations(left[1:], size))
        return min((price(group) + best(tuple(sorted({*left} - {*group}))) for group in groups), default=0)

    return best(tuple(range(len(sessions))))


@given(SESSIONS, st.integers(1, 3), st.booleans(), st.sampled_from(GOALS))
def test_exact_methods_equal_a_brute_force_and_the_others_keep_their_guarantees(sessions, factor, fixed, goal):
    instance, optimum = instance_of(sessions, factor, fixed, goal), fewest(sessions, factor, fixed, goal)
    results = {
        name: answer(ID, instance, name)
        for name in ("auto", "exact", "random-clusters", "greedy-merge", "arc-coloring")
    }
    results["set-cover"] = answer(ID, instance, "set-cover", options={"max_set_size": 9})
    assert all(result.bound <= optimum <= result.objective for result in results.values())
    assert results["auto"].status == results["exact"].status == "optimal"
    assert results["set-cover"].objective <= optimum * sum(1 / size for size in range(1, len(sessions) + 1))
    assert results["random-clusters"].solution["wavelength_count"] == math.ceil(len(sessions) / factor)
    loads = [sum(link in links(nodes) for nodes in sessions) for link in range(6)]
    assert results["arc-coloring"].solution["wavelength_count"] <= math.ceil((min(loads) + max(loads)) / factor)


@given(SESSIONS, st.integers(1, 3), st.sampled_from(GOALS))
def test_greedy_merging_stops_only_when_no_merge_saves_anything(sessions, factor, goal):
    wavelength = answer(ID, instance_of(sessions, factor, goal=goal), "greedy-merge").solution["wavelength"]
    groups = [[nodes for nodes, at in zip(sessions, wavelength, strict=True) if at == one] for one in set(wavelength)]
    for one, other in itertools.combinations(groups, 2):
        saves = goal == "wavelengths" or {*itertools.chain(*one)} & {*itertools.chain(*other)}
        assert not saves or max(Counter(itertools.chain(*map(links, one + other))).values()) > factor


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("goal", GOALS)
def test_the_assignment_program_agrees_with_the_subset_program(fixed, goal, monkeypatch):
    instances = [sample(ID, 8, seed) | {"fixed_slots": fixed, "minimize": goal} for seed in range(4)]
    optima = [answer(ID, instance, "exact").objective for instance in instances]
    monkeypatch.setattr(methods, "SUBSET_SESSIONS", 0)
    monkeypatch.setattr(methods, "MERGED_SESSIONS", 0)
    monkeypatch.setattr(methods, "REGROUPED_SESSIONS", 0)
    for instance, optimum in zip(instances, optima, strict=True):
        result = answer(ID, instance, "exact")
        assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("fixed", [False, True])
def test_auto_regroups_what_merging_leaves_and_replays(fixed):
    instance = sample(ID, 20) | {"fixed_slots": fixed}
    whole = answer(ID, instance)
    assert whole.objective < answer(ID, instance, "greedy-merge").objective
    assert answer(ID, instance, effort=whole.effort).solution == whole.solution


def test_a_huge_ring_and_grooming_factor_cost_nothing_more():
    instance = instance_of([[0, 10**9 - 1], [10**9 - 1, 0], [7, 0]], 2**62, True, count=10**9)
    assert answer(ID, instance).objective == 3


def test_greedy_merging_says_when_it_was_stopped():
    assert "stopped" in answer(ID, sample(ID, 40), "greedy-merge", effort=2).message
    assert answer(ID, sample(ID, 40), "greedy-merge").message is None


def test_set_cover_refuses_too_many_sets_and_says_when_it_was_stopped():
    assert "max_set_size" in solve(ID, sample(ID, 200), "set-cover", options={"max_set_size": 200}).message
    assert "stopped" in answer(ID, sample(ID, 200), "set-cover", effort=2).message


@pytest.mark.parametrize(
    ("fixed", "change", "fault"),
    [
        (False, {"wavelength": [0, 0]}, "one wavelength"),
        (False, {"wavelength": [0, 0, 0]}, "overloaded"),
        (False, {"multiplexer_count": 1}, "multiplexer_count"),
        (False, {"wavelength_count": 1}, "wavelength_count"),
        (True, {"slot": None}, "just when"),
        (True, {"slot": [0, 1]}, "one slot for each"),
        (True, {"slot": [0, 1, 2]}, "not among"),
        (True, {"wavelength": [0, 1, 0], "slot": [0, 0, 0]}, "same link"),
    ],
)
def test_the_checker_refuses_a_spoiled_plan(fixed, change, fault):
    instance = instance_of([[5, 1], [4, 2], [0, 1]], 2, fixed)
    assert_refused(ID, instance, answer(ID, instance).solution, lambda spoiled: spoiled.update(change), fault)
