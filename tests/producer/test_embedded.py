"""With no URL, commands bring their own server and workers, and leave nothing running."""

import os
import re
import signal

import pytest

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
