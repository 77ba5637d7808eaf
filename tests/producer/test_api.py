import numpy as np
import pytest

import spanloom
from spanloom import SpanloomError

PROBLEM = "construction.connection-time"


def test_a_plan_is_read_solved_and_checked_in_process():
    network = spanloom.read(PROBLEM, "topohub:sndlib/polska")
    plan = spanloom.solve(PROBLEM, network, seed=np.int64(1), effort=3)
    assert plan.bound <= plan.objective == spanloom.check(PROBLEM, network, plan.solution)
    assert type(plan.solution["schedule"]["finish"][0]) is float


def test_a_wrong_call_raises_and_a_bad_instance_is_invalid():
    for call in {"method": "serch"}, {"options": {"speed": 1}}, {"seed": -1}, {"memory_limit": "lots"}:
        with pytest.raises(SpanloomError):
            spanloom.solve(PROBLEM, "random:5", **call)
    assert spanloom.solve(PROBLEM, {"edges": 3}).status == "invalid"


def test_a_batch_gives_results_a_summary_and_its_best(client):
    batch = client.submit(PROBLEM, ["random:30:1", "random:30:2"], repeat=3, seed=7, effort=2)
    assert batch.wait(300).answered == len(batch.results()) == 6
    first, second = batch.summary()
    assert batch.best("random:30:2").objective == second.best == min(run.objective for run in batch.results()[3:])
    assert client.batch(batch.id).results()[-1] == batch.results()[5]
    assert client.replay(first.best_run).identical
    with pytest.raises(SpanloomError, match="several instances"):
        batch.best()


def test_instances_are_told_apart_by_content_and_not_by_name(client):
    def batch_of(*jobs):
        batch = client.submit_jobs(spanloom.Job(PROBLEM, source, name=name, method=how) for source, name, how in jobs)
        batch.wait(300)
        return batch

    renamed = batch_of(("random:6:1", "a", "greedy"), ("random:6:1", "b", "exact"))
    assert renamed.best().objective == renamed.summary()[1].best
    with pytest.raises(SpanloomError, match="several instances of one name"):
        batch_of(("random:6:1", "a", "greedy"), ("random:6:2", "a", "greedy")).best("a")


def test_an_interrupted_submission_says_how_to_go_on(own_client):
    def jobs():
        yield spanloom.Job(PROBLEM, "random:5")
        raise KeyboardInterrupt

    with pytest.warns(spanloom.SpanloomWarning, match="submit it again"), pytest.raises(KeyboardInterrupt):
        own_client.submit_jobs(jobs())


def test_a_repetitions_seed_depends_on_the_batch_seed_and_its_number_alone(client):
    def seeds(source, **how):
        batch = client.submit(PROBLEM, [source], effort=1, **how)
        batch.wait(300)
        return [result.seed for result in batch.results()]

    assert seeds("random:5", repeat=3, seed=7) == seeds("random:6", repeat=5, seed=7)[:3] != seeds("random:5", repeat=3)
    assert seeds("random:5", repeat=3, seed=7, method="greedy") == seeds("random:5", seed=7) == [7]


def test_a_closed_client_says_so(service):
    with spanloom.Client(service.url) as client:
        batch = client.submit("trees.count-by-leaves", ["random:3"])
    with pytest.raises(SpanloomError, match="closed"):
        batch.status()
