"""Results and summaries as a person reads them."""

import itertools
import sys
from collections.abc import Iterable, Sequence

from spanloom.batches import Batch
from spanloom.cli.solutions import print_solution
from spanloom.cli.terminal import note, number, percent, print_table, printable
from spanloom.progress import Progress
from spanloom.results import Result
from spanloom.summaries import Summary

SUMMARY_ROWS = 50
FAULTS = 10


def print_json(results: Iterable[Result]) -> None:
    for result in results:
        sys.stdout.buffer.write(result.to_json().encode() + b"\n")
    sys.stdout.buffer.flush()


def print_result(result: Result) -> None:
    if not result.answered:
        note(f"{result.status}: {result.message}")
        return
    figures = [f"objective {number(result.objective)}"] if result.objective is not None else []
    figures += [f"bound {number(result.bound)}", f"gap {percent(result.gap)}"] if result.gap else []
    print(printable(", ".join([result.status, *figures]) + (f": {result.message}" if result.message else "")))
    if result.solved_by:
        print(f"by {result.solved_by} in {result.seconds:.3g} s, with seed {result.seed} and effort {result.effort}")
    print_solution(result)


def print_summary(batch: Batch, progress: Progress) -> None:
    """The summary, and for a batch on one instance the start of its best solution."""
    summary = batch.summary()
    rows = summary[:SUMMARY_ROWS]
    several_problems, several_limits = (len(set(map(key, rows))) > 1 for key in (lambda row: row.problem, _limit))
    print_table(
        ["instance", "problem", "method", "limit", "status", "runs", "best", "mean", "median", "spread", "worst",
         "hits", "best seed", "bound", "gap", "seconds"],
        (
            [row.name, row.problem if several_problems else None, _method(row), _limit(row) if several_limits else None,
             row.status, row.runs if row.answered == row.runs else f"{row.answered}/{row.runs}", number(row.best),
             *_spread(row), number(row.bound), percent(row.gap), None if row.seconds is None else f"{row.seconds:.2f}"]
            for row in rows
        ),
    )  # fmt: skip
    if len(summary) > len(rows):
        print(f"... and {len(summary) - len(rows):,} more rows; --out writes them all")
    elif len({row.instance for row in rows}) == 1 and (best := batch.best()):
        print_solution(best)
    print(f"\nbatch {batch.id}: {describe(progress)}")


def print_faults(batch: Batch, progress: Progress) -> None:
    faults = batch._unanswered(FAULTS)
    for result in faults:
        note(f"{result.name or result.run}: {result.status}: {result.message}")
    if (more := progress.finished - progress.answered - len(faults)) > 0:
        note(f"... and {more:,} more runs without an answer; `spanloom results {batch.id}` lists them")


def print_runs(results: Sequence[Result]) -> None:
    rows = (
        [result.run, result.name, _method(result), result.seed, result.status, number(result.objective),
         number(result.bound), percent(result.gap), f"{result.seconds:.2f}", result.effort, result.message]
        for result in results
    )  # fmt: skip
    headers = [
        "run",
        "instance",
        "method",
        "seed",
        "status",
        "objective",
        "bound",
        "gap",
        "seconds",
        "effort",
        "message",
    ]
    while page := list(itertools.islice(rows, 1000)):
        print_table(headers, page)


def describe(progress: Progress) -> str:
    counts = [f"{count:,} {status}" for status, count in progress.statuses.items()]
    counts += [f"{progress.running:,} running"] if progress.running else []
    reused = f"; {progress.reused:,} taken from earlier batches" if progress.reused else ""
    detail = f" ({', '.join(counts)}{reused})" if counts else ""
    return f"{progress.state}, {progress.finished:,} of {progress.runs:,} runs done{detail}"


def _method(row: Summary | Result) -> str:
    return " ".join([row.method, *(f"{name}={value}" for name, value in row.options.items())])


def _limit(row: Summary) -> str:
    limits = [f"{row.time_limit:g} s"] if row.time_limit else []
    return ", ".join(limits + ([] if row.effort is None else [f"effort {row.effort}"]))


def _spread(row: Summary) -> list[object]:
    if row.runs == 1 or row.best is None:
        return [None] * 6
    spread = number(float(f"{row.spread or 0:.3g}"))
    return [number(row.mean), number(row.median), spread, number(row.worst), row.hits, row.best_seed]
