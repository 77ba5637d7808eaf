"""One run within its limits, the same in a worker and in `spanloom solve`."""

import contextlib
import socket
import time
from functools import cache
from typing import Any

from spanloom_tasks.core import Invalid, Sense, catalogue, solving
from spanloom_tasks.core.bounds import BoundKeeper
from spanloom_tasks.core.context import Watcher
from spanloom_tasks.core.runs import Outcome, Request
from spanloom_tasks.core.sources import solver_version
from spanloom_worker import VERSION
from spanloom_worker.limits import memory_limit
from spanloom_worker.store.records import Provenance


def solve_within_limits(
    request: Request, instance: Any, watcher: Watcher | None = None, keeper: BoundKeeper | None = None
) -> Outcome:
    if request.memory_limit is None:
        return solving.solve(request, instance, watcher=watcher, keeper=keeper)
    sign_of(request.problem)  # imports the problem, which must not count against the limit
    with memory_limit(request.memory_limit):
        return solving.solve(request, instance, watcher=watcher, keeper=keeper)


def sign_of(problem: str) -> int:
    """-1 if the problem is maximized, else 1."""
    with contextlib.suppress(Invalid, ImportError):
        return -1 if catalogue.load(problem).sense is Sense.MAXIMIZE else 1
    return 1


def provenance(started: float, attempt: int = 1) -> Provenance:
    return Provenance(VERSION, solver_version(), _host(), attempt, started, time.time())


@cache
def _host() -> str:
    return socket.gethostname()
