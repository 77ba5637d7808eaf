import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import Sense
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling.rejection import methods, model, states
from spanloom_tasks.scheduling.rejection.backlog import Backlog
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.scheduling.jobs import EPSILONS, changing, numbers, tops, untimed

ID = "scheduling.rejection"


@st.composite
def instances(draw):
    count, top = draw(st.integers(2, 6)), draw(tops)
    jobs = {"duration": draw(numbers(count, top)), "penalty": draw(numbers(count, draw(tops)))}
    if draw(st.booleans()):
        jobs["release"] = draw(numbers(count, top))
    budget = sum(jobs["penalty"]) * draw(st.sampled_from([3, 1, 5, 0, 10])) // 10
    return {"jobs": jobs, "budget": budget, "machine_count": draw(st.sampled_from([2, 1, 3]))}


def optimum(instance):
    """A machine ends, at best, at the latest of any release plus the work released from then on."""
    jobs, makespans = instance["jobs"], []
    release = jobs.get("release", [0] * len(jobs["duration"]))
    for places in itertools.product(range(-1, instance["machine_count"]), repeat=len(release)):
        if sum(penalty for penalty, at in zip(jobs["penalty"], places, strict=True) if at < 0) <= instance["budget"]:
            run = [job for job in zip(places, release, jobs["duration"], strict=True) if job[0] >= 0]
            ends = [time + sum(d for m, r, d in run if m == machine and r >= time) for machine, time, _ in run]
            makespans.append(max(ends, default=0))
    return min(makespans)


@given(instances())
def test_each_method_keeps_its_guarantee(instance):
    best = optimum(instance)
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", best)
    schemes = ["fptas-trim"] + ["fptas-scale"] * ("release" not in instance["jobs"])
    for method in schemes + ["fptas-release"] * (instance["machine_count"] == 1):
        outcome = answer(ID, instance, method, options={"epsilon": 0.3})
        assert outcome.bound <= best <= outcome.objective <= 1.3 * best


@settings(max_examples=40)
@given(instances())
def test_the_dynamic_and_integer_programs_keep_their_guarantees_from_the_worst_start(instance):
    parsed, least = parse(model.Instance, instance), optimum(instance)
    backlog = Backlog.of(parsed)

    def assert_within(epsilon, run, *arguments):
        best = Best(Sense.MINIMIZE, backlog.makespan, np.zeros(len(backlog), np.int64), 0)
        run(backlog, best, *arguments)
        assert best.bound <= least <= model.check(parsed, backlog.solution(best.choice)) <= (1 + epsilon) * least

    for epsilon in 0, *EPSILONS:
        assert_within(epsilon, methods.search, Allowance(untimed()), epsilon)
        if epsilon and "release" not in instance["jobs"]:
            assert_within(epsilon, methods.guess_longest, epsilon, untimed())
    assert_within(1e-4, states.solve_model, untimed(), False)


@pytest.mark.parametrize("epsilon", EPSILONS)
def test_trimming_keeps_its_ratio_over_many_jobs(epsilon):
    duration = np.random.default_rng(0).integers(10**9, size=60)
    instance = {"jobs": {"duration": duration, "penalty": duration // 10**6 + 50}, "budget": 15_000}
    least, backlog = answer(ID, instance, "exact"), Backlog.of(parse(model.Instance, instance))
    trimmed = states.Search(backlog, 10**12, Allowance(untimed())).shortest(epsilon / 120)
    assert least.status == "optimal"
    assert least.objective <= backlog.makespan(trimmed) <= (1 + epsilon) * least.objective


def test_a_search_cut_short_replays():
    instance = sample(ID, 400) | {"machine_count": 7}
    instance["jobs"]["duration"] = np.random.default_rng(0).integers(10**9, size=400)
    first = answer(ID, instance, seed=1, effort=3)
    assert (first.effort, first.solution) == (3, answer(ID, instance, seed=1, effort=3).solution)


SMALL = {"jobs": {"duration": [3, 2, 4], "penalty": [5, 1, 1], "release": [0, 1, 0]}, "budget": 1, "machine_count": 2}


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (changing("rejected", []), "either scheduled or rejected"),
        (changing("rejected", [1, 2]), "either scheduled or rejected"),
        (changing("schedule", "start", [2, 0]), "before its release"),
        (changing("schedule", "start", [0, 2]), "overlap"),
        (changing("schedule", "machine", [0, -1]), "does not exist"),
        (lambda solution: solution.update(schedule=[], rejected=[0, 1, 2]), "over the budget"),
    ],
)
def test_the_checker_refuses_a_spoiled_schedule(spoil, fault):
    solution = {"schedule": {"job": [0, 1], "machine": [0, 0], "start": [0, 3]}, "rejected": [2]}
    assert_refused(ID, SMALL, solution, spoil, fault)


@pytest.mark.parametrize("method", ["fptas-scale", "fptas-release"])
def test_a_scheme_outside_its_scope_names_the_one_to_use(method):
    outcome = solve(ID, SMALL, method)
    assert outcome.status == "invalid"
    assert "use fptas-trim" in outcome.message
