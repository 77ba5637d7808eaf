import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.trees.strategies import setting

ID = "graphs.critical-bipartite"
METHODS = ["augmenting", "extendability"]


def shop(choices, machines):
    """Jobs are "j0", "j1", ... and machines are numbers."""
    jobs = [f"j{job}" for job in range(len(choices))]
    return {
        "nodes": {"id": [*jobs, *range(machines)], "side": ["job"] * len(jobs) + ["machine"] * machines},
        "edges": [{"u": job, "v": machine} for job, own in zip(jobs, choices, strict=True) for machine in own],
    }


def least_surplus(choices):
    groups = (group for size in range(len(choices)) for group in itertools.combinations(choices, size + 1))
    return min(len(set().union(*group)) - len(group) for group in groups)


@given(st.integers(1, 6), st.integers(0, 4), st.sampled_from([0.4, 0.6, 0.8]), st.randoms(use_true_random=True))
def test_the_tolerance_is_the_least_surplus_of_any_set_of_jobs(jobs, spares, density, rng):
    choices = [[machine for machine in range(jobs + spares) if rng.random() < density] for _ in range(jobs)]
    least = least_surplus(choices)
    for method in METHODS:
        outcome = solve(ID, shop(choices, jobs + spares), method)
        assert (outcome.status, outcome.objective) == (("optimal", least) if least >= 0 else ("infeasible", None))


@pytest.mark.parametrize("method", METHODS)
def test_a_crowded_group_is_found_among_jobs_that_each_have_many_machines(method):
    choices = [range(job, job + 6) for job in range(12)] + [range(3, 9)] * 2
    outcome = answer(ID, shop(choices, 20), method)
    assert (outcome.objective, outcome.solution["critical"]) == (3, False)


def test_a_long_band_is_critical():
    outcome = answer(ID, shop([range(job, job + 4) for job in range(300)], 303))
    assert (outcome.objective, outcome.solution["critical"]) == (3, True)


def test_the_methods_agree_on_a_larger_shop():
    assert len({answer(ID, sample(ID, 40), method).objective for method in METHODS}) == 1


def test_extendability_refuses_too_many_dummy_edges():
    outcome = solve(ID, shop([[0]], 2000), "extendability")
    assert (outcome.status, "use augmenting" in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("assignment", {"job": ["j0"], "machine": [0]}), "assigned once"),
        (setting("assignment", {"job": ["j0", "j1", "j2"], "machine": [0, 0, 3]}), "two jobs"),
        (setting("assignment", {"job": ["j0", "j1", "j2"], "machine": [0, 4, 3]}), "cannot do it"),
        (setting("failure_set", [0, 0]), "distinct machines"),
        (setting("failure_set", [0, "j0"]), "distinct machines"),
        (setting("failure_set", [3, 4]), "still be matched"),
        (setting("failure_set", [0, 1, 2]), "smaller failure"),
        (setting("critical", True), "critical is wrong"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = shop([[0, 1, 2], [0, 1, 2], [2, 3, 4]], 5)
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
