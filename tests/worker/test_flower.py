import json
import urllib.error
import urllib.request

import pytest

import spanloom
from tests.stack import Cli, Server, answers_http, fetch, free_port, start_worker, until


def test_a_row_tells_the_batch_problem_instance_seed_and_outcome_but_no_password(closing, tmp_path):
    server, port = closing(Server("--requirepass", "hunter2")), free_port()
    url = f"redis+socket://:hunter2@{server.folder}/socket"
    cli = Cli(tmp_path, SPANLOOM_REDIS_URL=url, SPANLOOM_FLOWER_LOGIN="ops:letmein")
    flower, worker = closing(cli.start("flower", "--port", port)), closing(start_worker(url, slots=1))
    until(lambda: "flower_worker_online{" in answers_http(port, "/metrics"))
    with spanloom.Client(url) as client:
        batch = client.submit_jobs([spanloom.Job("trees.count-by-leaves", "random:4", name="four", seed=77)])
        batch.wait(120)

    (row,) = until(lambda: json.loads(fetch(port, "/api/tasks?state=SUCCESS"))).values()
    assert (row["name"], row["args"]) == ("trees.count-by-leaves", f"batch {batch.id}: four, auto, seed 77")
    assert "solved" in row["result"]
    pages = ["/api/workers?refresh=1", "/broker", "/tasks", f"/worker/{row['worker']}", f"/task/{row['uuid']}"]
    assert not [page for page in pages if "hunter2" in fetch(port, page)]
    assert "hunter2" not in flower.output + worker.output
    with pytest.raises(urllib.error.HTTPError, match="401"):
        fetch(port, "/tasks", login="ops:wrong")


def test_a_public_address_without_a_login_is_refused(embedded):
    assert "needs a login" in embedded("flower", "--address", "0.0.0.0", status=2).stderr
