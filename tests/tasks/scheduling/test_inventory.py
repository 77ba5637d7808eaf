import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Sense
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling.inventory.line import Line
from spanloom_tasks.scheduling.inventory.model import Instance
from spanloom_tasks.scheduling.inventory.on_time import OnTime
from spanloom_tasks.scheduling.inventory.subsets import prove
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.scheduling.jobs import changing, numbers, tops, untimed

ID = "scheduling.inventory"


@st.composite
def instances(draw):
    count, top = draw(st.integers(2, 5)), draw(tops)
    jobs = {"duration": draw(numbers(count, top, 1)), "due": draw(numbers(count, top * draw(st.integers(2, 9))))}
    if draw(st.booleans()):
        jobs["size"] = draw(numbers(count, top))
    return {"jobs": jobs, "capacity": draw(numbers(1, top))[0]}


def cost(instance, order):
    """Delay each job to the first moment at which the store can take it."""
    duration, due = instance["jobs"]["duration"], instance["jobs"]["due"]
    size, time, tardy = instance["jobs"].get("size", duration), 0, 0
    for place, job in enumerate(order, 1):
        moments = (max(time + duration[job], moment) for moment in [0, *due])
        time = min(t for t in moments if sum(size[j] for j in order[:place] if due[j] > t) <= instance["capacity"])
        tardy += time > due[job]
    return tardy * (max(due) + sum(duration) + 1) + time


@given(instances())
def test_each_method_keeps_its_guarantee(instance):
    duration, due = instance["jobs"]["duration"], instance["jobs"]["due"]
    least = min(cost(instance, order) for order in itertools.permutations(range(len(due))))
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", least)
    in_order, pivot = answer(ID, instance, "due-order"), answer(ID, instance, "pivot")
    assert in_order.objective == cost(instance, sorted(range(len(due)), key=lambda job: (due[job], -duration[job])))
    assert in_order.bound <= least <= in_order.objective <= pivot.objective
    if pivot.solved_by == "pivot" and "size" not in instance["jobs"]:
        assert pivot.objective * (sum(duration) - instance["capacity"]) <= least * sum(duration)
    line = Line(parse(Instance, instance))
    unaided = Best(Sense.MINIMIZE, line.cost, np.arange(len(line))[::-1].copy(), 0)
    prove(line, unaided, untimed())
    assert unaided.value == unaided.bound == least
    on_time, allowance = OnTime(line), Allowance(untimed())
    assert in_order.bound <= line.bound(len(line) - on_time.most(allowance)) <= least
    assert sorted(on_time.order(allowance)) == list(range(len(line)))


@pytest.mark.parametrize(
    ("due", "capacity", "solved_by", "start"),
    [
        ([4, 12, 20], 4, "pivot", [2, 4, 7]),
        ([4, 12, 13], 3, "pivot", [2, 7, 10]),
        ([4, 12, 13], 5, "due-order", [0, 2, 5]),
        ([1, 12, 13], 3, "due-order", [0, 2, 9]),
    ],
    ids=["stays", "moves on", "none", "early start"],
)
def test_the_pivot_ends_at_its_due_time_or_gives_way(due, capacity, solved_by, start):
    outcome = answer(
        ID, {"jobs": {"duration": [2, 3, 3], "due": due, "size": [1, 2, 2]}, "capacity": capacity}, "pivot"
    )
    assert (outcome.solved_by, outcome.solution["start"]) == (solved_by, start)


def test_the_search_beats_due_order_where_exact_refuses():
    instance = sample(ID, 60)
    searched = answer(ID, instance, effort=5)
    assert searched.objective < answer(ID, instance, effort=0).objective < answer(ID, instance, "due-order").objective
    assert searched.solution == answer(ID, instance, effort=5).solution
    assert "use auto" in solve(ID, instance, "exact").message


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (changing("start", [0]), "each job"),
        (changing("start", [-1, 2]), "before time 0"),
        (changing("start", [1, 2]), "overlap"),
        (changing("start", [0, 2]), "holds 5"),
        (changing("tardy_count", 1), "0 jobs are tardy"),
        (changing("makespan", 5), "makespan is 6"),
        (changing("schedule", {"job": [0, 1], "start": [0, 2], "finish": [2, 5]}), "schedule is wrong"),
    ],
)
def test_the_checker_refuses_a_spoiled_schedule(spoil, fault):
    instance = {"jobs": {"duration": [2, 3], "due": [6, 9]}, "capacity": 4}
    assert_refused(ID, instance, {"start": [0, 3], "tardy_count": 0, "makespan": 6}, spoil, fault)


def test_the_bound_counts_the_jobs_that_a_small_store_makes_tardy():
    three_at_once = {"duration": [2] * 90, "due": np.arange(90) // 3 * 10 + 10}
    outcome = answer(ID, {"jobs": three_at_once, "capacity": 2}, effort=0)
    assert outcome.solution["tardy_count"] == outcome.bound // (300 + 180 + 1) == 30


def test_an_integer_bound_must_meet_a_large_objective_exactly():
    jobs = {"duration": [1, 2, 3], "due": [10**9 + 5, 10**9 + 7, 10**9 + 8], "size": [1, 1, 1]}
    instance = {"jobs": jobs, "capacity": 1}
    quick, exact = (solve("scheduling.inventory", instance, method) for method in ("due-order", "exact"))
    assert (quick.status, quick.objective) == ("feasible", 10**9 + 8)
    assert (exact.status, exact.objective) == ("optimal", 10**9 + 7)
