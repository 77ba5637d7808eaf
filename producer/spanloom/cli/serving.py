"""The commands that keep running: workers, Flower, or both."""

import contextlib
import signal
import time

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note

app = typer.Typer()


@app.command()
def up(workers: flags.Workers = None, host: flags.Host = "127.0.0.1", port: flags.Port = 5555) -> None:
    """Run the server, workers and Flower on this machine, until Ctrl-C."""
    from spanloom import settings
    from spanloom.service import Service
    from spanloom_worker.dashboard import check_exposure

    check_exposure(host, port)
    slots = workers or settings.cores()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as stack:
        service = stack.enter_context(contextlib.closing(Service(None, None)))
        children = []
        for arguments in ("worker", slots), ("flower", host, port):
            children.append(service.child(*arguments))
            stack.callback(children[-1].stop)
        note(f"{slots} workers serve every batch. Flower is at {_page(host, port)}. Ctrl-C stops them; no run is lost.")
        while True:
            time.sleep(1)
            service.store.call("PING")  # restarts the embedded server if all that guards it was killed
            for child in children:
                child.keep_alive()


@app.command()
def worker(workers: flags.Workers = None) -> None:
    """Attach worker processes to the server. SIGTERM lets their runs finish."""
    from spanloom import settings
    from spanloom.service import Service
    from spanloom_tasks.core.sources import solver_version
    from spanloom_worker.worker import Worker

    slots = workers or settings.cores()
    with contextlib.closing(Service(None, None)) as service:
        note(f"{slots} workers of solver version {solver_version()} are attached to {service.address}.")
        code = Worker(service.address, slots).run()
    raise typer.Exit(code)


@app.command()
def flower(host: flags.Host = "127.0.0.1", port: flags.Port = 5555) -> None:
    """Serve Flower, the live view of workers and runs."""
    from spanloom.service import Service
    from spanloom_worker.dashboard import check_exposure, run_flower

    check_exposure(host, port)
    with contextlib.closing(Service(None, None)) as service:
        note(f"Flower is at {_page(host, port)}.")
        run_flower(service.address, host, port)


def _page(host: str, port: int) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/tasks"
