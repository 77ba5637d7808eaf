"""A thread in each pool process that attends to the pack in hand while the main thread computes."""

import contextlib
import logging
import os
import threading
import time
from collections.abc import Iterator

from spanloom_worker.dispatch import PACK_SECONDS
from spanloom_worker.packs import Pack

log = logging.getLogger(__name__)

INTERVAL = 0.5
PATIENCE = 2.0
"""The seconds that a cancelled run has to stop by itself before its process is ended."""


class Watchdog:
    def __init__(self) -> None:
        self._pack: Pack | None = None
        self._parent = os.getppid()
        threading.Thread(target=self._watch, name="watchdog", daemon=True).start()

    @contextlib.contextmanager
    def watching(self, pack: Pack) -> Iterator[None]:
        self._pack = pack
        try:
            yield
        finally:
            self._pack = None

    def _watch(self) -> None:
        while os.getppid() == self._parent:
            time.sleep(INTERVAL)
            try:
                pack = self._pack
                if pack and time.monotonic() - pack.began > 2 * PACK_SECONDS and pack.look_in() > PATIENCE:
                    break
            except Exception as error:  # such as the run's memory limit, which holds for this thread too
                log.debug("the watchdog missed a look: %r", error)
        os._exit(1)
