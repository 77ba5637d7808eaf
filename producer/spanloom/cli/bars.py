"""Shows on standard error how work is going: a bar on a terminal, and a line now and then in a log."""

import contextlib
import math
import sys
import time
from collections.abc import Iterator
from typing import Any

from spanloom.cli.terminal import note, number
from spanloom.progress import Progress
from spanloom_tasks.core import Deadline, clock
from spanloom_tasks.core.context import Watcher
from spanloom_worker.limits import listening

QUIET_SECONDS = 1
LOG_SECONDS = 10


class Bar:
    """Nothing is shown for work that ends at once."""

    def __init__(self) -> None:
        self._began = self._logged = time.monotonic()
        self._live: Any = None
        self._said_compiling = False

    def compiling(self) -> None:
        if not self._said_compiling:
            self._said_compiling = True
            note("Compiling the solver for this machine. This happens once and does not count against time limits.")

    def show(self, done: float, total: float | None, text: str) -> None:
        now = time.monotonic()
        if not sys.stderr.isatty():
            if now - self._logged >= LOG_SECONDS:
                self._logged = now
                note(text)
        elif now - self._began >= QUIET_SECONDS:
            self._live = self._live or _start_bar()
            self._live.update(0, completed=done, total=total, description=text)

    def show_batch(self, progress: Progress) -> None:
        if progress.compiling:
            self.compiling()
        best = "" if progress.best is None else f", best {number(progress.best)}"
        state = f"{progress.finished:,} of {progress.runs:,} runs{best}" + (", compiling" if progress.compiling else "")
        self.show(progress.finished, progress.runs, state)

    def close(self) -> None:
        if self._live:
            self._live.stop()


class _RunWatcher(Watcher):
    def __init__(self, bar: Bar) -> None:
        self._bar, self._deadline, self._seconds = bar, Deadline(math.inf), math.inf

    def started(self, deadline: Deadline) -> None:
        self._deadline, self._seconds = deadline, deadline.remaining

    def improved(self, objective: float) -> None:
        timed = self._seconds < math.inf
        done = self._seconds - self._deadline.remaining if timed else 0
        self._bar.show(done, self._seconds if timed else None, f"best {number(objective)}")


@contextlib.contextmanager
def watching_run() -> Iterator[Watcher]:
    """The watcher for a run in this process."""
    bar = Bar()
    with contextlib.closing(bar), listening(lambda event: bar.compiling() if event is clock.Event.COMPILING else None):
        yield _RunWatcher(bar)


def _start_bar() -> Any:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.BarColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TimeElapsedColumn(),
    )
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("")
    bar.start()
    return bar
