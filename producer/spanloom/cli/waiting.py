"""Waits for a batch and prints what came of it."""

import contextlib
import sys
from typing import TYPE_CHECKING

import typer

from spanloom.batches import Batch
from spanloom.cli import views, writing
from spanloom.cli.bars import Bar
from spanloom.cli.terminal import note
from spanloom.progress import Progress
from spanloom.reading import Follower
from spanloom_worker.errors import ServerFull

if TYPE_CHECKING:
    from spanloom.exports.outputs import Outputs


def see_through(batch: Batch, json: bool, outputs: "Outputs | None") -> None:
    bar, follower = Bar(), Follower(batch._service.store, batch.id)

    def show(progress: Progress) -> None:
        bar.show_batch(progress)
        if json and not sys.stdout.isatty():  # on a terminal the lines would tear the bar
            views.print_json(follower.news())

    try:
        with contextlib.closing(bar):
            progress = batch.wait(progress=show)
    except KeyboardInterrupt:
        note("")
        note(f"Interrupted; finished runs are kept. Resume with: spanloom wait {batch.id}")
        if not batch._service.embedded:
            note(f"The attached workers go on with it. To stop them: spanloom cancel {batch.id}")
        raise typer.Exit(130) from None
    except ServerFull as error:
        raise ServerFull(f"{error} with `spanloom wait {batch.id}`") from None
    with writing.afterwards(outputs, batch):
        if json:
            views.print_json(follower.rest(progress.state == "cancelled"))
            note(f"batch {batch.id}: {views.describe(progress)}")
        else:
            views.print_summary(batch, progress)
            views.print_faults(batch, progress)
    conclude(progress)


def conclude(progress: Progress) -> None:
    if progress.state != "finished" or progress.answered < progress.runs:
        raise typer.Exit(1)


def say_who_will_run(batch: Batch) -> None:
    """For a command that returns with work still to do and no worker to do it."""
    service, progress = batch._service, batch.status()
    if progress.done or service.shared_slots(progress.solver_version):
        return
    if service.embedded:
        note(f"The batch is stored but not running. Run it with `spanloom wait {batch.id}` or `spanloom up`.")
    else:
        note(f"warning: {service.why_idle(progress.solver_version)}")
