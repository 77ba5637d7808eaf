import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, sample, solve

ID = "scheduling.cross-docking"


def instance_of(loading, needs, **stage):
    pairs = [(job, needed) for job, wanted in enumerate(needs) for needed in wanted]
    if "inbound" in stage:
        stage["inbound"] = {"duration": stage["inbound"]}
    needs = {"outbound": [job for job, _ in pairs], "inbound": [needed for _, needed in pairs]}
    return {"outbound": {"duration": loading}, "needs": needs, **stage}


@st.composite
def terminals(draw, open_shop, docks=None):
    times = st.integers(0, draw(st.sampled_from([4, 12, 10**9])))
    docks = docks or draw(st.integers(1, 3))
    count = draw(st.integers(1, 6 // docks if open_shop else 5))
    if open_shop:
        stage = {"operations": [[draw(times) for _ in range(docks)] for _ in range(count)]}
    else:
        speeds = st.sampled_from(draw(st.sampled_from([[1], [3], [0.5, 1, 3]])))
        stage = {"inbound": [draw(times) for _ in range(count)], "speeds": [draw(speeds) for _ in range(docks)]}
    loading = draw(st.lists(times, max_size=4))
    return instance_of(loading, [draw(st.lists(st.integers(0, count - 1), max_size=3)) for _ in loading], **stage)


def makespan(instance, done):
    needs, loading = instance["needs"], instance["outbound"]["duration"]
    ready, now = [0] * len(loading), 0
    for job, needed in zip(needs["outbound"], needs["inbound"], strict=True):
        ready[job] = max(ready[job], done[needed])
    for release, duration in sorted(zip(ready, loading, strict=True)):
        now = max(now, release) + duration
    return max(now, *done)


def optimum(instance):
    """Append the tasks in every order and at every dock that they may use, merging equal states."""
    if "operations" in instance:
        rows = instance["operations"]
        tasks = [(job, {dock: time}) for job, row in enumerate(rows) for dock, time in enumerate(row) if time]
        jobs, docks = len(rows), len(rows[0])
    else:
        work, speeds = instance["inbound"]["duration"], instance["speeds"]
        tasks = [(job, {dock: time / speed for dock, speed in enumerate(speeds)}) for job, time in enumerate(work)]
        jobs, docks = len(work), len(speeds)
    states = {(frozenset(range(len(tasks))), (0,) * jobs, (0,) * docks)}
    for _ in tasks:
        states = {
            (left - {task}, (*done[:job], end, *done[job + 1 :]), (*free[:dock], end, *free[dock + 1 :]))
            for left, done, free in states
            for task in left
            for job in [tasks[task][0]]
            for dock, time in tasks[task][1].items()
            for end in [max(done[job], free[dock]) + time]
        }
    return min(makespan(instance, done) for done in {done for _, done, _ in states})


def assert_exact(instance, best, method="exact"):
    outcome = answer(ID, instance, method)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best, rel=1e-9))


@given(st.booleans().flatmap(terminals))
def test_every_method_keeps_its_guarantee(instance):
    best, speeds = optimum(instance), instance.get("speeds")
    assert_exact(instance, best)
    assert_exact(instance, best, "auto")
    if solve(ID, instance, "special-case").status != "invalid":
        assert_exact(instance, best, "special-case")
    ratios = {"johnson-uniform": 2 + (len(speeds) - 1) * max(speeds) / sum(speeds)} if speeds else {"johnson-open": 3}
    for method, ratio in (ratios | ({"johnson-parallel": 2} if speeds and len(set(speeds)) == 1 else {})).items():
        outcome = answer(ID, instance, method)
        assert outcome.bound <= best * (1 + 1e-9)
        assert outcome.objective <= ratio * best * (1 + 1e-9)


def tight(seed, jobs, docks, speeds=None, outbound=4):
    """About as much loading as unloading, so that the bounds seldom settle it."""
    rng = np.random.default_rng(seed)
    work = rng.integers(1, 30, jobs if speeds else (jobs, docks))
    stage = {"inbound": work.tolist(), "speeds": speeds} if speeds else {"operations": work.tolist()}
    loading = rng.integers(1, 2 + 1.5 * work.sum() / sum(speeds or [docks]) / outbound, outbound).tolist()
    return instance_of(loading, [rng.choice(jobs, rng.integers(1, 3)).tolist() for _ in loading], **stage)


