"""`--dry-run`: how many runs a call stands for, and how long they can take."""

import json
from collections import Counter
from collections.abc import Iterable

from spanloom import settings
from spanloom.cli.terminal import note, print_table
from spanloom.jobs import Job, Unusable, seeds_of, vetted
from spanloom_tasks.core import Invalid

ROWS = 50
FAULTS = 10


def print_estimate(jobs: Iterable[Job], workers: int | None, as_json: bool) -> bool:
    """Returns whether every job is valid, as far as can be told without running it."""
    counts, faults = _count(jobs)
    workers = workers or settings.cores()
    runs = counts.total()
    unlimited = sum(count for (*_, seconds), count in counts.items() if seconds is None)
    total = sum(count * (seconds or 0) for (*_, seconds), count in counts.items())
    longest = max((seconds or 0 for *_, seconds in counts), default=0)
    elapsed = min(total, (total - longest) / workers + longest)  # Graham's bound on list scheduling
    for fault in faults[:FAULTS]:
        note(fault)
    if as_json:
        figures = {"runs": runs, "invalid": len(faults), "without_time_limit": unlimited, "workers": workers}
        print(json.dumps(figures | {"worst_case_seconds": total, "worst_case_elapsed_seconds": elapsed}))
        return not faults
    print_table(
        ["problem", "method", "effort", "time limit", "runs"],
        (
            [problem, method, effort, seconds and f"{seconds:g} s", f"{count:,}"]
            for (problem, method, effort, seconds), count in list(counts.items())[:ROWS]
        ),
    )
    if len(counts) > ROWS:
        print(f"... and {len(counts) - ROWS:,} more settings")
    print(f"\n{runs:,} run{'s' * (runs != 1)}" + (f", and {len(faults):,} invalid" if faults else ""))
    if total:
        print(f"at worst {_duration(total)} of computing, or {_duration(elapsed)} with --workers {workers}")
    if unlimited:
        print(f"{unlimited:,} of them have an effort and no time limit, so their time is not counted")
    return not faults


def _count(jobs: Iterable[Job]) -> tuple[Counter[tuple[str, str, int | None, float | None]], list[str]]:
    counts: Counter[tuple[str, str, int | None, float | None]] = Counter()
    faults = []
    for job in jobs:
        try:
            if isinstance(job.instance, Unusable):
                raise Invalid(job.instance.fault)
            request = vetted(job)
        except Invalid as error:
            faults.append(f"{job.name}: invalid: {error}")
            continue
        method = " ".join([job.method, *(f"{name}={value}" for name, value in request.options.items())])
        counts[job.problem, method, request.effort, request.seconds] += len(seeds_of(job))
    return counts, faults


def _duration(seconds: float) -> str:
    for unit, size in ("days", 86400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f}".removesuffix(".0") + f" {unit}"
    return f"{seconds:.3g} s"
