"""A submitted batch."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spanloom.paging import PAGE, Paged
from spanloom.progress import Progress, read_progress
from spanloom.reading import batch_key, read_instance, read_results, read_run
from spanloom.results import Result
from spanloom.service import Service, warn
from spanloom.summaries import Summary, read_summaries
from spanloom_tasks.core.errors import Invalid, unknown
from spanloom_tasks.core.export import plain
from spanloom_worker.running import sign_of
from spanloom_worker.store.connection import PREFIX

if TYPE_CHECKING:
    import polars

STALL_SECONDS = 3
"""With nothing running for so long, `wait` looks for the reason."""


class Batch:
    """A handle on a batch in the store. It works for as long as its `Client` is open."""

    def __init__(self, service: Service, id: str) -> None:
        self._service, self.id = service, id

    def __repr__(self) -> str:
        return f"Batch({self.id!r})"

    def status(self) -> Progress:
        """The batch's counts, in time that does not grow with its size."""
        return read_progress(self._service.store, self.id)

    def wait(self, timeout: float | None = None, progress: Callable[[Progress], None] | None = None) -> Progress:
        """Wait until every run has a result or the batch is cancelled, starting local workers where that is due.

        `progress` is called a few times a second. After `timeout` seconds `TimeoutError` is raised; nothing is lost.
        """
        began = active = time.monotonic()
        finished, warned = -1, ""
        while not (status := self.status()).done:
            now = time.monotonic()
            if progress:
                progress(status)
            if timeout is not None and now - began >= timeout:
                raise TimeoutError(f"batch {self.id} has finished {status.finished} of {status.runs} runs")
            self._service.work_on(self.id, status.solver_version)
            if status.running or status.finished != finished:
                active, finished = now, status.finished
            elif now - active > STALL_SECONDS:
                active, reason = now, self._service.why_idle(status.solver_version)
                if reason and reason != warned:
                    warn(reason)
                warned = reason
            # Looking often takes processor time from local workers, so it is kept for when the end may be near.
            near = now - began < 1 or status.runs - status.finished <= 2 * status.running
            time.sleep(min(max((now - began) / 300, 0.03), 0.2) if near else 0.2)
        if status.state == "incomplete":
            warn(f"batch {self.id} is incomplete, as its submitter stopped; submit it again to compute only the rest")
        return status

    def results(self, *, solutions: bool = True) -> Sequence[Result]:
        """A result for each job that has one, in the order of submission. They are read as they are needed."""
        status, store = self.status(), self._service.store

        def page(start: int, stop: int) -> Iterator[Result]:
            lines = store.call("LRANGE", batch_key(self.id, "lines"), start, stop - 1)
            return self._linked(read_results(store, self.id, lines, solutions, status.state == "cancelled"))

        if status.finished == status.runs or status.state == "cancelled":
            return Paged(status.jobs, page)
        ready = self._finished_lines(status.jobs)

        def ready_page(start: int, stop: int) -> Iterator[Result]:
            return self._linked(read_results(store, self.id, ready[start:stop], solutions, False))

        return Paged(len(ready), ready_page)

    def result(self, run: str) -> Result | None:
        """The result of the run with this id, or None if it has none yet."""
        read_run(self._service.store, self.id, run)
        return next(self._linked(read_results(self._service.store, self.id, [run.encode()], True, False)), None)

    def instance(self, run: str) -> dict[str, Any]:
        """The instance of the run with this id, as it was submitted."""
        instance: dict[str, Any] = plain(self._stored_instance(run))
        return instance

    def summary(self) -> Sequence[Summary]:
        """A row for each instance, method, options and limits, from totals that are kept as results arrive."""
        store = self._service.store
        self.status()
        return Paged(store.call("LLEN", batch_key(self.id, "groups")), partial(read_summaries, store, self.id))

    def best(self, name: str | None = None) -> Result | None:
        """The best result on the batch's instance, or on the one called `name`; None if no run has a solution."""
        rows = [row for row in self.summary() if name is None or row.name == name]
        if name is not None and not rows:
            raise unknown("instance", name, dict.fromkeys(str(row.name) for row in self.summary()))
        if len({row.instance for row in rows}) > 1:
            if len({row.name for row in rows}) > 1:
                raise Invalid(f"batch {self.id} holds several instances; give best() the name of one")
            raise Invalid(f"batch {self.id} holds several instances of one name; give result() a summary's best_run")
        solved = [(sign_of(row.problem) * (row.best or 0), row.best_run) for row in rows if row.best_run]
        return self.result(min(solved)[1]) if solved else None

    def frame(self, table: str = "runs") -> "polars.DataFrame":
        """The "runs", the "summary", or a table of the best solution of each row of the summary."""
        from spanloom.exports.frames import batch_frame

        return batch_frame(self, table)

    def report(self, path: str | os.PathLike[str], *, instance: str | None = None) -> None:
        """Write one HTML file that works offline. It draws the solution of the instance so named, or of the first."""
        from spanloom.reports import write_report

        write_report(self, Path(path), instance)

    def cancel(self) -> None:
        """Stop the batch. Runs in progress end within seconds, and finished ones are kept."""
        self.status()
        self._service.store.script("cancel", self.id)

    def retry(self) -> int:
        """Queue again the runs that have no answer, and return how many are now to do."""
        self._service.require_own_version(self.id, self.status().solver_version)
        while self._service.store.script("retry", self.id, PAGE):
            pass
        status = self.status()
        self._service.announce()
        return status.runs - status.finished

    def delete(self) -> None:
        """Remove the batch, and the instances and solutions that no other batch uses."""
        self.cancel()
        while self._service.store.script("delete", self.id, PAGE):
            pass

    def _stored_instance(self, run: str) -> Any:
        store = self._service.store
        return read_instance(store, read_run(store, self.id, run))

    def _linked(self, results: Iterator[Result]) -> Iterator[Result]:
        return (result._of(partial(self._stored_instance, result.run)) for result in results)

    def _unanswered(self, most: int) -> list[Result]:
        store = self._service.store
        keys = store.call("SRANDMEMBER", batch_key(self.id, "unanswered"), most)
        return sorted(read_results(store, self.id, keys, False, False), key=lambda result: result.name or "")

    def _finished_lines(self, count: int) -> list[bytes]:
        store = self._service.store
        return [
            line
            for start in range(0, count, PAGE)
            for line in store.script("finished", self.id, start, start + PAGE - 1)
        ]


def all_batches(service: Service) -> Iterator[Batch]:
    for id in service.store.call("ZRANGE", PREFIX + "batches", 0, -1):
        yield Batch(service, id.decode())
