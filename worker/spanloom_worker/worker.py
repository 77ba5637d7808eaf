"""A Celery prefork worker, wired to the store."""

import contextlib
import gc
import logging
import os
import secrets
import signal
import socket
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import billiard
from celery import Celery, bootsteps, signals
from celery.exceptions import SecurityWarning
from celery.worker import control

from spanloom_tasks.core import kernels
from spanloom_tasks.core.sources import solver_version
from spanloom_worker.address import Address
from spanloom_worker.app import TASK, create_own_app
from spanloom_worker.dispatch import dispatch
from spanloom_worker.instances import Instances
from spanloom_worker.keeper import Keeper
from spanloom_worker.packs import Pack
from spanloom_worker.store.connection import Store
from spanloom_worker.watchdog import Watchdog

log = logging.getLogger(__name__)


class Worker:
    """`slots` processes that serve every batch of this solver version, or only those given to a private `lane`."""

    def __init__(self, address: Address, slots: int, lane: str | None = None) -> None:
        self._name = f"{secrets.token_hex(3)}@{socket.gethostname()}"
        self._address, self._slots, self._lane = address, slots, lane or solver_version()
        self._app = create_own_app(address)
        self._store = Store(address, log.warning)
        self._keeper = Keeper(self._store, self._app, self._name, self._lane, slots)

    def run(self) -> int:
        """Work until a signal ends it. SIGTERM lets the running runs finish first."""
        kernels.load_compiler()  # once, before the fork
        gc.freeze()  # collections then pass over all that is loaded, and leave its pages shared
        app, private = self._app, self._lane != solver_version()
        app.conf.worker_enable_remote_control = not private
        app.task(name=TASK, typing=False)(_pack_task(app, self._address, self._name, self._lane))
        app.steps["worker"].add(_PromptReaping)
        control.inspect_command(name="stats")(self._stats)
        signals.worker_ready.connect(self._on_ready, weak=False)
        signals.task_failure.connect(self._on_failure, weak=False)
        warnings.simplefilter("ignore", SecurityWarning)  # about pickle under root, and pickle is never accepted
        worker = app.Worker(
            hostname=self._name,
            pool_cls="prefork",
            concurrency=self._slots,
            queues=[self._lane],
            loglevel="WARNING",
            without_mingle=True,
            without_gossip=True,
            quiet=True,
        )
        try:
            worker.start()
        finally:
            self._keeper.retire()
        return int(worker.exitcode or 0)

    def abandon(self) -> None:
        """End at once, handing back the runs in progress. Celery's own shutdown takes seconds."""
        for process in billiard.active_children():
            with contextlib.suppress(OSError):
                os.kill(process.pid, signal.SIGKILL)
                os.waitpid(process.pid, 0)
        self._keeper.retire()
        os._exit(0)

    def _stats(self, state: Any, **_: Any) -> dict[str, Any]:
        """Celery's own reply to Flower holds a socket's whole URL, password and all."""
        return {**state.consumer.controller.stats(), "broker": {"hostname": repr(self._address), "transport": "redis"}}

    def _on_ready(self, **_: Any) -> None:
        self._keeper.start()

    def _on_failure(self, task_id: str, exception: BaseException, **_: Any) -> None:
        self._keeper.report_death(task_id, exception)


class _PromptReaping(bootsteps.StartStopStep):  # type: ignore[misc]
    """Celery looks for the job of a dead process every 5 s, during which its slot stands idle."""

    requires = ("celery.worker.components:Pool",)

    def register_with_event_loop(self, worker: Any, hub: Any) -> None:
        hub.call_repeatedly(0.5, worker.pool.maintain_pool)


def _pack_task(app: Celery, address: Address, worker: str, lane: str) -> Callable[[str], str]:
    @cache
    def tools() -> tuple[Store, Instances, Watchdog]:  # first called in a pool process, so each has its own
        store = Store(address, log.warning)
        return store, Instances(store), Watchdog()

    def run_pack(pack_id: str) -> str:
        try:
            store, instances, watchdog = tools()
            dispatch(store, app, lane)
            pack = Pack(store, instances, pack_id, worker)
            with watchdog.watching(pack):
                summary = pack.work()
            dispatch(store, app, lane)
        except Exception:
            # Ending the process hands the pack back as any crash does. A MemoryError would stop the whole worker.
            log.exception("pack %s failed outside its runs", pack_id)
            os._exit(1)
        return summary

    return run_pack
