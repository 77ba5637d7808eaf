"""A thread in the worker's main process: it holds the worker's lease, reports dead processes and feeds the queue."""

import logging
import os
import queue
import threading
import time

from celery import Celery

from spanloom_tasks.core.sources import solver_version
from spanloom_worker import attempts
from spanloom_worker.dispatch import dispatch
from spanloom_worker.store.connection import PREFIX, Store

log = logging.getLogger(__name__)

INTERVAL = 0.5
UNREPORTED_SECONDS = 8
"""How long Celery has to report a dead process, with its cause, before the keeper does without."""


class Keeper:
    def __init__(self, store: Store, app: Celery, name: str, lane: str, slots: int) -> None:
        self._store, self._app, self._name, self._lane, self._slots = store, app, name, lane, slots
        self._deaths: queue.SimpleQueue[tuple[str, str] | None] = queue.SimpleQueue()
        self._missing: dict[str, float] = {}
        self._batches_seen: set[bytes] = set()
        self._retiring = False
        self._thread = threading.Thread(target=self._keep, name="keeper", daemon=True)

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def report_death(self, pack: str, error: BaseException) -> None:
        self._deaths.put((pack, attempts.cause_of_death(error)))

    def retire(self) -> None:
        """Hand back all that the worker holds. If the server is away, the lease will see to it."""
        self._retiring = True
        self._deaths.put(None)
        if self._thread.is_alive():
            self._thread.join(3)

    def _keep(self) -> None:
        while not self._retiring:
            try:
                self._beat()
                if (death := self._deaths.get(timeout=INTERVAL)) and not self._retiring:
                    self._store.script("bury", death[0], self._name, death[1])
            except queue.Empty:
                pass
            except Exception as error:
                log.warning("could not renew the lease: %s", error)
                time.sleep(INTERVAL)
        self._store.script("retire", self._name)

    def _beat(self) -> None:
        held = self._store.script("beat", self._name, self._lane, self._slots, solver_version(), attempts.WORKER_LOST)
        now = time.monotonic()
        gone = [pack.decode() for pack, pid in zip(held[::2], held[1::2], strict=True) if not _alive(int(pid))]
        self._missing = {pack: self._missing.get(pack, now) for pack in gone}
        for pack, since in self._missing.items():
            if now - since > UNREPORTED_SECONDS:
                self._deaths.put((pack, attempts.PROCESS_LOST))
        dispatch(self._store, self._app, self._lane)
        if self._lane == solver_version():
            self._mention_other_versions()

    def _mention_other_versions(self) -> None:
        batches = set(self._store.call("HKEYS", PREFIX + "open"))
        for batch in map(bytes.decode, batches - self._batches_seen):
            version = (self._store.call("HGET", f"{PREFIX}batch:{batch}", "version") or b"").decode()
            if version and version != solver_version():
                log.warning(
                    "leaving batch %s alone: it needs solver version %s, and this worker has %s",
                    *(batch, version, solver_version()),
                )
        self._batches_seen = batches


def _alive(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True
