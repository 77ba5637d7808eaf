"""With no URL, commands bring their own server and workers, and leave nothing running."""

import os
import re
import shutil
import signal

import pytest
import redis

import spanloom
from spanloom.embedded.program import bundled_program, server_program
from spanloom.embedded.server import EmbeddedServer
from tests.stack import Cli, descendants, free_port, is_running, until

PROBLEM = "construction.connection-time"
LONG = "run", PROBLEM, "random:200", "--method", "search", "--time-limit", 300, "--repeat", 3, "--workers", 2


def running_batch(cli):
    return until(lambda: [batch["batch"] for batch in cli.json("batches") if batch["running"]])[0]


def test_a_batch_gives_the_same_solutions_with_one_and_two_workers_and_solve_gives_any_one(embedded):
    (embedded.folder / "tasks.py").write_text("raise SystemExit('the user has a module of this name')")
    call = PROBLEM, "random:40", "--effort", 5
    one, two = (embedded.json("run", *call, "--repeat", 4, "--workers", count, "--fresh") for count in (1, 2))
    assert [(run["solution"], run["effort"]) for run in one] == [(run["solution"], run["effort"]) for run in two]
    assert one[0]["provenance"]["started"] != two[0]["provenance"]["started"]
    (alone,) = embedded.json("solve", *call, "--seed", one[2]["seed"])
    assert (alone["run"], alone["solution"]) == (one[2]["run"], one[2]["solution"])


def test_submit_only_stores_and_later_commands_find_the_batch(tmp_path):
    cli = Cli(tmp_path, SPANLOOM_HOME=tmp_path / ("a deep folder, #1 " * 8))
    submitted = cli("submit", "trees.count-by-leaves", "random:5")
    batch = submitted.stdout.strip()
    assert f"spanloom wait {batch}" in submitted.stderr
    assert cli.json("results", batch, status=1) == []
    assert cli.json("wait", batch) == cli.json("results", batch) != []


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
def test_an_ended_command_leaves_no_process_and_no_run_held(embedded, closing, how):
    command = closing(embedded.start(*LONG))
    until(lambda: len(descendants(command.pid)) == 5)  # the guardian, the server, the worker and its pool
    family = descendants(command.pid)
    batch = running_batch(embedded)
    os.killpg(command.pid, how)
    command.process.wait(60)
    if how == signal.SIGINT:
        assert (command.process.returncode, any(map(is_running, family))) == (130, False)
        assert f"spanloom wait {batch}" in command.output
    until(lambda: not any(map(is_running, family)), 30)
    (status,) = embedded.json("status", batch)
    assert (status["state"], status["running"]) == ("open", 0)


def test_two_commands_share_a_server_which_outlives_its_starter_and_a_kill(embedded, closing):
    first = closing(embedded.start("up", "--port", free_port(), "--workers", 1))
    until(lambda: "Flower is at" in first.output)
    family = descendants(first.pid)
    second = closing(embedded.start(*LONG))
    batch = running_batch(embedded)
    first.process.send_signal(signal.SIGINT)
    assert first.process.wait(60) == 0
    server = int(re.search(r"pid=(\d+)", (embedded.folder / "home" / "server.log").read_text())[1])
    assert server in family
    os.kill(server, signal.SIGKILL)
    embedded("cancel", batch)
    assert second.process.wait(60) == 1
    until(lambda: not any(map(is_running, family)), 30)


@pytest.mark.parametrize(
    ("script", "is_used"),
    [
        ("#!/bin/sh\necho Redis server v=7.0.15 sha=00000000:0", True),
        ("#!/bin/sh\necho Redis server v=10.2.0 sha=00000000:0", True),
        ("#!/bin/sh\necho Redis server v=6.2.14 sha=00000000:0", False),
        ("#!/bin/sh\nexit 1", False),
        ("#!/no/such/shell", False),
    ],
)
def test_the_systems_server_is_preferred_unless_it_is_old_or_broken(tmp_path, monkeypatch, script, is_used):
    program = tmp_path / "redis-server"
    program.write_text(script)
    program.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", ".")
    assert server_program() == (program if is_used else bundled_program())


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs a second server program")
def test_a_store_stays_whole_when_the_server_program_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("SPANLOOM_HOME", str(tmp_path))
    stored, versions = {}, set()
    for size, path in enumerate([str(tmp_path), os.environ["PATH"], str(tmp_path)], start=5):
        monkeypatch.setenv("PATH", path)
        with spanloom.Client(workers=1) as client:
            assert {batch.id: list(batch.results()) for batch in client.batches()} == stored
            batch = client.submit("trees.count-by-leaves", [{"node_count": size, "leaf_count": 3}])
            assert batch.wait().answered == 1
            stored[batch.id] = list(batch.results())
            versions.add(rewrite_files(tmp_path))
    assert len(versions) == 2


def rewrite_files(home):
    """Have the server compact its files, as it does when they have grown. Returns the build that did so."""
    embedded = EmbeddedServer(home)
    embedded.join()
    with redis.Redis.from_url(embedded.url.replace("redis+socket", "unix"), protocol=2) as server:
        server.bgrewriteaof()
        until(lambda: not any(map(server.info().get, ["aof_rewrite_scheduled", "aof_rewrite_in_progress"])))
        build = server.info()["redis_build_id"]
    embedded.leave()
    return build
