"""One pass over a batch, which keeps a few numbers a run and no solution."""

import itertools
import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from spanloom.batches import Batch
from spanloom.paging import PAGE
from spanloom.reading import batch_key
from spanloom.reports.svg import PALETTE
from spanloom_tasks.core import bounds
from spanloom_tasks.core.runs import ANSWERS, Request, Status
from spanloom_worker.errors import ServiceError
from spanloom_worker.store.records import KEY_LENGTH, Run, StoredResult

_PARTICULARS = re.compile(r"'[^']*'|\"[^\"]*\"|[0-9][0-9.,]*")


class Setting(NamedTuple):
    """A method with its options and limits."""

    method: str
    options: str
    seconds: float | None
    effort: int | None
    memory: int | None

    @classmethod
    def of(cls, request: Request) -> "Setting":
        options = ", ".join(
            f"{name}={value if isinstance(value, str) else json.dumps(value, default=str)}"
            for name, value in request.options.items()
        )
        return cls(request.method, options, request.seconds, request.effort, request.memory_limit)


class Row(NamedTuple):
    """A finished run."""

    key: str
    seed: int
    status: Status
    objective: float | None
    bound: float | None
    seconds: float
    kept: bool


@dataclass(slots=True)
class Case:
    """An instance, with its runs by setting. Jobs may give one instance several names."""

    problem: str
    layers: tuple[str, ...]
    names: dict[str, None] = field(default_factory=dict)
    trials: dict[Setting, list[Row]] = field(default_factory=dict)
    sign: int = 1
    best: Row | None = None
    """The best answer."""
    best_setting: Setting | None = None
    bound: float | None = None

    @property
    def name(self) -> str:
        return next(iter(self.names))

    @property
    def objective(self) -> float | None:
        return self.best.objective if self.best else None

    @property
    def gap(self) -> float | None:
        """Of the best answer to the best bound of any run."""
        if self.objective is None or self.bound is None:
            return None
        return 0 if bounds.alike(self.objective, self.bound) else bounds.gap(self.objective, self.bound)

    def excess(self, objective: float) -> float:
        """How much worse than the best answer, as a share of that; 1 if the best is 0."""
        assert self.objective is not None
        if bounds.gap(objective, self.objective) <= bounds.TOLERANCE:
            return 0
        return abs(objective - self.objective) / abs(self.objective or objective)

    def add(self, setting: Setting, row: Row) -> None:
        self.trials.setdefault(setting, []).append(row)
        if row.status in ANSWERS and (self.best is None or self._rank(row) < self._rank(self.best)):
            self.best, self.best_setting = row, setting
        if row.bound is not None and (self.bound is None or self.sign * row.bound > self.sign * self.bound):
            self.bound = row.bound

    def _rank(self, row: Row) -> tuple[float, bool]:
        return self.sign * (row.objective or 0), not row.kept


@dataclass(slots=True)
class Cause:
    """Runs without an answer whose messages differ only in names and numbers, with the first as an example."""

    status: str
    message: str
    name: str
    runs: int = 0


class Survey:
    def __init__(self, batch: Batch) -> None:
        self.batch, self.progress = batch, batch.status()
        self._cases: dict[tuple[str, tuple[str, ...]], Case] = {}
        self._causes: dict[tuple[str, str], Cause] = {}
        self.statuses: Counter[str] = Counter()
        seen, settings = set(), dict[Setting, Setting]()
        for key, name, run, result in self._lines():
            case = self._case(run, name)
            if key in seen:
                continue
            seen.add(key)
            if result is None:
                self._count("cancelled" if self.progress.state == "cancelled" else "unfinished", "", name)
                continue
            outcome, setting, case.sign = result.outcome, Setting.of(run.request), result.sign
            figures = outcome.objective, outcome.bound, outcome.seconds
            row = Row(key, run.request.seed, outcome.status, *figures, result.kept)
            case.add(settings.setdefault(setting, setting), row)
            self._count(outcome.status.value, outcome.message or "", name)
        self.cases = [case for case in self._cases.values() if case.layers]
        self.causes = sorted(self._causes.values(), key=lambda cause: -cause.runs)
        self.labels = _labels(list(settings))
        self.colors = dict(zip(self.labels.values(), itertools.cycle(PALETTE), strict=False))
        """By label, so that a method looks the same in every chart."""

    def _case(self, run: Run, name: str) -> Case:
        identity = run.request.problem, tuple(run.layers)
        case = self._cases.get(identity) or self._cases.setdefault(identity, Case(*identity))
        case.names[name] = None
        return case

    def _count(self, status: str, message: str, name: str) -> None:
        self.statuses[status] += 1
        if status not in ANSWERS:
            self._causes.setdefault((status, _PARTICULARS.sub("", message)), Cause(status, message, name)).runs += 1

    def _lines(self) -> Iterator[tuple[str, str, Run, StoredResult | None]]:
        store, id = self.batch._service.store, self.batch.id
        for start in range(0, self.progress.jobs, PAGE):
            lines = store.call("LRANGE", batch_key(id, "lines"), start, start + PAGE - 1)
            keys = [line[:KEY_LENGTH] for line in lines]
            runs = store.call("HMGET", batch_key(id, "runs"), *keys) if keys else []
            if not runs or None in runs:
                raise ServiceError(f"batch {id} was deleted while it was being read")
            for line, data, result in zip(
                lines, runs, store.call("HMGET", batch_key(id, "results"), *keys), strict=True
            ):
                run = Run.decode(data)
                name = line[KEY_LENGTH + 1 :].decode() or run.name or f"instance {''.join(run.layers[-1:])[:6]}"
                yield line[:KEY_LENGTH].decode(), name, run, result and StoredResult.decode(result)


def _labels(settings: list[Setting]) -> dict[Setting, str]:
    """Limits are named only where they tell two settings apart."""
    alike = Counter(setting[:2] for setting in settings)
    labels = {}
    for setting in settings:
        details = [setting.options]
        if alike[setting[:2]] > 1:
            details.append(f"{setting.seconds:g} s" if setting.seconds else "")
            details.append("" if setting.effort is None else f"effort {setting.effort:,}")
            details.append(f"{setting.memory / 2**20:g} MB" if setting.memory else "")
        labels[setting] = setting.method + (f" ({', '.join(filter(None, details))})" if any(details) else "")
    return labels
