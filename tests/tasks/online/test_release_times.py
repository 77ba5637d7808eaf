import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.online.streams import assert_within_ratio, put, rows_of, scaled, tables

ID = "online.release-times"


def optimum(machines, jobs):
    def end(assignment):
        ends = [0] * machines
        for machine, (release, duration) in zip(assignment, sorted(jobs), strict=True):
            ends[machine] = max(ends[machine], release) + duration
        return max(ends)

    return min(map(end, itertools.product(range(machines), repeat=len(jobs))))


def by_scanning(rule, machines, jobs):
    booked, slots = [[(0, 0)] for _ in range(machines)], []
    for count, (release, duration) in enumerate(jobs, 1):
        gaps = [
            (begin, machine)
            for machine in range(machines)
            for (_, begin), (end, _) in itertools.pairwise(booked[machine])
            if max(begin, release) + duration <= end
        ]
        ends = [times[-1][1] for times in booked]
        machine = ends.index(min(ends))
        if rule == "two-machine":
            ceiling = max(2 * max(map(sum, jobs[:count])), sum(length for _, length in jobs[:count]))
            machine = 0 if release > max(ends) or (ends[0] > ends[1] and ends[0] + duration <= ceiling) else 1
        begin, machine = min(gaps, default=(ends[machine], machine))
        slots.append((machine, max(begin, release)))
        booked[machine] = sorted([*booked[machine], (slots[-1][1], slots[-1][1] + duration)])
    return slots


@settings(max_examples=40)
@given(
    st.integers(1, 3),
    st.sampled_from([st.just(4), st.integers(1, 12)]).flatmap(
        lambda durations: tables(6, release=st.integers(0, 12), duration=durations)
    ),
    st.sampled_from([1, 0.37]),
)
def test_exact_is_optimal_and_the_rules_keep_their_ratios(machines, jobs, unit):
    instance = {"machines": machines, "jobs": scaled(jobs, unit, "release", "duration")}
    best, exact = optimum(machines, rows_of(instance["jobs"])), answer(ID, instance, "exact")
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(best))
    for rule in ["list", "two-machine"] if machines == 2 else ["list"]:
        assert_within_ratio(answer(ID, instance, rule), best)
    if len(set(jobs["duration"])) == 1:
        assert answer(ID, instance).bound == pytest.approx(best)


@pytest.mark.parametrize(("rule", "machines"), [("list", 1), ("list", 3), ("list", 7), ("two-machine", 2)])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_the_gap_tree_books_as_a_plain_scan_does_in_whole_or_decimal_units(rule, machines, unit):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        jobs = {"release": rng.integers(0, 60 * seed + 5, 80).tolist(), "duration": rng.integers(1, 9, 80).tolist()}
        solution = answer(ID, {"machines": machines, "jobs": scaled(jobs, unit, "release", "duration")}, rule).solution
        starts = [round(start / unit) for start in solution["starts"]]
        assert list(zip(solution["assignment"], starts, strict=True)) == by_scanning(rule, machines, rows_of(jobs))


@pytest.mark.parametrize("machines", [1, 2, 5])
def test_the_papers_unit_jobs_bring_list_to_three_halves(machines):
    jobs = {"release": [0.99] * machines + [0] * machines, "duration": [1] * 2 * machines}
    outcome = answer(ID, {"machines": machines, "jobs": jobs})
    assert (outcome.solved_by, outcome.objective, outcome.bound) == ("list", pytest.approx(2.99), 2)


def test_a_gap_is_preferred_even_to_an_empty_machine():
    instance = {"machines": 2, "jobs": {"release": [2, 0, 0], "duration": [1, 1, 1]}}
    assert answer(ID, instance).solution["starts"] == [2, 0, 1]


def test_unix_timestamps_are_not_double_booked():
    now = 1_800_000_000
    instance = {"machines": 1, "jobs": {"release": [now + 60, now], "duration": [60, 61]}}
    assert answer(ID, instance).solution["starts"] == [now + 60, now + 120]


def test_idle_machines_cost_no_memory():
    assert answer(ID, {"machines": 10**15, "jobs": {"release": [0, 0], "duration": [1, 2]}}).objective == 2


def test_exact_refuses_what_it_cannot_take_and_names_a_rule():
    outcome = solve(ID, sample(ID, 3000) | {"machines": 5}, "exact")
    assert (outcome.status, "use list" in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("starts", [2]), "for each job"),
        (put("assignment", 0, 1), "does not exist"),
        (put("starts", 0, 1.5), "before its release"),
        (put("starts", 1, 1.5), "overlap"),
        (put("schedule", "finish", 0, 9), "differs"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = {"machines": 1, "jobs": {"release": [2, 0], "duration": [1, 1]}}
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
