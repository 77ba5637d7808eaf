"""How far a batch has come."""

from dataclasses import dataclass

from spanloom.results import timestamp
from spanloom_tasks.core import shown
from spanloom_tasks.core.integers import plain_number
from spanloom_tasks.core.runs import ANSWERS, Status
from spanloom_worker.errors import ServiceError
from spanloom_worker.store.connection import Store
from spanloom_worker.store.records import StoredResult

SUBMITTER_SILENCE = 6
"""After so many seconds without a sign of life, a submitter counts as gone."""


@dataclass
class Progress:
    """A batch's counts. Equal jobs are one run. docs/results.md gives each field's meaning."""

    batch: str
    title: str
    created: str
    solver_version: str
    state: str
    jobs: int
    runs: int
    finished: int
    running: int
    reused: int
    statuses: dict[str, int]
    best: float | None
    compiling: bool

    @property
    def done(self) -> bool:
        """Whether there is nothing more to wait for."""
        return self.state not in ("submitting", "open")

    @property
    def answered(self) -> int:
        return sum(count for status, count in self.statuses.items() if status in ANSWERS)


def read_progress(store: Store, batch: str) -> Progress:
    pairs, now, jobs, groups, running, news, leader = store.script("status", batch)
    meta = {name.decode(): value.decode() for name, value in zip(pairs[::2], pairs[1::2], strict=True)}
    if "created" not in meta:
        raise ServiceError(f"there is no batch {shown(batch)}; `spanloom batches` lists them")
    runs, finished = int(meta.get("runs", 0)), int(meta.get("finished", 0))
    statuses = {status.value: int(meta.get(f"status:{status}", 0)) for status in Status}
    if "cancelled" in meta:
        statuses[Status.CANCELLED] += runs - finished
    live = [line.decode().split(" ") for line in news]
    values = [(float(rank), plain_number(float(value))) for rank, value, _ in live if rank and groups == 1]
    if leader and (best := StoredResult.decode(leader)).outcome.objective is not None:
        values.append((best.sign * best.outcome.objective, best.outcome.objective))
    return Progress(
        batch=batch,
        title=meta["title"],
        created=timestamp(float(meta["created"])),
        solver_version=meta["version"],
        state=_state(meta, finished < runs, float(now)),
        jobs=jobs,
        runs=runs,
        finished=finished,
        running=running,
        reused=int(meta.get("reused", 0)),
        statuses={status: count for status, count in statuses.items() if count},
        best=min(values)[1] if values else None,
        compiling=any(compiling == "1" for _, _, compiling in live),
    )


def _state(meta: dict[str, str], unfinished: bool, now: float) -> str:
    if "deleting" in meta:
        return "deleting"
    if "cancelled" in meta and (unfinished or "sealed" not in meta):
        return "cancelled"
    if "sealed" not in meta and now - float(meta["submitter_seen"]) < SUBMITTER_SILENCE:
        return "submitting"
    if unfinished:
        return "open"
    return "finished" if "sealed" in meta else "incomplete"
