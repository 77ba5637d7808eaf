from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Sense
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling.tardy_batch import model
from spanloom_tasks.scheduling.tardy_batch.batching import GIVE_UP, Batching
from tests.support import answer, assert_refused, sample
from tests.tasks.scheduling.jobs import EPSILONS, changing, numbers, tops, untimed

ID = "scheduling.tardy-batch"


@st.composite
def instances(draw):
    count, top = draw(st.integers(2, 7)), draw(tops)
    duration = draw(numbers(count, top))
    due = [time * share // 10 for time, share in zip(duration, draw(numbers(count, 22, 9)), strict=True)]
    return {"jobs": {"duration": duration, "due": due, "weight": draw(numbers(count, draw(tops)))}}


def optimum(instance):
    """Try every set of the jobs left as the next batch."""
    jobs = list(zip(*instance["jobs"].values(), strict=True))

    @cache
    def least(left, time):
        costs, batch = [], left
        while batch:
            members = [job for bit, job in enumerate(jobs) if batch >> bit & 1]
            end = time + max(members)[0]
            costs.append(sum(weight for _, due, weight in members if end > due) + least(left ^ batch, end))
            batch = batch - 1 & left
        return min(costs, default=0)

    return least(2 ** len(jobs) - 1, 0)


def assert_ratios_from_the_worst_start(instance, least):
    parsed = parse(model.Instance, instance)
    batching = Batching(parsed.jobs)
    for epsilon in 0, *EPSILONS:
        best = Best(Sense.MINIMIZE, batching.given_up, np.full(len(batching), GIVE_UP), 0)
        batching.search(best, Allowance(untimed()), epsilon)
        assert best.bound <= least <= model.check(parsed, batching.solution(best.choice)) <= (1 + epsilon) * least


@given(instances())
def test_each_method_keeps_its_guarantee(instance):
    least = optimum(instance)
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", least)
    outcome = answer(ID, instance, "fptas")
    assert outcome.bound <= least <= outcome.objective <= 1.1 * least
    assert_ratios_from_the_worst_start(instance, least)


def test_trimming_keeps_its_ratio_over_many_jobs():
    instance = sample(ID, 80)
    instance["jobs"]["weight"] = np.random.default_rng(0).integers(10**9, size=80)
    best = answer(ID, instance, "exact")
    assert best.status == "optimal"
    assert_ratios_from_the_worst_start(instance, best.objective)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (changing("batch", [0]), "each job"),
        (changing("batch", [-1, 0]), "negative"),
        (changing("batch", [7, 7]), "schedule is wrong"),
        (changing("schedule", "job", [0, 0]), "each job once"),
    ],
)
def test_the_checker_refuses_spoiled_batches(spoil, fault):
    instance = {"jobs": {"duration": [2, 3], "due": [2, 4], "weight": [1, 1]}}
    solution = {"batch": [3, 7], "schedule": {"job": [0, 1], "start": [0, 2], "finish": [2, 5]}}
    assert_refused(ID, instance, solution, spoil, fault)


@given(instances(), st.sampled_from([1, 2, 4, 50]))
def test_a_grid_of_any_resolution_brackets_the_optimum(instance, resolution):
    parsed, least = parse(model.Instance, instance), optimum(instance)
    batching = Batching(parsed.jobs)
    best = batching.one_batch()
    batching.on_grid(best, Allowance(untimed()), resolution)
    assert best.bound <= least <= model.check(parsed, batching.solution(best.choice)) <= best.value
    assert best.proven or resolution < 50 or max(instance["jobs"]["due"]) > 250


def test_auto_proves_the_optimum_of_many_jobs_with_short_times():
    outcome = answer(ID, sample(ID, 30_000))
    assert outcome.status == "optimal"
    assert max(outcome.solution["batch"]) > 2
