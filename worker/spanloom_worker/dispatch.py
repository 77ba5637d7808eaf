"""Keeps a lane's Celery queue supplied with packs.

Packs are cut only as slots need them. That lets them fit the measured speed of their batch, gives batches fair turns,
and leaves little in the broker to lose.
"""

import contextlib
import logging
import secrets

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from spanloom_tasks.core.catalogue import problem_ids
from spanloom_worker.app import TASK
from spanloom_worker.errors import ServerFull
from spanloom_worker.store.connection import Store
from spanloom_worker.store.records import Run

log = logging.getLogger(__name__)

PACK_SECONDS = 0.25
MOST_RUNS = 1000


def dispatch(store: Store, app: Celery, lane: str) -> None:
    """Send packs until the queue has enough. A full server gets none, and a pack that is not sent comes back."""
    with contextlib.suppress(ServerFull):
        while cut := store.script("cut", lane, secrets.token_hex(4), PACK_SECONDS, MOST_RUNS):
            pack, first = cut[0].decode(), Run.decode(cut[2])
            try:
                app.send_task(
                    TASK,
                    (pack,),
                    task_id=pack,
                    queue=lane,
                    shadow=first.request.problem
                    if first.request.problem in problem_ids()
                    else TASK,  # a Prometheus label
                    argsrepr=_described(pack, first, cut[1]),
                    kwargsrepr="",
                    ignore_result=True,
                    retry=False,
                )
            except (KombuError, RedisError, OSError) as error:
                log.info("pack %s was not sent (%s)", pack, type(error).__name__)
                store.script("bury", pack, "", "")
                return


def _described(pack: str, first: Run, size: int) -> str:
    more = f", and {size - 1} more runs" if size > 1 else ""
    name, method = (first.name or "unnamed")[:80], first.request.method[:40]
    return f"batch {pack.partition('-')[0]}: {name}, {method}, seed {first.request.seed}{more}"
