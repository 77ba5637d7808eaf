import sys

import pytest

import spanloom
from spanloom import SpanloomError, SpanloomWarning
from tests.stack import Server, start_worker
from tests.unruly import job, starts

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="memory limits need Linux")


def finished(client, *jobs):
    batch = client.submit_jobs(jobs)
    batch.wait(120)
    return list(batch.results())


def test_a_run_that_ignores_its_time_limit_is_killed_and_not_tried_again(client, tmp_path):
    (result,) = finished(client, job("hang", time_limit=0.1, log=tmp_path / "log"))
    assert (result.status, starts(tmp_path / "log")) == ("timeout", 1)


@linux_only
def test_a_run_past_its_memory_limit_ends_as_memory_and_its_process_goes_on(client):
    hog, other = finished(client, job("hog", memory_limit="200MB"), job(memory_limit="200MB"))
    assert (hog.status, hog.provenance["attempt"], other.status) == ("memory", 1, "feasible")


@linux_only
def test_the_memory_limit_holds_in_process_and_is_lifted_afterwards():
    assert spanloom.solve("tests.unruly", {"deed": "hog"}, memory_limit=200).status == "memory"
    assert spanloom.solve("tests.unruly", {"deed": "hog"}).status == "feasible"


def test_an_exception_fails_one_run_alone(client):
    results = finished(client, job(repeat=30), job("raise"), job(repeat=30, seed=1))
    assert [result.status for result in results] == ["feasible"] * 30 + ["failed"] + ["feasible"] * 30
    assert "ZeroDivisionError" in results[30].message


def test_too_many_runs_or_too_large_an_instance_is_refused_and_leaves_no_batch(own_client, monkeypatch):
    monkeypatch.setenv("SPANLOOM_MAX_RUNS", "100")
    monkeypatch.setenv("SPANLOOM_MAX_INSTANCE_SIZE", "1kB")
    with pytest.raises(SpanloomError, match="SPANLOOM_MAX_RUNS"):
        own_client.submit("construction.connection-time", ["random:5"], repeat=10**12)
    with pytest.raises(SpanloomError, match="SPANLOOM_MAX_RUNS"):
        own_client.submit_jobs(job(value=value) for value in range(101))
    with pytest.raises(SpanloomError, match="SPANLOOM_MAX_INSTANCE_SIZE"):
        own_client.submit("construction.connection-time", ["random:5", "random:500"])
    assert not list(own_client.batches())


def test_a_full_server_refuses_clearly_keeps_its_results_and_can_be_freed(server, own_client, closing):
    waiting = own_client.submit_jobs([job(repeat=5)])
    ballast = own_client.submit_jobs([job(repeat=2000, value=1)])
    ballast.cancel()
    server.redis.config_set("maxmemory", 1)
    worker = closing(start_worker(server.url))
    with pytest.raises(SpanloomError, match="is full"):
        own_client.submit_jobs([job(value=2)])
    with pytest.raises(SpanloomError, match="is full"):
        waiting.wait(120)
    ballast.delete()
    server.redis.config_set("maxmemory", 0)
    assert waiting.wait(120).answered == 5
    server.redis.config_set("maxmemory", 1)
    assert len([result.solution for result in waiting.results()]) == waiting.summary()[0].answered == 5
    assert worker.process.poll() is None


def test_a_server_that_evicts_keys_is_warned_about(closing):
    server = closing(Server("--maxmemory-policy", "allkeys-lru"))
    with pytest.warns(SpanloomWarning, match="evict"):
        spanloom.Client(server.url).close()
