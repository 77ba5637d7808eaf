"""Reads a batch's runs, results and instances back from the store."""

from collections.abc import Iterator, Sequence
from typing import Any

from spanloom.paging import PAGE
from spanloom.results import Result, result_of
from spanloom_tasks.core import shown
from spanloom_tasks.core.runs import Outcome, Status
from spanloom_worker import codec
from spanloom_worker.errors import ServiceError
from spanloom_worker.store.blobs import read_blobs
from spanloom_worker.store.connection import PREFIX, Store
from spanloom_worker.store.records import KEY_LENGTH, Run, StoredResult, merged


def batch_key(batch: str, part: str) -> str:
    return f"{PREFIX}batch:{batch}:{part}"


def read_results(
    store: Store, batch: str, lines: Sequence[bytes], solutions: bool, cancelled: bool
) -> Iterator[Result]:
    """The result of each line that has one. A line is a run's key, then its name if it is not the run's own."""
    keys = [line[:KEY_LENGTH] for line in lines]
    if not keys:
        return
    runs = store.call("HMGET", batch_key(batch, "runs"), *keys)
    stored = [data and StoredResult.decode(data) for data in store.call("HMGET", batch_key(batch, "results"), *keys)]
    blobs = read_blobs(store, [result.solution for result in stored if solutions and result and result.kept])
    for line, data, result in zip(lines, runs, stored, strict=True):
        if data is None:
            raise ServiceError(f"batch {batch} was deleted while it was being read")
        if result is None and not cancelled:
            continue
        run, outcome = Run.decode(data), result.outcome if result else Outcome(Status.CANCELLED)
        if solutions and result and result.kept and (solution := next(blobs)):
            outcome.solution = codec.decode(solution)
        name = line[KEY_LENGTH + 1 :].decode() if len(line) > KEY_LENGTH else run.name
        yield result_of(line[:KEY_LENGTH].decode(), name, run.request, outcome, result.provenance if result else None)


def read_run(store: Store, batch: str, key: str) -> Run:
    data = store.call("HGET", batch_key(batch, "runs"), key)
    if data is None:
        raise ServiceError(f"batch {batch} has no run {shown(key)}")
    return Run.decode(data)


def read_instance(store: Store, run: Run) -> Any:
    layers = list(read_blobs(store, run.layers))
    if not layers or None in layers:
        raise ServiceError(f"this run has no stored instance{f' ({run.fault})' if run.fault else ''}")
    return merged([codec.decode(data) for data in layers if data])


class Follower:
    """Reads a batch's results in the order of submission while it runs."""

    def __init__(self, store: Store, batch: str) -> None:
        self._store, self._batch, self._read = store, batch, 0

    def news(self) -> Iterator[Result]:
        """The next results, up to the first run that has none yet."""
        while lines := self._store.script("finished", self._batch, self._read, self._read + PAGE - 1, "leading"):
            self._read += len(lines)
            yield from read_results(self._store, self._batch, lines, True, False)
            if len(lines) < PAGE:
                break

    def rest(self, cancelled: bool) -> Iterator[Result]:
        while lines := self._store.call("LRANGE", batch_key(self._batch, "lines"), self._read, self._read + PAGE - 1):
            self._read += len(lines)
            yield from read_results(self._store, self._batch, lines, True, cancelled)
