"""A client's link to the server, embedded or not, and to the workers that it starts."""

import atexit
import os
import secrets
import time
import warnings
from typing import Any

from spanloom import settings
from spanloom.embedded.children import Child
from spanloom.embedded.server import EmbeddedServer
from spanloom.errors import SpanloomWarning
from spanloom_tasks.core.errors import Invalid, shown
from spanloom_tasks.core.sources import solver_version
from spanloom_worker.address import URL_VARIABLE, Address
from spanloom_worker.errors import ServiceError
from spanloom_worker.store.connection import Store
from spanloom_worker.store.workers import attached_workers


def warn(message: str) -> None:
    warnings.warn(message, SpanloomWarning, stacklevel=3)


class Service:
    def __init__(self, url: str | None, workers: int | None) -> None:
        if workers is not None and (type(workers) is not int or workers < 1):
            raise Invalid(f"workers must be a whole number from 1, not {shown(workers)}")
        url = url or os.environ.get(URL_VARIABLE)
        self._slots, self._lane = workers, f"local-{secrets.token_hex(4)}"
        self._local: Child | None = None
        self._app: Any = None
        self._closed, self._looked = False, 0.0
        self.embedded = None if url else EmbeddedServer(settings.home())
        self.address = Address.parse(self.embedded.url if self.embedded else str(url))
        self._store = Store(self.address, warn, self._revive)
        self._pid = os.getpid()
        atexit.register(self.close)
        try:
            self._revive()
            self._store.verify()
        except BaseException:
            self.close()
            raise

    @property
    def store(self) -> Store:
        if self._closed:
            raise ServiceError("the client is closed; read a batch inside its `with` block, or open a new Client")
        return self._store

    def child(self, *arguments: object) -> Child:
        """Start a worker or Flower that ends when this process does."""
        return Child([str(argument) for argument in arguments], self.address, self.embedded)

    def start_workers(self) -> None:
        """Start local workers if they were asked for, or if the embedded server has none that serve every batch."""
        if self._local:
            self._local.keep_alive()
        elif time.monotonic() - self._looked > 1:
            self._looked = time.monotonic()
            if self._slots or (self.embedded and not self.shared_slots()):
                self._local = self.child("worker", self._slots or settings.cores(), self._lane)

    def work_on(self, batch: str, version: str) -> None:
        self.require_own_version(batch, version)
        if version == solver_version():
            self.start_workers()
            if self._local:
                self.store.script("serve", self._lane, batch)

    def require_own_version(self, batch: str, version: str) -> None:
        """The embedded server's workers are of this installation, so a batch of another would wait for ever."""
        if self.embedded and version != solver_version() and not self.shared_slots(version):
            raise ServiceError(
                f"batch {batch} needs solver version {version} and this is {solver_version()}, whose results must not "
                "be mixed with it; its finished results stay readable, and a new batch will compute the rest"
            )

    def announce(self) -> None:
        """Put new work on the shared queue at once, where the workers would take up to half a second to notice."""
        if self.shared_slots():
            from spanloom_worker.app import create_app
            from spanloom_worker.dispatch import dispatch

            self._app = self._app or create_app(self.address)
            dispatch(self.store, self._app, solver_version())

    def shared_slots(self, version: str | None = None) -> int:
        """The slots of the attached workers that serve every batch of a solver version, by default this one."""
        return sum(
            worker.slots for worker in attached_workers(self.store) if worker.lane == (version or solver_version())
        )

    def why_idle(self, version: str) -> str:
        """Why nothing works on a batch of this solver version, if it is known. Raises if the server is full."""
        self.store.require_room()
        if self._local or self.shared_slots(version):
            return ""
        if others := sorted(
            {worker.version for worker in attached_workers(self.store) if worker.lane == worker.version}
        ):
            return (
                f"the attached workers have solver version {', '.join(others)} and this batch needs {version}; "
                "waiting for a worker of that version"
            )
        return f"no worker is attached to {self.address}; waiting for one (start it with `spanloom worker`)"

    def close(self) -> None:
        if self._closed or os.getpid() != self._pid:
            return
        self._closed = True
        atexit.unregister(self.close)
        try:
            if self._local:
                self._local.stop()
            if self._app:
                self._app.close()
            self._store.close()
        finally:
            if self.embedded:
                self.embedded.leave()

    def _revive(self) -> None:
        if self._closed:
            raise ServiceError("the client is closed")
        if self.embedded:
            self.embedded.join()
