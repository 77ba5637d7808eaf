"""The commands that look at stored batches, or change them."""

from typing import TYPE_CHECKING

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note, number, print_table, printable

if TYPE_CHECKING:
    from spanloom.progress import Progress

app = typer.Typer()


@app.command()
def status(batch: flags.BatchId, json: flags.Json = False) -> None:
    """Say how far a batch has come."""
    from spanloom.cli import views, waiting
    from spanloom.client import Client

    with Client() as client:
        found = client.batch(batch)
        progress = found.status()
        if json:
            _print_json(progress)
            return
        best = "" if progress.best is None else f", best {number(progress.best)}"
        print(printable(f"batch {batch} ({progress.title}): {views.describe(progress)}{best}"))
        if not progress.running:
            waiting.say_who_will_run(found)


@app.command()
def results(batch: flags.BatchId, out: flags.Out = None, json: flags.Json = False) -> None:
    """List the runs that a batch has finished."""
    from spanloom.cli import views, waiting, writing
    from spanloom.client import Client

    with Client() as client:
        found = client.batch(batch)
        progress = found.status()
        with writing.afterwards(writing.for_batch(out, found), found):
            if json:
                views.print_json(found.results())
            elif not out:
                views.print_runs(found.results(solutions=False))
                print()
                views.print_summary(found, progress)
        if progress.state != "finished" and (json or out):
            note(f"batch {batch}: {views.describe(progress)}")
        waiting.conclude(progress)


@app.command()
def batches(json: flags.Json = False) -> None:
    """List the stored batches, the oldest first."""
    from spanloom.client import Client

    with Client() as client:
        found = [batch.status() for batch in client.batches()]
    if json:
        for progress in found:
            _print_json(progress)
    elif found:
        print_table(
            ["batch", "created (UTC)", "title", "state", "runs", "finished", "answered"],
            (
                [
                    row.batch,
                    row.created[:19].replace("T", " "),
                    row.title,
                    row.state,
                    row.runs,
                    row.finished,
                    row.answered,
                ]
                for row in found
            ),
        )
    else:
        note("There are no batches yet.")


@app.command()
def cancel(batch: flags.BatchId) -> None:
    """Stop a batch. Its finished runs are kept."""
    from spanloom.cli import views
    from spanloom.client import Client

    with Client() as client:
        found = client.batch(batch)
        found.cancel()
        print(f"batch {batch}: {views.describe(found.status())}")


@app.command()
def retry(batch: flags.BatchId) -> None:
    """Queue again a batch's runs that have no answer."""
    from spanloom.cli import waiting
    from spanloom.client import Client

    with Client() as client:
        found = client.batch(batch)
        print(f"batch {batch}: {found.retry():,} runs to do")
        waiting.say_who_will_run(found)


@app.command()
def delete(batch: flags.BatchId) -> None:
    """Remove a batch, and whatever no other batch uses."""
    from spanloom.client import Client

    with Client() as client:
        client.batch(batch).delete()
    print(f"batch {batch}: deleted")


def _print_json(progress: "Progress") -> None:
    import json

    from spanloom.results import json_number

    print(json.dumps(vars(progress) | {"best": json_number(progress.best)}))
