"""Computes a stored run again, and compares."""

import dataclasses
import time
from dataclasses import dataclass

from spanloom.reading import batch_key, read_instance, read_run
from spanloom.results import Result, result_of
from spanloom_tasks.core import shown
from spanloom_tasks.core.context import Watcher
from spanloom_tasks.core.runs import Status
from spanloom_worker import codec
from spanloom_worker.errors import ServiceError
from spanloom_worker.running import provenance, solve_within_limits
from spanloom_worker.store.connection import PREFIX, Store
from spanloom_worker.store.records import StoredResult


@dataclass
class Replay:
    """A run as it was stored and as it came out now. `identical` compares solutions and objectives, not bounds."""

    identical: bool
    stored: Result
    again: Result


def replay(store: Store, key: str, watcher: Watcher | None = None) -> Replay:
    for batch in (store.call("HGET", PREFIX + "holders", key) or b"").decode().split():
        if data := store.call("HGET", batch_key(batch, "results"), key):
            break
    else:
        raise ServiceError(f"there is no finished run {shown(key)}; `spanloom results BATCH` lists a batch's runs")
    run, before = read_run(store, batch, key), StoredResult.decode(data)
    request, started = run.request, time.time()
    if before.outcome.replayable:
        request = dataclasses.replace(request, effort=before.outcome.effort, time_limit=None)
    outcome = solve_within_limits(request, read_instance(store, run), watcher)
    digest = "" if outcome.solution is None else codec.blob(outcome.solution, sort_keys=False).digest
    same_end = outcome.status == before.outcome.status or {outcome.status, before.outcome.status} == {
        Status.OPTIMAL,
        Status.FEASIBLE,
    }
    return Replay(
        same_end and (digest, outcome.objective) == (before.solution, before.outcome.objective),
        result_of(key, run.name, run.request, before.outcome, before.provenance),
        result_of(key, run.name, run.request, outcome, provenance(started)),
    )
