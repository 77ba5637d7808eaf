"""Fetches the instances of a pack as its runs need them, holding one at a time."""

from collections.abc import Iterator
from typing import Any

from spanloom_worker import codec
from spanloom_worker.store.blobs import read_blobs
from spanloom_worker.store.connection import Store
from spanloom_worker.store.records import Run, merged

GONE = object()
"""Stands for an instance that is no longer stored."""


class Instances:
    """The last instance stays decoded, since the next run, or the next pack, is often another seed of it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._held: dict[str, Any] = {}

    def of(self, runs: list[Run]) -> Iterator[Any]:
        """Each run's instance, in order."""
        wanted, before = [], list(self._held)
        for run in runs:
            wanted += [digest for digest in dict.fromkeys(run.layers) if digest not in before]
            before = run.layers
        blobs = read_blobs(self._store, wanted)
        for run in runs:
            held = self._held = {digest: self._held[digest] for digest in run.layers if digest in self._held}
            for digest in run.layers:
                if digest not in held:
                    data = next(blobs)
                    if data is None:
                        self._held = {}
                        yield GONE
                        return
                    held[digest] = codec.decode(data)
            yield merged([held[digest] for digest in run.layers]) if run.layers else None
