"""Streams jobs into the store as a batch."""

import contextlib
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from spanloom import formats, settings
from spanloom.errors import Unreadable
from spanloom.jobs import Job, Layers, Unusable, request_of, seeds_of
from spanloom_tasks.core import Invalid, catalogue
from spanloom_tasks.core.errors import SpanloomError
from spanloom_tasks.core.runs import Request
from spanloom_tasks.core.sources import solver_version
from spanloom_worker import codec
from spanloom_worker.errors import ServiceError
from spanloom_worker.store.connection import FORMAT, Store
from spanloom_worker.store.records import Run

CHUNK_LINES = 1000
CHUNK_BYTES = 4 * 2**20


def check_run_count(count: int) -> None:
    if count > settings.most_runs():
        raise Invalid(
            f"a batch may hold {settings.most_runs():,} runs and this one has {count:,} or more; "
            f"split it, or raise {settings.MOST_RUNS}"
        )


def create_batch(store: Store, title: str, keep: str, fresh: bool) -> str:
    if keep not in ("all", "best"):
        raise Invalid(f"keep must be 'all' or 'best', not {keep!r}")
    while True:
        batch = secrets.token_hex(5)
        if store.script("create", batch, FORMAT, solver_version(), time.time(), _text(title), keep, int(fresh)):
            return batch


class Submission:
    """Adds jobs to a new batch in chunks, each of which is stored whole or not at all.

    Args:
        strict: Raise for a job that cannot be read, where otherwise it becomes an `invalid` run.
        stored: Is called after each chunk.
    """

    def __init__(self, store: Store, batch: str, strict: bool, stored: Callable[[], None]) -> None:
        self._store, self._batch, self._strict, self._stored = store, batch, strict, stored
        self._most_runs, self._largest, self._version = (
            settings.most_runs(),
            settings.largest_instance(),
            solver_version(),
        )
        self._offset = self._size = 0
        self._lines: list[bytes] = []
        self._blobs: dict[str, bytes] = {}
        self._sent: set[str] = set()
        self._last_read: tuple[Any, Layers] = None, Layers()

    def add_all(self, jobs: Iterable[Job]) -> None:
        with self._showing_life():
            for job in jobs:
                self._add(job)
            self._flush()
        self._store.script("mark", self._batch, "sealed")

    def _add(self, job: Job) -> None:
        name = job.name if job.name is not None else formats.name_of(job.instance)
        name = None if name is None else _text(str(name))
        try:
            if isinstance(job.instance, Unusable):
                raise Invalid(job.instance.fault)
            request, seeds, layers = request_of(job), seeds_of(job), self._layers(job)
            run = Run(request, [layer.digest for layer in layers], name)
            first = self._line(run, seeds[0])
        except (Invalid, Unreadable) as error:
            if self._strict:
                raise
            problem, method = (_text(text) if isinstance(text, str) else "" for text in (job.problem, job.method))
            run, seeds, layers = Run(Request(problem, method), [], name, _text(str(error))), range(1), Layers()
            first = self._line(run, 0)
        if (count := self._offset + len(self._lines) // 2 + len(seeds)) > self._most_runs:
            check_run_count(count)
        for digest, data in layers:
            if digest not in self._sent and digest not in self._blobs:
                self._blobs[digest] = data
                self._size += len(data)
        for seed in seeds:
            self._lines += first if seed == seeds[0] else self._line(run, seed)
            if len(self._lines) >= 2 * CHUNK_LINES or self._size > CHUNK_BYTES:
                self._flush()
                self._sent = set(run.layers)

    def _line(self, run: Run, seed: int) -> tuple[bytes, bytes]:
        run.request.seed = seed
        key, stored = run.encode(self._version)
        return (key if run.name is None else f"{key} {run.name}").encode(), stored

    def _layers(self, job: Job) -> Layers:
        layers = job.instance
        if not isinstance(layers, Layers):
            source = (job.problem, job.instance) if isinstance(job.instance, str | Path) else None
            if source is None or source != self._last_read[0]:
                instance = formats.read_instance(catalogue.load(job.problem), job.instance)
                self._last_read = source, Layers([codec.blob(instance)])
            layers = self._last_read[1]
        if (size := sum(len(layer.data) for layer in layers)) > self._largest:
            raise Invalid(
                f"the instance takes {size / 2**20:.3g} MB and the cap is {self._largest / 2**20:.3g} MB; "
                f"raise {settings.LARGEST_INSTANCE}, or use `spanloom solve`"
            )
        return layers

    def _flush(self) -> None:
        blobs = [part for pair in self._blobs.items() for part in pair]
        if not self._store.script("add", self._batch, self._offset, len(self._blobs), *blobs, *self._lines):
            raise ServiceError(f"batch {self._batch} was deleted while it was being submitted")
        self._offset += len(self._lines) // 2
        self._lines, self._blobs, self._size = [], {}, 0
        self._stored()

    @contextlib.contextmanager
    def _showing_life(self) -> Iterator[None]:
        """Whoever waits for the batch can then tell a slow submitter from a dead one."""
        done = threading.Event()

        def beat() -> None:
            with contextlib.suppress(SpanloomError):
                while not done.wait(1):
                    self._store.script("mark", self._batch, "submitter_seen")

        threading.Thread(target=beat, name="submitter", daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _text(text: str) -> str:
    """Text that can be encoded, even from a file name with stray bytes."""
    return text if text.isascii() else text.encode(errors="replace").decode()
