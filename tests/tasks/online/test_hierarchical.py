import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, solve
from tests.tasks.online.streams import assert_within_ratio, put, rows_of, scaled, tables

ID = "online.hierarchical"


@st.composite
def farms(draw, machines, most_jobs):
    count = draw(st.integers(1, machines))
    jobs = draw(tables(most_jobs, size=st.integers(0, 20), level=st.integers(1, count) | st.just(count)))
    return {"machines": count, "jobs": scaled(jobs, draw(st.sampled_from([1, 0.37])), "size")}


def spread(jobs):
    return max((sum(size for size, level in jobs if level <= top) / top for _, top in jobs), default=0)


def optimum(jobs):
    sizes, assignments = [size for size, _ in jobs], itertools.product(*(range(level) for _, level in jobs))
    return min(np.bincount(assignment, sizes).max() for assignment in assignments) if jobs else 0


@settings(max_examples=40)
@given(farms(4, 6))
def test_exact_is_optimal_for_whole_jobs_and_the_rules_keep_their_ratios(instance):
    best, exact = optimum(rows_of(instance["jobs"])), answer(ID, instance, "exact")
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(best))
    for rule in "threshold", "lp-round":
        assert_within_ratio(answer(ID, instance, rule), best)


@given(farms(9, 25))
def test_splitting_keeps_its_ratio_and_rounding_adds_at_most_one_job(instance):
    least, split = spread(rows_of(instance["jobs"])), answer(ID, instance | {"splittable": True})
    assert answer(ID, instance | {"splittable": True}, "exact").objective == pytest.approx(least)
    assert_within_ratio(split, least)
    excess = np.subtract(answer(ID, instance, "lp-round").solution["loads"], split.solution["loads"])
    assert excess.max() <= max(instance["jobs"]["size"], default=0) + 1e-6


@given(farms(7, 25), st.sampled_from([0.25, 0.5, 2]))
def test_threshold_is_the_stated_rule(instance, slack):
    jobs, loads = rows_of(instance["jobs"]), [0] * instance["machines"]
    for count, (size, level) in enumerate(jobs, 1):
        limit = (1 + slack) * max(spread(jobs[:count]), *(size for size, _ in jobs[:count]))
        roomy = [machine for machine in range(3, level) if loads[machine] + size <= limit + 1e-9]
        loads[0 if level <= 2 else max(roomy, default=1 if loads[1] <= loads[2] + 1e-9 else 2)] += size
    solution = answer(ID, instance, "threshold", options={"slack": slack}).solution
    assert (solution["loads"], solution["ratio"]) == (pytest.approx(loads), None)


@pytest.mark.parametrize("machines", [4, 5])
def test_the_ratios_that_the_paper_leaves_unproved_survive_a_search_for_bad_inputs(machines):
    rng, worst = np.random.default_rng(0), 0
    jobs = {"size": np.ones(12), "level": np.full(12, machines)}
    for row in rng.integers(12, size=400):
        trial = {name: cells.copy() for name, cells in jobs.items()}
        trial["size"][row] *= rng.lognormal(0, 0.7)
        trial["level"][row] = rng.integers(1, machines + 1)
        outcome = answer(ID, {"machines": machines, "jobs": trial}, "threshold")
        if outcome.objective / outcome.bound >= worst:
            jobs, worst = trial, outcome.objective / outcome.bound
    assert 2 < worst <= outcome.solution["ratio"]


def split(machines, sizes=(), levels=()):
    return answer(ID, {"machines": machines, "splittable": True, "jobs": {"size": sizes, "level": levels}})


def test_the_papers_table_of_ratios_is_reproduced():
    fractions = [4 / 3, 3 / 2, 44 / 27, 245 / 143, 16 / 9, 1071 / 586, 1168 / 625, 383 / 201, 3676 / 1899]
    ratios = [split(machines).solution["ratio"] for machines in (*range(2, 11), 20, 50, 100)]
    assert ratios[:10] == pytest.approx([*fractions, 74811780 / 35531293], rel=1e-9)
    assert ratios[10:] == pytest.approx([2.265, 2.351], abs=5e-4)


def test_the_papers_four_jobs_force_the_ratio_on_some_prefix():
    prefixes = [split(4, [2, 3, 3, 3][:count], [4, 3, 2, 1][:count]) for count in range(1, 5)]
    assert max(outcome.objective / outcome.bound for outcome in prefixes) == pytest.approx(44 / 27)


def test_auto_takes_threshold_up_to_five_machines():
    outcomes = [answer(ID, {"machines": machines, "jobs": []}) for machines in range(1, 7)]
    assert [outcome.solved_by for outcome in outcomes] == ["threshold"] * 5 + ["lp-round"]
    assert [outcome.solution["ratio"] for outcome in outcomes] == pytest.approx([1, 2, 2, 7 / 3, 2.610284, 25 / 9])


@pytest.mark.parametrize(
    ("change", "method", "cause"),
    [
        ({"splittable": True}, "threshold", "use lp-split"),
        ({"splittable": True}, "lp-round", "use lp-split"),
        ({"machines": 1}, "auto", "row 0, column level"),
        ({"machines": 10**4}, "lp-round", "threshold"),
        ({"machines": 10**14}, "threshold", "fewer machines"),
    ],
)
def test_what_is_out_of_scope_is_named(change, method, cause):
    outcome = solve(ID, {"machines": 2, "jobs": {"size": [1], "level": [2]}} | change, method)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("parts", "machine", 0, 1), "forbids"),
        (put("parts", "amount", 0, -3), "negative"),
        (put("parts", "amount", 0, 2), "add up"),
        (put("parts", {"job": [0, 1, 1], "machine": [0, 0, 1], "amount": [3, 2, 2]}), "exactly one"),
        (put("loads", [7]), "for each machine"),
        (put("loads", [3, 4]), "not the sum"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = {"machines": 2, "jobs": {"size": [3, 4], "level": [1, 2]}}
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)


def test_auto_places_whole_jobs_on_more_machines_than_the_linear_program_takes():
    outcome = answer(ID, {"machines": 1000, "jobs": {"size": [3, 4], "level": [1000, 500]}})
    assert (outcome.solved_by, outcome.objective, outcome.solution["ratio"]) == ("threshold", 4, None)
