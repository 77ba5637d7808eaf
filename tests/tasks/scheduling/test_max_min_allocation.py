import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import Sense
from spanloom_tasks.scheduling._best import Best
from spanloom_tasks.scheduling.max_min_allocation import covering
from spanloom_tasks.scheduling.max_min_allocation.branching import by_branching
from spanloom_tasks.scheduling.max_min_allocation.pool import Pool
from spanloom_tasks.scheduling.max_min_allocation.rounding import Rounding
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.scheduling.jobs import EPSILONS, changing, numbers, tops, untimed

ID = "scheduling.max-min-allocation"
SCHEMES = "ptas", "ptas-enumerate", "fptas", "ptas-levels"


@st.composite
def instances(draw):
    count, machines = draw(st.integers(3, 7)), draw(st.sampled_from([3, 2, 1]))
    duration = [time // draw(st.sampled_from([1, 1, 1, 20])) for time in draw(numbers(count, draw(tops)))]
    jobs = {"duration": duration, "level": draw(numbers(count, 4, 1))}
    return {"jobs": jobs, "machines": {"level": [1, *draw(numbers(machines - 1, 3))]}}


def optimum(instance):
    jobs, levels = instance["jobs"], instance["machines"]["level"]
    choices = [[number for number, level in enumerate(levels) if level <= allowed] for allowed in jobs["level"]]
    return max(
        min(sum(itertools.compress(jobs["duration"], map(number.__eq__, choice))) for number in range(len(levels)))
        for choice in itertools.product(*choices)
    )


@settings(max_examples=40)
@given(instances())
def test_each_method_keeps_its_guarantee(instance):
    best = optimum(instance)
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", best)
    outcome = answer(ID, instance, "greedy")
    assert best / 2 <= outcome.objective <= best <= outcome.bound
    for method, epsilon in itertools.product(SCHEMES, (1e-9, *EPSILONS)):
        assert (1 - epsilon) * best <= answer(ID, instance, method, options={"epsilon": epsilon}).objective <= best


@settings(max_examples=40)
@given(instances())
def test_each_exact_step_reaches_the_optimum_unaided_and_no_more(instance):
    best, levels = optimum(instance), np.array(instance["machines"]["level"])
    home = (levels > np.array(instance["jobs"]["level"])[:, None]).sum(axis=1)
    pool = Pool(np.array(instance["jobs"]["duration"]), home, len(levels))
    choices = [covering.by_loads(pool, untimed())]
    for cover in covering.by_counts, by_branching, covering.by_bundles:
        if best < pool.bound():
            assert cover(pool, best + 1, untimed()) is None
        if best:
            choices.append(cover(pool, best, untimed()))
    for choice in choices:
        assert ((choice < 0) | (choice >= home)).all()
        assert pool.least_load(choice) == best
    by_model = Best(Sense.MAXIMIZE, pool.least_load, np.full(len(home), -1), pool.bound())
    covering.solve_model(pool, by_model, untimed(), brief=False)
    assert best * (1 - 1e-4) <= by_model.value <= best <= by_model.bound <= best * (1 + 1e-4)


@pytest.mark.parametrize("epsilon", [0.2, 0.5, 0.9])
def test_blocks_of_many_short_jobs_keep_the_ratio_before_the_unused_are_handed_out(epsilon):
    rng = np.random.default_rng(0)
    pool = Pool(np.append(rng.integers(10**9, size=3), rng.integers(10**7, size=900)), rng.integers(3, size=903), 3)
    rounding = Rounding(pool, epsilon)
    best = rounding.rounded.listed(untimed())
    best.bisect(lambda target: by_branching(rounding.rounded, target, untimed()))
    choice = rounding.restored(best.choice)
    assert ((choice < 0) | (choice >= pool.home)).all()
    assert pool.least_load(choice) >= (1 - epsilon) * pool.bound()


def test_the_search_closes_the_gap_that_greedy_leaves():
    instance = sample(ID, 200)
    assert (answer(ID, instance, "greedy").status, answer(ID, instance).status) == ("feasible", "optimal")


def test_a_scheme_with_too_many_states_names_the_way_out():
    instance = {"jobs": {"duration": [10**9 + 3**k for k in range(19)] * 4 + [10**9], "level": [0] * 77}}
    outcome = solve(ID, instance | {"machines": {"level": [0] * 8}}, "ptas", options={"epsilon": 1e-9}, effort=0)
    assert (outcome.status, outcome.message.endswith("use auto")) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (changing("machine", [0]), "each job"),
        (changing("machine", [1, 1]), "above its level"),
        (changing("machine", [0, 2]), "no row of machines"),
        (changing("machine", [0, 0]), "on its machine"),
        (changing("schedule", "machine", [0, 0]), "overlap"),
    ],
)
def test_the_checker_refuses_a_spoiled_allocation(spoil, fault):
    instance = {"jobs": {"duration": [2, 3], "level": [1, 2]}, "machines": {"level": [1, 2]}}
    solution = {"machine": [0, 1], "schedule": {"job": [0, 1], "machine": [0, 1], "start": [0, 0]}}
    assert_refused(ID, instance, solution, spoil, fault)
