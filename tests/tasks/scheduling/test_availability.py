import itertools
import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.scheduling.availability import packing
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.scheduling.jobs import EPSILONS, changing, numbers, tops, untimed

ID = "scheduling.availability"


@st.composite
def instances(draw, one_always_up=False):
    count, machines, top = (
        draw(st.integers(2, 6)),
        draw(st.sampled_from([3, 2] + [1] * (not one_always_up))),
        draw(tops),
    )
    stopped = list(range(1, machines)) if one_always_up else draw(numbers(draw(st.integers(1, 5)), machines - 1))
    starts, lengths = draw(numbers(len(stopped), 2 * top)), draw(numbers(len(stopped), top))
    ends = [None if draw(st.integers(0, 3)) == 3 else start + time for start, time in zip(starts, lengths, strict=True)]
    downtimes = {"machine": stopped, "start": starts, "end": ends}
    return {"jobs": {"duration": draw(numbers(count, top))}, "machine_count": machines, "downtimes": downtimes}


def down_before(instance, machine, time):
    rows = zip(*instance["downtimes"].values(), strict=True)
    stops = [(start, math.inf if end is None else end) for number, start, end in rows if number == machine]
    moments = sorted({min(moment, time) for stop in stops for moment in stop})
    return sum(b - a for a, b in itertools.pairwise(moments) if any(start <= a < end for start, end in stops))


def all_loads(duration, machines):
    for choice in itertools.product(range(machines), repeat=len(duration)):
        yield [sum(itertools.compress(duration, map(number.__eq__, choice))) for number in range(machines)]


def finisher(instance):
    @cache
    def finish(machine, load):
        """The work ends in an up stretch that begins at 0 or at the end of some downtime."""
        resumptions = [0, *filter(None, instance["downtimes"]["end"])]
        times = (load + down_before(instance, machine, moment) for moment in resumptions)
        return min((time for time in times if time - down_before(instance, machine, time) >= load), default=math.inf)

    return finish


def optimum(instance):
    finish, loads = finisher(instance), all_loads(instance["jobs"]["duration"], instance["machine_count"])
    return min(max(itertools.starmap(finish, enumerate(load))) for load in loads)


@given(instances())
def test_exact_finds_the_optimum_and_merge_prune_keeps_its_ratio(instance):
    least, machines = optimum(instance), instance["machine_count"]
    for method in "auto", "exact":
        outcome = solve(ID, instance, method)
        assert (outcome.status, outcome.objective) == (("optimal", least) if least < math.inf else ("infeasible", None))
    second = sorted([0, *(down_before(instance, number, math.inf) for number in range(machines))])[-2]
    for epsilon in EPSILONS if least < math.inf and second < math.inf else ():
        outcome = answer(ID, instance, "merge-prune", options={"epsilon": epsilon})
        ratio = 1 + epsilon + machines * second / max(1, sum(instance["jobs"]["duration"]))
        assert outcome.bound <= least <= outcome.objective <= ratio * least


@settings(max_examples=20)
@given(instances(one_always_up=True))
def test_with_a_machine_always_up_the_ratios_hold(instance):
    least = optimum(instance)
    assert least <= answer(ID, instance, "longest-first").objective <= instance["machine_count"] * least
    for epsilon in EPSILONS:
        outcome = answer(ID, instance, "subset-sum", options={"epsilon": epsilon})
        assert outcome.bound <= least <= outcome.objective <= (1 + epsilon) * least


@given(instances())
def test_longest_first_puts_each_job_where_it_ends_first(instance):
    finish, loads = finisher(instance), [0] * instance["machine_count"]
    for duration in sorted(instance["jobs"]["duration"], reverse=True):
        loads[min((finish(number, load + duration), number) for number, load in enumerate(loads))[1]] += duration
    makespan = max(itertools.starmap(finish, enumerate(loads)))
    assert solve(ID, instance, "longest-first").objective == (makespan if makespan < math.inf else None)


@pytest.mark.parametrize(
    ("duration", "stopped", "start", "found", "least"), [([11, 6, 6], 1, 11, 17, 12), ([11, 10, 10, 10], 0, 20, 30, 21)]
)
def test_longest_first_exceeds_the_cited_ratio_of_five_quarters(duration, stopped, start, found, least):
    downtimes = {"machine": [stopped], "start": [start], "end": [100]}
    instance = {"jobs": {"duration": duration}, "machine_count": 2, "downtimes": downtimes}
    assert (answer(ID, instance, "longest-first").objective, optimum(instance)) == (found, least)


