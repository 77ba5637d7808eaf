"""Who is attached to the store."""

from typing import NamedTuple

from spanloom_worker.store.connection import PREFIX, Store

SILENT_SECONDS = 5


class Attached(NamedTuple):
    lane: str
    """The Celery queue that it serves: its solver version, or a private name for the workers of one command."""
    slots: int
    version: str


def attached_workers(store: Store) -> list[Attached]:
    """The workers that have given a sign of life in the last few seconds."""
    now = store.call("TIME")[0]
    rows = (row.decode().split(" ") for row in store.call("HVALS", PREFIX + "workers"))
    return [
        Attached(lane, int(slots), version) for lane, slots, version, seen in rows if now - float(seen) < SILENT_SECONDS
    ]
