"""Works through one pack of runs in a pool process."""

import os
import threading
import time
from collections import Counter
from typing import Any

from spanloom_tasks.core import Deadline, clock
from spanloom_tasks.core.context import Watcher
from spanloom_tasks.core.runs import Outcome, Status
from spanloom_worker import attempts, codec
from spanloom_worker.dispatch import PACK_SECONDS
from spanloom_worker.instances import GONE, Instances
from spanloom_worker.limits import HardLimit, listening
from spanloom_worker.running import provenance, sign_of, solve_within_limits
from spanloom_worker.shared_bounds import StoredBound
from spanloom_worker.store.connection import Store
from spanloom_worker.store.records import Run, StoredResult

MOST_PENDING_BYTES = 8 * 2**20
MOST_SOLUTION_BYTES = 500 * 2**20
"""Redis takes no larger value."""


class Pack(Watcher):
    """The main thread calls `work`, and the watchdog's thread `look_in`.

    Results are recorded together at the end. A pack that takes too long hands back the runs that it has not started.
    """

    def __init__(self, store: Store, instances: Instances, pack: str, worker: str) -> None:
        self._store, self._instances, self._pack, self._worker = store, instances, pack, worker
        self._owner = f"{worker}/{os.getpid()}"
        self._hard_limit = HardLimit()
        self._lock = threading.Lock()
        self._pending: list[str | bytes] = []
        self._current: tuple[str, Run] | None = None
        self._deadline: Deadline | None = None
        self._best: float | None = None
        self._compiling = self._narrowed = False
        self._statuses: Counter[str] = Counter()
        self._lost_at: float | None = None
        self.began = time.monotonic()

    def work(self) -> str:
        """Compute and record the runs, and say in a line what came of them."""
        claimed = self._store.script("claim", self._pack, self._worker, os.getpid())
        if not claimed:
            return "nothing left to do"
        runs = [Run.decode(run) for _, run, _ in claimed]
        started, size, last = clock.now(), 0, None
        with listening(self._hear):
            for (key, _, deaths), run, instance in zip(claimed, runs, self._instances.of(runs), strict=False):
                with self._lock:
                    if self._narrowed or self._lost_at:
                        break
                    self._current, self._best = (key.decode(), run), None
                last, solution = self._compute(run, instance, deaths.decode())
                with self._lock:
                    self._pending += (key, last.encode(), solution)
                    self._statuses[last.outcome.status.value] += 1
                    self._current = None
                size += len(solution)
                if clock.now() - started > 2 * PACK_SECONDS or size > MOST_PENDING_BYTES:
                    break
        with self._lock:
            if self._lost_at or last is None:
                return "stopped"
            self._settle("", (clock.now() - started) / self._statuses.total())
        return _summary(last.outcome, self._statuses)

    def look_in(self) -> float:
        """Attend to a run that is taking a while. Returns for how many seconds it has ignored a request to stop."""
        with self._lock:
            if self._current is None:
                return 0.0
            key, run = self._current
            if not self._narrowed:
                self._narrowed = True
                self._settle(key, PACK_SECONDS)
            best = ("", "") if self._best is None else (sign_of(run.request.problem) * self._best, self._best)
            if not self._lost_at and not self._store.script(
                "touch", self._pack, self._owner, *best, int(self._compiling)
            ):
                self._lost_at = time.monotonic()
            self._compiling = False
            if not self._lost_at:
                return 0.0
            if self._deadline:
                self._deadline.expire()
            return time.monotonic() - self._lost_at

    def started(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._hard_limit.start(deadline)

    def improved(self, objective: float) -> None:
        self._best = objective

    def _hear(self, event: clock.Event) -> None:
        self._hard_limit.hear(event)
        self._compiling |= event is clock.Event.COMPILING

    def _compute(self, run: Run, instance: Any, history: str) -> tuple[StoredResult, bytes]:
        deaths, _, cause = history.partition(" ")
        started, attempt = time.time(), int(deaths)
        outcome = attempts.verdict(attempt, cause)
        if outcome is None:
            attempt += 1
            outcome = self._solve(run, instance)
        digest, data = ("", b"") if outcome.solution is None else codec.blob(outcome.solution, sort_keys=False)
        if len(data) > MOST_SOLUTION_BYTES:
            outcome, digest, data = Outcome(Status.FAILED, message="the solution is too large to store"), "", b""
        outcome.solution = None
        return StoredResult(
            outcome, provenance(started, attempt), sign_of(run.request.problem), digest, bool(digest)
        ), data

    def _solve(self, run: Run, instance: Any) -> Outcome:
        if run.fault is not None:
            return Outcome(Status.INVALID, message=run.fault)
        if instance is GONE:
            return Outcome(
                Status.FAILED, message="its instance is no longer in the store; is the server evicting keys?"
            )
        try:
            return solve_within_limits(run.request, instance, self, StoredBound(self._store, run))
        finally:
            self._hard_limit.stop()

    def _settle(self, kept: str, run_seconds: float) -> None:
        self._store.script("settle", self._pack, self._owner, kept, run_seconds, *self._pending)
        self._pending = []


def _summary(last: Outcome, statuses: Counter[str]) -> str:
    if statuses.total() > 1:
        return ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    if last.objective is None or abs(last.objective) > 1e300:
        return f"{last.status}: {last.message[:200]}" if last.message else last.status.value
    return f"{last.status} {last.objective:,.12g}" + (f", gap {last.gap:.1%}" if last.gap else "")
