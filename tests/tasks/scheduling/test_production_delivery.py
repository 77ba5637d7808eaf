import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core.parsing import parse
from spanloom_tasks.scheduling._best import Allowance
from spanloom_tasks.scheduling.production_delivery import methods
from spanloom_tasks.scheduling.production_delivery.model import Instance, Solution
from spanloom_tasks.scheduling.production_delivery.model import check as check_parsed
from spanloom_tasks.scheduling.production_delivery.orders import Orders
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.scheduling.jobs import EPSILONS, changing, numbers, tops, untimed

ID = "scheduling.production-delivery"


@st.composite
def instances(draw, proportional=False):
    count, windows, top = draw(st.integers(2, 7)), draw(st.integers(1, 3)), draw(tops)
    times = list(itertools.accumulate(gap + 1 - at % 2 for at, gap in enumerate(draw(numbers(2 * windows, top // 2)))))
    jobs = {"duration": draw(numbers(count, top, 1)), "window": draw(numbers(count, windows - 1))}
    if not proportional:
        jobs["profit"] = draw(numbers(count, draw(tops)))
    return {
        "windows": {"open": times[::2], "close": times[1::2]},
        "jobs": jobs,
        "machine_count": draw(st.integers(1, 3)),
    }


def optimum(instance):
    """Find the sets that one machine can run in any order, then join them."""
    jobs, windows = instance["jobs"], instance["windows"]
    runs = [(frozenset(), 0)]
    for done, time in runs:
        for job, window in enumerate(jobs["window"]):
            end = max(time + jobs["duration"][job], windows["open"][window])
            if job not in done and end <= windows["close"][window]:
                runs.append((done | {job}, end))
    made = single = {done for done, _ in runs}
    for _ in range(instance["machine_count"] - 1):
        made = {one | other for one in made for other in single}
    return max(sum(jobs.get("profit", jobs["duration"])[job] for job in done) for done in made)


def assert_share(instance, best, method, share, **options):
    outcome, machines = answer(ID, instance, method, options=options), instance["machine_count"]
    assert (1 - (1 - share / machines) ** machines) * best * (1 - 1e-12) <= outcome.objective <= best
    assert outcome.bound >= best * (1 - 1e-9)


@given(instances())
def test_each_method_keeps_its_guarantee(instance):
    best = optimum(instance)
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", best)
    assert_share(instance, best, "profit-dp", 1)
    for epsilon in EPSILONS:
        assert_share(instance, best, "fptas", 1 / (1 + epsilon), epsilon=epsilon)


@given(instances(proportional=True))
def test_the_methods_for_proportional_profits_keep_their_guarantees(instance):
    best = optimum(instance)
    assert_share(instance, best, "one-per-window", 1 / 4)
    for epsilon in EPSILONS:
        assert_share(instance, best, "fptas-proportional", 1 / (1 + epsilon), epsilon=epsilon)


@settings(max_examples=30)
@given(instances())
def test_the_states_and_the_integer_program_each_find_the_optimum_unaided(instance):
    parsed, most = parse(Instance, instance), optimum(instance)
    orders = Orders.of(parsed)
    by_states, by_model = orders.nothing(), orders.nothing()
    methods.search_states(orders, by_states, Allowance(untimed()))
    if not by_model.proven:
        methods.solve_model(orders, by_model, untimed(), brief=False)
    assert check_parsed(parsed, Solution(schedule=orders.schedule(by_states.choice))) == by_states.bound == most
    assert most * (1 - 1e-5) <= check_parsed(parsed, Solution(schedule=orders.schedule(by_model.choice))) <= most
    assert most <= by_model.bound <= most * (1 + 1e-4)


def test_a_long_instance_is_proven_and_the_scheme_comes_close():
    instance = sample(ID, 300)
    best = answer(ID, instance)
    assert best.status == "optimal"
    assert_share(instance, best.objective, "fptas", 1 / 1.1)


SMALL = {
    "windows": {"open": [4], "close": [6]},
    "jobs": {"duration": [3, 2], "window": [0, 0], "profit": [5, 1]},
    "machine_count": 2,
}


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (changing("schedule", "start", [0, 4]), "before its window"),
        (changing("schedule", "start", [1, 5]), "after its window"),
        (changing("schedule", "start", [1, 3]), "overlap"),
        (changing("schedule", "start", [-1, 4]), "before time 0"),
        (changing("schedule", "job", [1, 1]), "twice"),
        (changing("schedule", "machine", [0, 2]), "does not exist"),
        (changing("schedule", "finish", [4, 5]), "start plus duration"),
    ],
)
def test_the_checker_refuses_a_spoiled_schedule(spoil, fault):
    assert_refused(ID, SMALL, {"schedule": {"job": [0, 1], "machine": [0, 0], "start": [1, 4]}}, spoil, fault)


@pytest.mark.parametrize(
    ("changes", "method", "options", "cause"),
    [
        ({}, "one-per-window", {}, "use fptas"),
        ({}, "fptas-proportional", {}, "use fptas"),
        ({}, "fptas", {"epsilon": 1}, "below 1"),
        ({}, "fptas", {"epsilon": 0}, "epsilon"),
        ({"windows": {"open": [1, 3], "close": [3, 5]}}, "auto", {}, "row 1: it must open after"),
        ({"jobs": {"duration": [2 * 10**15] * 2, "window": [0, 0]}}, "auto", {}, "larger units"),
    ],
)
def test_bad_input_is_named(changes, method, options, cause):
    outcome = solve(ID, SMALL | changes, method, options=options)
    assert outcome.status == "invalid"
    assert cause in outcome.message