@settings(max_examples=30)
@given(
    tops.flatmap(lambda top: numbers(6, top, 1)), numbers(6, 2), st.sampled_from([(0, 0, 0), (-1, 1, 0), (2, 0, -1)])
)
def test_each_packer_tells_a_perfect_fit_from_a_miss_by_one(duration, planted, nudge):
    duration = np.array(duration)
    rooms = np.maximum(np.bincount(planted, duration, 3).astype(int) + nudge, 0)
    two = np.array([rooms[0], rooms[1] + rooms[2]])
    for space, machine in [
        (rooms, packing.by_sets(duration, rooms, untimed())),
        (rooms, packing.by_model(duration, rooms, untimed(), brief=False)),
        (two, packing.in_two(duration, two, untimed())),
    ]:
        assert (machine is not None) == any((load <= space).all() for load in all_loads(duration, len(space)))
        assert machine is None or (np.bincount(machine, duration, len(space)) <= space).all()


@pytest.mark.parametrize("epsilon", [0.1, 0.5, 0.9])
def test_merge_prune_keeps_its_ratio_where_it_prunes_most_vectors(epsilon):
    jobs = {"duration": np.random.default_rng(0).integers(10**9, size=20)}
    instance = {"jobs": jobs, "machine_count": 2, "downtimes": [{"machine": 0, "start": 3 * 10**9, "end": None}]}
    best, merged = answer(ID, instance), answer(ID, instance, "merge-prune", options={"epsilon": epsilon})
    assert best.status == "optimal"
    assert best.objective <= merged.objective <= (1 + epsilon) * best.objective


def test_exchanges_close_the_gap_that_longest_first_leaves():
    instance = sample(ID, 60)
    assert (answer(ID, instance, "longest-first").status, answer(ID, instance).status) == ("feasible", "optimal")


def test_a_heuristic_that_finds_no_fit_does_not_call_it_infeasible():
    downtimes = {"machine": [0, 1], "start": [6, 6], "end": [None, None]}
    instance = {"jobs": {"duration": [3, 3, 2, 2, 2]}, "machine_count": 2, "downtimes": downtimes}
    statuses = [solve(ID, instance, method).status for method in ("longest-first", "subset-sum", "auto")]
    assert statuses == ["failed", "invalid", "optimal"]


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (changing("machine", [0]), "each job"),
        (changing("machine", [0, 2]), "does not exist"),
        (changing("machine", [1, 1]), "stops for good"),
        (changing("finish", [3, 2]), "finish is wrong"),
        (changing("schedule", "machine", [0, 0, 0]), "another machine"),
        (changing("schedule", "finish", [1, 6, 2]), "empty or late"),
        (changing("schedule", "finish", [1, 4, 2]), "do not add up"),
        (lambda solution: solution["schedule"].update(start=[0, 2, 0], finish=[1, 4, 2]), "machine is down"),
    ],
)
def test_the_checker_refuses_a_spoiled_plan(spoil, fault):
    downtimes = {"machine": [0, 1], "start": [1, 2], "end": [3, None]}
    instance = {"jobs": {"duration": [3, 2]}, "machine_count": 2, "downtimes": downtimes}
    schedule = {"job": [0, 0, 1], "machine": [0, 0, 1], "start": [0, 3, 0], "finish": [1, 5, 2]}
    assert_refused(ID, instance, {"machine": [0, 1], "finish": [5, 2], "schedule": schedule}, spoil, fault)


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_perfect_fit_of_many_short_jobs_is_found(seed):
    duration = np.random.default_rng(seed).integers(10, 100, 30)
    rooms = duration.reshape(6, 5).sum(axis=1)
    assert np.array_equal(np.bincount(packing.pack_all(duration, rooms, untimed(), brief=False), duration), rooms)


def test_subset_sum_turns_to_the_integer_program_where_best_fit_misses_its_ratio():
    instance = {"jobs": {"duration": [3 * 10**8] * 2 + [2 * 10**8 + 1] * 3}, "machine_count": 2}
    assert answer(ID, instance, "subset-sum", options={"epsilon": 0.01}).objective == 6 * 10**8 + 3