@pytest.mark.parametrize("shape", [(5, 2, [1, 1]), (5, 3, [2, 1, 2]), (6, 1, [2], 5), (4, 1, [1], 22), (3, 2), (2, 3)])
def test_exact_finds_the_optimum_where_it_has_to_search(shape):
    for seed in range(8):
        instance = tight(seed, *shape)
        assert_exact(instance, optimum(instance))


def johnson_schedule(instance):
    """The three heuristics as the paper words them, in exact arithmetic."""
    loading, pairs = instance["outbound"]["duration"], set(zip(*instance["needs"].values(), strict=True))
    rows = instance.get("operations") or [[time] for time in instance["inbound"]["duration"]]
    speeds = instance.get("speeds") or [1] * len(rows[0])

    def key(job):
        first = Fraction(sum(rows[job]), len(speeds) * max(speeds))
        second = sum(Fraction(loading[out], sum(o == out for o, _ in pairs)) for out, needed in pairs if needed == job)
        return (0, first) if first < second else (1, -second)

    listed, free, done, starts = sorted(range(len(rows)), key=key), [0] * len(speeds), [0] * len(rows), {}
    if "speeds" in instance:
        for job in listed:
            end, dock = min((free[dock] + Fraction(rows[job][0], speed), dock) for dock, speed in enumerate(speeds))
            starts[job, dock], free[dock] = free[dock], end
        return starts
    left = list(itertools.product(listed, range(len(speeds))))
    while left:
        job, dock = min(left, key=lambda task: max(done[task[0]], free[task[1]]))
        starts[job, dock] = max(done[job], free[dock])
        done[job] = free[dock] = starts[job, dock] + rows[job][dock]
        left.remove((job, dock))
    return starts


@pytest.mark.parametrize(("method", "speeds"), [("parallel", [2, 2, 2]), ("uniform", [1, 4, 2]), ("open", None)])
def test_the_heuristics_follow_the_papers_rules(method, speeds):
    for seed in range(5):
        instance = tight(seed, 12, 3, speeds, outbound=9)
        rows = answer(ID, instance, f"johnson-{method}").solution["unloading"]
        starts = dict(zip(zip(rows["inbound"], rows["machine"], strict=True), rows["start"], strict=True))
        assert starts == johnson_schedule(instance)


def test_the_heuristic_is_not_optimal_where_the_papers_ratio_would_be_one():
    instance = instance_of([1, 2, 4], [[0], [1], [2]], inbound=[2, 5, 4], speeds=[1, 1])
    assert (answer(ID, instance, "johnson-uniform").objective, answer(ID, instance).objective) == (11, 10)


@given(st.lists(st.lists(st.integers(0, 9), min_size=2, max_size=2), min_size=1, max_size=12))
def test_a_two_dock_open_shop_ends_with_its_heaviest_dock_or_job(rows):
    heaviest = max(*map(sum, rows), *map(sum, zip(*rows, strict=True)))
    assert_exact(instance_of([3], [range(len(rows))], operations=rows), heaviest + 3, "special-case")


@pytest.mark.parametrize(
    "instance",
    [
        instance_of([4, 1, 6], [[0, 1], [1, 2], [2]], inbound=[3, 5, 2], speeds=[2, 2, 2]),
        instance_of([4, 1, 6, 2], [[0, 1, 2], [1], [1, 2], []], inbound=[3, 5, 2, 1], speeds=[2]),
        instance_of([2, 3, 1], [[0, 1], [2], [3]], inbound=[3, 5, 4, 9, 1], speeds=[3]),
        instance_of([4], [range(5)], inbound=[3] * 5, speeds=[1, 2.5]),
    ],
)
def test_the_special_cases_are_recognized_and_solved(instance):
    assert_exact(instance, optimum(instance), "special-case")


