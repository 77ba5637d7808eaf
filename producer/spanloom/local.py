"""Reading, solving and checking in this process, with no queue."""

import time
from collections.abc import Mapping
from os import PathLike
from typing import Any

from spanloom import formats
from spanloom.jobs import Job, vetted
from spanloom.results import Result, result_of
from spanloom_tasks.core import Invalid, catalogue, solving
from spanloom_tasks.core.context import Watcher
from spanloom_tasks.core.sources import solver_version
from spanloom_worker import codec
from spanloom_worker.running import provenance, solve_within_limits
from spanloom_worker.store.records import Run


def read(
    problem: str,
    source: Any,
    *,
    fields: Mapping[str, Any] | None = None,
    tables: Mapping[str, str | PathLike[str]] | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> dict[str, Any]:
    """An instance of the problem, as a mapping of fields with its tables by column.

    Args:
        source: A file, a folder of tables, `topohub:GROUP/NAME`, `random:SIZE[:SEED]`, a mapping (whose tables may be
            frames), a frame or a NetworkX graph.
        fields: Scalars and lists to set.
        tables: Tables to take from files of their own.
        columns: For a declared column, its name in the source.
        encoding, decimal: A text file's encoding and decimal mark, where they cannot be told.
    """
    return formats.read_instance(
        catalogue.load(problem),
        source,
        fields=fields or {},
        tables=tables or {},
        columns=columns or {},
        encoding=encoding,
        decimal=decimal,
    )


def solve(
    problem: str,
    instance: Any,
    *,
    method: str = "auto",
    options: Mapping[str, Any] | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    effort: int | None = None,
    memory_limit: float | str | None = None,
) -> Result:
    """Do one run. The arguments are those of a `Job`.

    A wrong call or an unreadable file raises `SpanloomError`. A bad instance gives a result with status `invalid`.
    """
    settings = {"options": options, "time_limit": time_limit, "effort": effort, "memory_limit": memory_limit}
    job = Job(problem, instance, name=formats.name_of(instance), method=method, seed=seed, **settings)  # type: ignore[arg-type]
    vetted(job)
    job.instance = read(problem, instance)
    return solve_job(job)


def solve_job(job: Job, watcher: Watcher | None = None) -> Result:
    """Do the run of a job whose instance has been read."""
    request, started = vetted(job), time.time()
    outcome = solve_within_limits(request, job.instance, watcher)
    try:
        layers = [codec.blob(job.instance).digest]
    except Invalid:  # the outcome already names the value at fault
        layers = []
    key, _ = Run(request, layers).encode(solver_version())
    return result_of(key, job.name, request, outcome, provenance(started))._of(lambda: job.instance)


def check(problem: str, instance: Any, solution: Mapping[str, Any]) -> float | None:
    """The objective of a solution, computed from the definition. Raises `SpanloomError` with its first fault."""
    return solving.check(catalogue.load(problem), read(problem, instance), solution)
