"""The commands that compute."""

from typing import Annotated

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note, number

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
    from spanloom.cli import bars, calls, views
    from spanloom.local import solve_job

    job = calls.Call.of(locals()).job(problem, source)
    with bars.watching_run() as watcher:
        result = solve_job(job, watcher)
    if json:
        views.print_json([result])
    else:
        views.print_result(result, job.instance)
    if out:
        out.write_text(result.to_json() + "\n", "utf-8")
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
) -> None:
    """Submit a batch, show its progress and print its summary."""
    from spanloom.cli import calls, waiting
    from spanloom.client import Client

    work = calls.Work(words, calls.Call.of(locals()))
    with Client(workers=workers) as client:
        client._service.start_workers()  # they boot while the batch is submitted
        waiting.see_through(work.submit(client), json, out)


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
) -> None:
    """Submit a batch, print its id and return."""
    from spanloom.cli import calls, waiting
    from spanloom.client import Client

    work = calls.Work(words, calls.Call.of(locals()))
    with Client() as client:
        batch = work.submit(client)
        print(batch.id)
        waiting.say_who_will_run(batch)


@app.command()
def wait(batch: flags.BatchId, workers: flags.Workers = None, out: flags.Out = None, json: flags.Json = False) -> None:
    """Wait for a batch, or resume one, and print its summary."""
    from spanloom.cli import waiting
    from spanloom.client import Client

    with Client(workers=workers) as client:
        waiting.see_through(client.batch(batch), json, out)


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
