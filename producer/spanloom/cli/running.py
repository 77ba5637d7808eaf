"""The commands that compute."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note, number

if TYPE_CHECKING:
    from spanloom.jobs import Job

app = typer.Typer()


@app.command()
def solve(
    problem: flags.Problem,
    source: flags.Input,
    method: flags.Method = "auto",
    options: flags.Options = None,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = None,
    effort: flags.Effort = None,
    memory_limit: flags.MemoryLimit = None,
    fields: flags.Fields = None,
    tables: flags.Tables = None,
    columns: flags.Columns = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Do one run in this process, with no queue."""
    from spanloom.cli import bars, calls, views, writing
    from spanloom.local import solve_job

    call = calls.Call.of(locals())
    outputs = writing.for_run(out, problem, call.files(source))
    job = call.job(problem, source)
    if outputs:
        outputs.admit(job)
    with bars.watching_run() as watcher:
        result = solve_job(job, watcher)
    with writing.afterwards(outputs, result):
        if json:
            views.print_json([result])
        else:
            views.print_result(result)
    if not result.answered:
        raise typer.Exit(1)


@app.command()
def run(
    words: flags.Work,
    method: flags.Method = "auto",
    options: flags.Options = None,
    seed: flags.Seed = 0,
    repeat: flags.Repeat = None,
    time_limit: flags.TimeLimit = None,
    effort: flags.Effort = None,
    memory_limit: flags.MemoryLimit = None,
    fields: flags.Fields = None,
    tables: flags.Tables = None,
    columns: flags.Columns = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    fresh: flags.Fresh = False,
    keep: flags.Keep = "all",
    workers: flags.Workers = None,
    out: flags.Out = None,
    json: flags.Json = False,
    dry_run: flags.DryRun = False,
) -> None:
    """Submit a batch, show its progress and print its summary."""
    from spanloom.cli import calls, waiting, writing
    from spanloom.client import Client

    work = calls.Work(words, calls.Call.of(locals()))
    outputs = writing.for_work(out, work)
    if dry_run:
        _estimate(work.jobs, workers, json)
    with Client(workers=workers) as client:
        client._service.start_workers()  # they boot while the batch is submitted
        waiting.see_through(work.submit(client), json, outputs)


@app.command()
def submit(
    words: flags.Work,
    method: flags.Method = "auto",
    options: flags.Options = None,
    seed: flags.Seed = 0,
    repeat: flags.Repeat = None,
    time_limit: flags.TimeLimit = None,
    effort: flags.Effort = None,
    memory_limit: flags.MemoryLimit = None,
    fields: flags.Fields = None,
    tables: flags.Tables = None,
    columns: flags.Columns = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    fresh: flags.Fresh = False,
    keep: flags.Keep = "all",
    dry_run: flags.DryRun = False,
) -> None:
    """Submit a batch, print its id and return."""
    from spanloom.cli import calls, waiting
    from spanloom.client import Client

    work = calls.Work(words, calls.Call.of(locals()))
    if dry_run:
        _estimate(work.jobs, None, False)
    with Client() as client:
        batch = work.submit(client)
        print(batch.id)
        waiting.say_who_will_run(batch)


@app.command()
def wait(batch: flags.BatchId, workers: flags.Workers = None, out: flags.Out = None, json: flags.Json = False) -> None:
    """Wait for a batch, or resume one, and print its summary."""
    from spanloom.cli import waiting, writing
    from spanloom.client import Client

    with Client(workers=workers) as client:
        found = client.batch(batch)
        waiting.see_through(found, json, writing.for_batch(out, found))


@app.command()
def replay(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A run's id; `spanloom results BATCH` lists them.")],
) -> None:
    """Compute a stored run again, and say whether it is identical."""
    from spanloom import replaying
    from spanloom.cli import bars
    from spanloom.client import Client

    with Client() as client, bars.watching_run() as watcher:
        outcome = replaying.replay(client._service.store, run, watcher)
    stored, again = outcome.stored, outcome.again
    then, now = (f"{result.status}, objective {number(result.objective)}" for result in (stored, again))
    if outcome.identical:
        print(f"identical: {then}, with seed {stored.seed} and effort {stored.effort}")
        return
    print(f"different: it was {then}; now it is {now}" + (", with another solution" if then == now else ""))
    versions = [(result.provenance or {}).get("solver_version") for result in (stored, again)]
    if versions[0] != versions[1]:
        note("The run was computed by solver version {}, and this is {}.".format(*versions))
    elif not stored.replayable:
        note("The run is not replayable: the clock shaped its outcome.")
    raise typer.Exit(1)


def _estimate(jobs: Iterable["Job"], workers: int | None, json: bool) -> NoReturn:
    from spanloom.cli.estimating import print_estimate

    raise typer.Exit(0 if print_estimate(jobs, workers, json) else 1)
