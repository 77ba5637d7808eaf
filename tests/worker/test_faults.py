"""No run is lost or counted twice, whatever dies."""

import os
import signal
import subprocess
import sys
import time

import pytest

from spanloom import Job, SpanloomWarning
from tests.stack import ROOT, environment, start_worker, until
from tests.unruly import job, starts

pytestmark = pytest.mark.filterwarnings("ignore::spanloom.SpanloomWarning")


def essence(results):
    return [(result.run, result.seed, result.objective, result.solution) for result in results]


def in_group(pid, worker):
    try:
        return os.getpgid(pid) == worker.pid
    except ProcessLookupError:
        return False


def test_a_batch_outlives_dead_processes_a_dead_worker_a_dead_server_and_a_poison_run(
    server, own_client, client, closing, tmp_path
):
    gate, log = tmp_path / "gate", tmp_path / "log"
    plans = Job("construction.connection-time", "random:30", repeat=20, effort=3)
    jobs = [job("wait", gate=gate, log=log), job(seconds=0.02, repeat=700), plans]
    steady = closing(start_worker(server.url, slots=3))
    batch = own_client.submit_jobs([*jobs[:2], job("crash", name="poison"), jobs[2]])
    until(lambda: starts(log))
    patient = int(log.read_text())

    def busy_pid_of(worker):
        return until(lambda: [pid for pid in server.busy_pids() if pid != patient and in_group(pid, worker)])[0]

    doomed = closing(start_worker(server.url, slots=1))
    os.kill(busy_pid_of(steady), signal.SIGKILL)
    busy_pid_of(doomed)
    doomed.kill()
    os.kill(busy_pid_of(steady), signal.SIGKILL)
    server.kill()
    server.start()
    until(lambda: batch.status().finished == batch.status().runs - 1, 300)
    server.kill()  # now with one run going and slots free
    server.start()
    server.redis.client_kill_filter(_type="normal")
    assert own_client.submit_jobs([job(value=1)]).wait(120).answered == 1
    gate.touch()
    status = batch.wait(120)

    results = list(batch.results())
    poison = results.pop(701)
    assert (poison.status, poison.provenance["attempt"]) == ("failed", 3)
    assert "SIGSEGV" in poison.message
    assert starts(log) == 1, "the healthy long run was started twice"
    assert status.finished == status.runs == len({result.run for result in results}) + 1 == 722
    assert [row.answered for row in batch.summary()] == [1, 700, 0, 20]
    assert max(result.provenance["attempt"] for result in results) > 1
    undisturbed = client.submit_jobs(jobs)
    undisturbed.wait(300)
    assert essence(results) == essence(undisturbed.results())
    assert steady.process.poll() is None


def test_a_message_lost_in_the_broker_is_made_up_for(server, own_client, closing):
    worker = closing(start_worker(server.url, slots=1))
    until(lambda: server.redis.hlen("spanloom:workers"))
    (lane,) = server.redis.hkeys("spanloom:slots")
    os.kill(worker.pid, signal.SIGSTOP)
    server.redis.client_kill_filter(_type="normal")
    batch = own_client.submit_jobs([job(value=1)])
    assert server.redis.delete(b"spanloom:celery:" + lane)
    os.kill(worker.pid, signal.SIGCONT)
    assert batch.wait(120).answered == 1
    assert batch.results()[0].provenance["attempt"] == 1


def test_sigterm_lets_the_running_run_finish_and_takes_no_other(server, own_client, closing, tmp_path):
    worker = closing(start_worker(server.url, slots=1))
    gate, log = tmp_path / "gate", tmp_path / "log"
    batch = own_client.submit_jobs([job("wait", gate=gate, log=log, repeat=3)])
    until(lambda: starts(log))
    worker.process.terminate()
    until(lambda: "Warm shutdown" in worker.output)
    gate.touch()
    assert worker.process.wait(60) == 0
    assert (batch.status().finished, batch.status().running) == (1, 0)
    closing(start_worker(server.url, slots=1))
    assert batch.wait(120).answered == starts(log) == 3


def test_a_producer_killed_while_submitting_leaves_a_batch_that_can_be_finished(server, own_client, closing):
    script = """
import os, spanloom
def jobs():
    for count in range(1500):
        yield spanloom.Job("trees.count-by-leaves", {"node_count": 3, "leaf_count": count})
    os.kill(os.getpid(), 9)
spanloom.Client().submit_jobs(jobs())
"""
    subprocess.run([sys.executable, "-c", script], env=environment(SPANLOOM_REDIS_URL=server.url), cwd=ROOT)
    closing(start_worker(server.url))
    (batch,) = own_client.batches()
    with pytest.warns(SpanloomWarning, match="incomplete"):
        status = batch.wait(120)
    assert (status.state, status.runs, status.answered) == ("incomplete", 1000, 1000)
    batch.delete()
    assert not server.redis.keys("spanloom:batch*")


def test_an_outage_does_not_use_up_the_time_of_a_run_that_needs_the_store(server, own_client, closing, tmp_path):
    worker, log = closing(start_worker(server.url, slots=1)), tmp_path / "log"
    batch = own_client.submit_jobs([job("bound", log=log, seconds=1, time_limit=4)])
    until(lambda: starts(log) == 2)
    server.kill()
    until(lambda: "lost the server" in worker.output)
    time.sleep(4)
    server.start()
    assert batch.wait(120).statuses == {"feasible": 1}
