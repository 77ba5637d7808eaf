"""The totals of the runs that differ only in their seeds."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from spanloom_tasks.core import bounds
from spanloom_tasks.core.integers import plain_number
from spanloom_tasks.core.runs import Status
from spanloom_worker import codec
from spanloom_worker.store.connection import Store
from spanloom_worker.store.records import Run, StoredResult


@dataclass
class Summary:
    """One row for each instance, method, options and limits. docs/results.md gives each field's meaning."""

    name: str | None
    instance: str
    problem: str
    method: str
    options: Mapping[str, Any]
    time_limit: float | None
    effort: int | None
    runs: int
    answered: int
    status: str | None = None
    best: float | None = None
    mean: float | None = None
    median: float | None = None
    spread: float | None = None
    worst: float | None = None
    hits: int = 0
    best_seed: int | None = None
    best_run: str | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None


def read_summaries(store: Store, batch: str, start: int, stop: int) -> Iterator[Summary]:
    for first, size, packed, first_result, *ranking in store.script("groups", batch, start, stop - 1, bounds.TOLERANCE):
        run, totals = Run.decode(first), codec.decode(packed) if packed else [0]
        request = run.request
        settings = request.problem, request.method, request.options, request.time_limit, request.effort
        summary = Summary(run.name, _identity(run), *settings, runs=int(size), answered=totals[0])
        if summary.answered:
            summary.seconds = round(totals[1] / summary.answered, 6)
        if ranking:
            _add_values(summary, totals, *ranking[0])
        elif first_result:
            summary.status = StoredResult.decode(first_result).outcome.status.value
        yield summary


def _identity(run: Run) -> str:
    return codec.digest(codec.encode([run.request.problem, run.layers, run.fault]), 8)


def _add_values(summary: Summary, totals: list[Any], key: bytes, run: bytes, result: bytes, *places: Any) -> None:
    best = StoredResult.decode(result)
    summary.status, summary.best = best.outcome.status.value, best.outcome.objective
    summary.best_run, summary.best_seed = key.decode(), Run.decode(run).request.seed
    worst, below_middle, above_middle = (best.sign * float(rank) for rank in places[:3])
    summary.hits = places[3]
    if summary.best is None:
        return
    _, _, count, mean, squares, *bound = totals
    if worst == summary.best or (isinstance(summary.best, int) and abs(summary.best) > 2**53 and summary.hits == count):
        summary.mean = summary.median = summary.worst = summary.best  # exact, even for a count past a float's range
        summary.spread = 0
    else:
        # The running totals depend, in their last digits, on the order in which results arrived.
        summary.mean = plain_number(float(f"{best.sign * mean:.13g}"))
        summary.spread = plain_number(float(f"{math.sqrt(max(squares, 0) / max(count - 1, 1)):.9g}"))
        summary.median, summary.worst = plain_number((below_middle + above_middle) / 2), plain_number(worst)
    if best.outcome.status is Status.OPTIMAL:
        summary.bound, summary.gap = summary.best, 0.0
    elif bound:
        summary.bound = plain_number(best.sign * bound[0])
        summary.gap = bounds.gap(summary.best, summary.bound)
        if bounds.alike(summary.best, summary.bound):
            summary.status, summary.bound, summary.gap = Status.OPTIMAL.value, summary.best, 0.0