def test_with_few_outbound_jobs_auto_bounds_many_docks_by_the_order_of_loading():
    instance = tight(3, 24, 2, [1, 1], outbound=14)
    instance["needs"] = {"outbound": np.arange(84) // 6, "inbound": np.random.default_rng(0).integers(24, size=84)}
    outcome = answer(ID, instance, effort=3)
    assert answer(ID, instance, "johnson-parallel").bound < outcome.bound <= outcome.objective


def test_the_search_improves_on_the_heuristic_and_replays():
    instance = sample(ID, 80)
    first = answer(ID, instance, effort=12, seed=1)
    assert first.bound <= first.objective < answer(ID, instance, "johnson-uniform").objective
    assert answer(ID, instance, effort=first.effort, seed=1).solution == first.solution


@pytest.mark.parametrize("stage", [{"inbound": [], "speeds": [1, 2]}, {"operations": []}, {"operations": [[0, 0]]}])
def test_without_unloading_the_loading_is_all(stage):
    for method in "auto", "johnson-open" if "operations" in stage else "johnson-uniform":
        assert_exact(instance_of([2, 3], [], **stage), 5, method)
        assert_exact(instance_of([], [], **stage), 0, method)


DOCKS = instance_of([2, 3], [[0, 1], [1, 2]], inbound=[4, 6, 2], speeds=[1, 2])
SHOP = instance_of([2], [[0]], operations=[[3, 4], [0, 5]])


@pytest.mark.parametrize(
    ("instance", "method", "fault"),
    [
        (DOCKS, "johnson-parallel", "use johnson-uniform"),
        (DOCKS, "johnson-open", "needs operations"),
        (SHOP, "johnson-parallel", "use johnson-open"),
        (SHOP, "johnson-uniform", "use johnson-open"),
        (DOCKS | {"speeds": [1]}, "special-case", "serves only"),
        (DOCKS | {"speeds": None}, "auto", "either inbound with speeds"),
        (DOCKS | {"speeds": []}, "auto", "no dock"),
        (DOCKS | {"speeds": [1, 0]}, "auto", "speeds"),
        (SHOP | {"speeds": [1]}, "auto", "not both"),
        (SHOP | {"operations": [[]]}, "auto", "no dock"),
        (SHOP | {"inbound_names": ["A"]}, "auto", "1 names for 2"),
        (sample(ID, 80), "exact", "use auto"),
    ],
)
def test_bad_input_and_methods_out_of_scope_are_invalid(instance, method, fault):
    outcome = solve(ID, instance, method)
    assert (outcome.status, fault in outcome.message) == ("invalid", True)


def test_the_unloading_carries_the_trucks_names():
    rows = answer(ID, SHOP | {"inbound_names": ["Ulm", "Graz"]}).solution["unloading"]
    assert sorted(zip(rows["inbound"], rows["name"], strict=True)) == [(0, "Ulm"), (0, "Ulm"), (1, "Graz")]


PLAN = {"unloading": {"inbound": [0, 1, 2], "machine": [0, 1, 1], "start": [0, 0, 3]}, "loading_start": [4, 6]}
SHOP_PLAN = {"unloading": {"inbound": [0, 0, 1], "machine": [0, 1, 1], "start": [0, 5, 0]}, "loading_start": [9]}


def test_a_bare_schedule_is_valued_by_its_last_job_of_either_kind():
    late = PLAN | {"unloading": PLAN["unloading"] | {"start": [0, 0, 30]}}
    assert check(ID, DOCKS, PLAN) == 9
    assert check(ID, DOCKS | {"needs": []}, late) == 31


@pytest.mark.parametrize(
    ("instance", "change", "fault"),
    [
        (DOCKS, {"start": [0, 0, 2.9]}, "overlap at a dock"),
        (DOCKS, {"start": [-1, 0, 3]}, "before time 0"),
        (DOCKS, {"machine": [0, 1, 2]}, "dock does not exist"),
        (DOCKS, {"inbound": [0, 1, 1]}, "each job once"),
        (DOCKS, {"finish": [4, 3, 5]}, "finish is wrong"),
        (DOCKS, {"loading_start": [4, 5]}, "loading station"),
        (DOCKS, {"loading_start": [3.5, 6]}, "before what it needs"),
        (DOCKS, {"loading_start": [4]}, "one entry"),
        (DOCKS, {"loading": {"outbound": [0, 1], "start": [4, 7], "finish": [6, 10]}}, "disagree"),
        (SHOP, {"start": [4, 5, 0]}, "two docks at once"),
        (SHOP, {"machine": [0, 1, 0]}, "each operation"),
        (SHOP, {"loading_start": [8]}, "before what it needs"),
    ],
)
def test_a_spoiled_answer_is_refused(instance, change, fault):
    def spoil(solution):
        (solution if next(iter(change)).startswith("loading") else solution["unloading"]).update(change)

    assert_refused(ID, instance, PLAN if instance is DOCKS else SHOP_PLAN, spoil, fault)
