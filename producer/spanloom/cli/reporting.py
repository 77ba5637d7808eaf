"""The command that writes a report."""

from pathlib import Path
from typing import Annotated

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note, printable

app = typer.Typer()


@app.command()
def report(
    batch: flags.BatchId,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default report-BATCH.html.")] = None,
    instance: Annotated[str | None, typer.Option(metavar="NAME", help="The instance whose solution is drawn.")] = None,
) -> None:
    """Write a batch's report as one HTML file that works offline."""
    from spanloom.cli import views
    from spanloom.client import Client

    with Client() as client:
        found = client.batch(batch)
        path = out or Path(f"report-{found.id}.html")
        found.report(path, instance=instance)
        if (progress := found.status()).state != "finished":
            note(f"batch {batch}: {views.describe(progress)}")
    print(printable(str(path)))
