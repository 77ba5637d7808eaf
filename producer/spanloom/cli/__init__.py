"""The command line. A command imports what it needs when it runs, so that `--help` is instant."""

import io
import os
import signal
import sys
import warnings
from typing import Annotated, Any

import typer

from spanloom.cli import browsing, managing, reporting, running, serving
from spanloom.cli.terminal import note
from spanloom_worker import VERSION, use_one_core

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for commands in running, managing, reporting, browsing, serving:
    app.add_typer(commands.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from spanloom_tasks.core.sources import solver_version

        print(f"spanloom {VERSION} (solver version {solver_version()})")
        raise typer.Exit


@app.callback()
def _spanloom(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """In what order should a network be built or restored? Checked, bounded and replayable answers, in batches.

    \b
    Try: spanloom run construction.connection-time topohub:sndlib/germany50 --repeat 4 --time-limit 2
    """


def main() -> None:
    use_one_core()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may hold letters that the terminal's encoding lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = _show_warning
    warnings.filterwarnings("always", message="lost the server")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell starts background jobs with it ignored
    try:
        app(prog_name="spanloom")
    except Exception as error:
        from spanloom_tasks.core.errors import SpanloomError

        if not isinstance(error, SpanloomError | OSError):
            raise
        note(f"error: {error}")
        sys.exit(2)
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:  # the reader, such as `head`, has had enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"warning: {message}")
