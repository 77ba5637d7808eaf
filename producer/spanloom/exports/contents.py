"""What one run, or a batch, has to export."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from spanloom.batches import Batch
from spanloom.exports import tables
from spanloom.exports.tables import RUNS, SUMMARY, Columns
from spanloom.paging import PAGE
from spanloom.reading import batch_key, read_results
from spanloom.results import Result
from spanloom.solved import Solved
from spanloom_worker.errors import ServiceError
from spanloom_worker.instances import Instances
from spanloom_worker.store.records import Run

T = TypeVar("T")


def solutions(source: Result | Batch) -> Iterator[tuple[Result, Solved]]:
    """A run's solution, or the best of each row of a batch's summary."""
    if isinstance(source, Result):
        yield from [] if source._arrays is None else [(source, source._solved())]
        return
    for rows in _pages(source.summary()):
        yield from stored_solutions(source, [row.best_run for row in rows if row.best_run])


def stored_solutions(batch: Batch, runs: Sequence[str]) -> Iterator[tuple[Result, Solved]]:
    """Those of these finished runs whose solutions are kept. Neighbours that share a network read it once."""
    store = batch._service.store
    instances = Instances(store)
    for keys in _pages([run.encode() for run in runs]) if runs else ():
        stored = store.call("HMGET", batch_key(batch.id, "runs"), *keys)
        if None in stored:
            raise ServiceError(f"batch {batch.id} was deleted while it was being read")
        results = read_results(store, batch.id, keys, True, False)
        for result, instance in zip(results, instances.of(list(map(Run.decode, stored))), strict=True):
            if result._arrays is not None:
                yield result, Solved.of(result.problem, instance, result._arrays)


def pieces(source: Result | Batch, only: str | None) -> Iterator[tuple[str, Columns]]:
    """The pieces of every table, or `only` of one, each with its table's name."""
    batch = source if isinstance(source, Batch) else None
    if batch and only in (None, SUMMARY):
        yield from ((SUMMARY, tables.summary_columns(rows)) for rows in _pages(batch.summary()))
    if only not in (RUNS, SUMMARY):
        for result, solved in solutions(source):
            for name, table in tables.solution_tables(solved).items():
                if only in (None, name):
                    yield name, tables.keyed(result, table) if batch else table
    if only in (None, RUNS):
        results = [source] if isinstance(source, Result) else source.results(solutions=False)
        yield from ((RUNS, tables.run_columns(page)) for page in _pages(results))


def _pages(items: Sequence[T]) -> Iterator[Sequence[T]]:
    """At least one page, so that an empty table has its header."""
    return (items[start : start + PAGE] for start in range(0, max(len(items), 1), PAGE))
