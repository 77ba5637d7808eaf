import functools
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused
from tests.tasks.online.streams import assert_within_ratio, put, rows_of, tables

ID = "online.batch-machine"


@st.composite
def ovens(draw):
    jobs = draw(tables(6, release=st.integers(0, 9), duration=st.integers(0, 20)))
    growth = draw(st.sampled_from([None, 0.5, 0.75, 1, 1.5]))
    if growth:
        jobs["duration"] = list(
            itertools.accumulate(
                jobs["duration"], lambda last, free: (max if growth >= 1 else min)(last * growth, free)
            )
        )
    return {"jobs": jobs | {"release": list(itertools.accumulate(jobs["release"]))}, "growth": growth}


@functools.cache
def optimum(jobs):
    """Try every set of jobs as the last batch."""
    batches = (batch for size in range(len(jobs)) for batch in itertools.combinations(jobs, size + 1))
    ends = (max(optimum(jobs - {*batch}), *(r for r, _ in batch)) + max(d for _, d in batch) for batch in batches)
    return min(ends, default=0)


def simulated_starts(jobs, ratio):
    starts, now = [], 0
    while len(starts) < len(jobs):
        now = max(now, jobs[len(starts)][0])
        waiting = [job for job in jobs[len(starts) :] if job[0] <= now + 1e-9]
        release, duration = max(waiting, key=lambda job: job[1])
        ripe = ratio * release + (ratio - 1) * duration
        if ripe <= now:
            starts += [now] * len(waiting)
            now += duration
        else:
            now = min([ripe, *(release for release, _ in jobs if release > now + 1e-9)])
    return starts


@given(ovens())
def test_the_rule_is_as_stated_and_keeps_its_ratio_to_the_optimum(instance):
    jobs = rows_of(instance["jobs"])
    best, rule, exact = optimum(frozenset(jobs)), answer(ID, instance), answer(ID, instance, "exact")
    assert (exact.status, exact.objective, rule.bound) == ("optimal", pytest.approx(best), pytest.approx(best))
    assert_within_ratio(rule, best)
    starts = [rule.solution["batches"]["start"][batch] for batch in rule.solution["batch_of"]]
    assert starts == pytest.approx(simulated_starts(jobs, rule.solution["ratio"]))


@pytest.mark.parametrize("seed", range(20))
def test_the_monotone_queue_agrees_with_the_quadratic_recurrence(seed):
    rng = np.random.default_rng(seed)
    release, duration = rng.integers(0, 5 + 3 * seed, 60).cumsum(), np.sort(rng.integers(1, 25, 60) ** 2)[::-1]
    ends = [0]
    for last in range(60):
        ends.append(min(max(ends[cut], release[last]) + duration[cut] for cut in range(last + 1)))
    assert answer(ID, {"jobs": {"release": release, "duration": duration}}, "exact").objective == ends[-1]


@pytest.mark.parametrize(("growth", "ratio"), [(None, 1.618034), (1, 1.618034), (1.5, 1.5), (0.75, 1.5)])
def test_the_published_ratios_are_reached(growth, ratio):
    one = answer(ID, {"jobs": {"release": [0], "duration": [1]}, "growth": growth})
    two = answer(ID, {"jobs": {"release": [0, ratio - 1 + 1e-6], "duration": [1, growth or 1]}, "growth": growth})
    assert [one.solution["ratio"], one.objective, two.objective / two.bound] == pytest.approx([ratio] * 3, rel=1e-5)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("batch_of", [0]), "for each job"),
        (put("batch_of", [0, 2]), "does not exist"),
        (put("batch_of", [0, 0]), "released"),
        (put("batch_of", [1, 1]), "empty"),
        (put("batches", "end", 1, 17), "as long as"),
        (put("batches", {"start": [4, 5], "end": [12, 11]}), "before it ends"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = {"jobs": {"release": [0, 5], "duration": [8, 6]}, "growth": 0.75}
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
