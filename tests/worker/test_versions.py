import base64
import json

import pytest

import spanloom
from spanloom import SpanloomError, SpanloomWarning
from tests.stack import ROOT, start_worker, until
from tests.unruly import job

SAMPLE = json.loads((ROOT / "tests" / "worker" / "format_1.json").read_text())


def restore(server):
    """The sample is a store of format 1, as the commands that rebuild it. It must never be made anew."""
    for command, key, *values in SAMPLE["store"]:
        server.redis.execute_command(command, key, *map(base64.b64decode, values))


def test_a_store_of_format_1_opens_whole(server, own_client):
    restore(server)
    assert [batch.id for batch in own_client.batches()] == list(SAMPLE["batches"])
    for id, expected in SAMPLE["batches"].items():
        batch = own_client.batch(id)
        results = [json.loads(result.to_json()) for result in batch.results()]
        for found, wanted in (results, expected["results"]), (map(vars, batch.summary()), expected["summary"]):
            assert [{key: row[key] for key in wanted[0]} for row in found] == wanted
        assert batch.status().statuses == expected["statuses"]
        assert batch.instance(results[0]["run"]) == expected["instance"]
        batch.delete()
    assert not server.redis.exists("spanloom:blobs", "spanloom:holders")


def test_a_store_of_a_newer_format_is_refused(server):
    server.redis.set("spanloom:format", 2)
    with pytest.raises(SpanloomError, match=r"format 2, newer.*upgrade"):
        spanloom.Client(server.url)


def test_a_worker_of_another_version_says_so_and_leaves_the_batch_alone(server, own_client, closing):
    restore(server)
    (foreign,) = (batch for batch in own_client.batches() if batch.status().state == "open")
    before = foreign.status().finished
    worker = closing(start_worker(server.url))
    until(lambda: f"leaving batch {foreign.id} alone" in worker.output)
    with pytest.warns(SpanloomWarning, match="this batch needs"), pytest.raises(TimeoutError):
        foreign.wait(4)
    assert own_client.submit_jobs([job()]).wait(120).answered == 1
    assert foreign.status().finished == before
