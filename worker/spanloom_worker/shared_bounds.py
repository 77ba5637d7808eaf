"""Keeps an instance's costly bound in the store, so that a batch of seeds pays for it once."""

from spanloom_tasks.core import bounds, catalogue, clock
from spanloom_tasks.core.bounds import KeptBound
from spanloom_tasks.core.sources import solver_version
from spanloom_worker import codec
from spanloom_worker.store.connection import PREFIX, Store
from spanloom_worker.store.records import Run


class StoredBound:
    def __init__(self, store: Store, run: Run) -> None:
        self._store, self._run = store, run

    def get(self) -> KeptBound | None:
        with clock.paused():  # an outage of the server must not use up the run's time
            stored = self._store.call("HGET", f"{PREFIX}bounds:{self._run.layers[-1]}", self._name())
        return None if stored is None else KeptBound(*codec.decode(stored))

    def put(self, bound: KeptBound) -> None:
        """Keep the better of this bound and one that another run stored meanwhile."""
        if other := self.get():
            sense = catalogue.load(self._run.request.problem).sense
            value = bounds.tighter(sense, bound.value, other.value)
            assert value is not None
            bound = KeptBound(value, max(bound.seconds, other.seconds), bound.final or other.final)
        with clock.paused():
            self._store.script("share_bound", self._run.layers[-1], self._name(), codec.encode(list(bound)))

    def _name(self) -> str:
        return " ".join([solver_version(), self._run.request.problem, *self._run.layers[:-1]])
