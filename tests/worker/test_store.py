"""Totals, reuse and control of batches."""

import statistics

import pytest

from spanloom import SpanloomError
from tests.stack import start_worker, until
from tests.unruly import job, starts


def run(client, *jobs, **how):
    batch = client.submit_jobs(jobs, **how)
    batch.wait(120)
    return batch


def test_the_summary_agrees_with_the_results(client):
    batch = run(client, job(repeat=50, seed=11), job(repeat=7, seed=12, seconds=0.001))
    results = list(batch.results())
    for row, members in zip(batch.summary(), (results[:50], results[50:]), strict=True):
        values = [result.objective for result in members]
        assert (row.runs, row.best, row.worst, row.hits) == (
            len(values),
            max(values),
            min(values),
            values.count(max(values)),
        )
        assert (row.mean, row.median, row.spread) == pytest.approx(
            (statistics.mean(values), statistics.median(values), statistics.stdev(values))
        )
        assert row.best_seed == min(result.seed for result in members if result.objective == row.best)
        assert row.seconds == pytest.approx(statistics.mean(result.seconds for result in members), abs=1e-5)


def test_submitting_again_computes_only_what_is_missing(client, tmp_path):
    log = tmp_path / "log"
    first = run(client, job(log=log, repeat=5))
    second = run(client, job(log=log, repeat=8))
    assert (starts(log), second.status().reused) == (8, 5)
    assert second.results()[:5] == list(first.results())
    run(client, job(log=log, repeat=8), fresh=True)
    assert starts(log) == 16


def test_equal_jobs_are_computed_once_and_each_gets_its_line(client, tmp_path):
    log = tmp_path / "log"
    batch = run(client, job(log=log, name="a"), job(log=log, name="b"))
    assert ([result.name for result in batch.results()], starts(log), batch.status().runs) == (["a", "b"], 1, 1)


def test_two_batches_at_once_share_a_run_in_progress(client, service, tmp_path):
    gate, log = tmp_path / "gate", tmp_path / "log"
    first = client.submit_jobs([job("wait", gate=gate, log=log)])
    until(lambda: starts(log))
    second = client.submit_jobs([job("wait", gate=gate, log=log)])
    until(lambda: service.redis.keys("spanloom:pack:*:waiters"))
    gate.touch()
    assert (first.wait(120).answered, second.wait(120).answered, starts(log)) == (1, 1, 1)


def test_a_batch_of_seeds_pays_for_its_bound_once(client, tmp_path):
    log = tmp_path / "log"
    run(client, job("bound", log=log))
    batch = run(client, job("bound", log=log, repeat=6))
    assert log.read_text().count("bound") == 1
    assert {result.bound for result in batch.results()} == {batch.summary()[0].bound} == {100}


def test_keep_best_stores_one_solution_a_row_and_a_later_batch_still_gets_all(client, tmp_path):
    log = tmp_path / "log"
    batch = run(client, job(log=log, repeat=20), keep="best")
    assert [result.run for result in batch.results() if result.solution] == [batch.best().run]
    assert batch.best().solution == {"value": batch.summary()[0].best}
    assert run(client, job(log=log, repeat=20), keep="best").best() == batch.best()
    assert starts(log) == 20
    assert all(client.replay(result.run).identical for result in batch.results()[:3])
    assert all(result.solution for result in run(client, job(log=log, repeat=20)).results())


@pytest.mark.parametrize("deed", ["wait", "ignore"])
def test_cancel_stops_running_work_and_retry_does_only_the_rest(client, tmp_path, deed):
    gate, log, done = tmp_path / "gate", tmp_path / "log", tmp_path / "done"
    batch = client.submit_jobs([job(log=done), job(deed, gate=gate, log=log, repeat=3)])
    until(lambda: starts(log) == 2 and batch.status().finished)
    batch.cancel()
    assert batch.wait(1).statuses == {"feasible": 1, "cancelled": 3}
    assert [result.status for result in batch.results()] == ["feasible"] + ["cancelled"] * 3
    run(client, job(log=tmp_path / "other"))  # both slots were taken, so this shows that the work has stopped
    gate.touch()
    assert batch.retry() == 3
    assert (batch.wait(120).answered, starts(done)) == (4, 1)


def test_retry_and_a_new_batch_both_compute_a_failed_run_again(client, tmp_path):
    gate, log = tmp_path / "gate", tmp_path / "log"
    first, second = (run(client, job("raise", gate=gate, log=log)) for _ in range(2))
    gate.touch()
    assert (starts(log), first.retry()) == (2, 1)
    assert (first.wait(120).statuses, second.status().statuses) == ({"feasible": 1}, {"failed": 1})


def test_a_small_batch_is_not_stuck_behind_a_huge_one(client):
    huge = client.submit_jobs([job(seconds=0.2, repeat=5000)])
    until(lambda: huge.status().running)
    run(client, job(value=123456, repeat=3))
    assert huge.status().finished < 100
    huge.delete()


def test_the_short_runs_of_a_pack_do_not_wait_for_a_long_one(client, tmp_path):
    gate = tmp_path / "gate"
    batch = client.submit_jobs([job(repeat=200, value=7), job("wait", gate=gate), job(repeat=200, value=8)])
    until(lambda: batch.status().finished == 400)
    assert len(batch.results()) == 400
    gate.touch()
    assert batch.wait(120).answered == 401


def test_progress_shows_the_best_value_of_a_run_in_progress(client, tmp_path):
    batch = client.submit_jobs([job("wait", gate=tmp_path / "gate")])
    assert until(lambda: batch.status().best) == 42
    batch.delete()


def test_delete_frees_what_no_other_batch_uses(server, own_client, closing, tmp_path):
    closing(start_worker(server.url))
    shared = job("bound", log=tmp_path / "log", repeat=10)
    first = run(own_client, shared, job(value=0.5), job("raise"))
    second = run(own_client, shared, keep="best")
    before = second.best()
    first.delete()
    assert (second.best(), second.best().solution) == (before, before.solution)
    assert second.instance(before.run) == shared.instance
    assert server.redis.hlen("spanloom:blobs") == 2
    with pytest.raises(SpanloomError, match="no batch"):
        first.status()
    second.delete()
    left = {key.decode().split(":")[1] for key in server.redis.scan_iter()}
    assert left <= {"format", "clock", "unfinished", "workers", "slots", "leases", "celery"}


def test_the_backlog_gauge_follows_the_unfinished_runs(server, own_client):
    small = own_client.submit_jobs([job(repeat=30)])
    large = own_client.submit_jobs([job(repeat=2000, seed=1)])
    assert server.redis.llen("spanloom:backlog") == 1000
    large.cancel()
    assert server.redis.llen("spanloom:backlog") == 30
    small.delete()
    assert server.redis.llen("spanloom:backlog") == 0


def test_a_pack_that_waits_in_the_queue_keeps_its_lease(server, own_client, closing, tmp_path):
    closing(start_worker(server.url, slots=1))
    batch = own_client.submit_jobs([job("wait", gate=tmp_path / "gate", repeat=2)])
    until(lambda: batch.status().running)
    ((pack, lease),) = until(lambda: server.redis.zrange("spanloom:queued", 0, -1, withscores=True))
    assert until(lambda: server.redis.zscore("spanloom:queued", pack) > lease)
