"""What the benchmarks over the whole catalogue share."""

import argparse
import multiprocessing
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from spanloom_tasks.core import Invalid, catalogue
from spanloom_tasks.core.runs import Request

SETUP_SECONDS = 300
"""What a process may take beyond its runs, for compiling and sampling, before it is ended."""


def arguments(module: str, description: str | None, time_limit: float) -> tuple[list[str], float]:
    """The problems and the time limit that the command line asks for."""
    parser = argparse.ArgumentParser(prog=f"python -m {module}", description=description)
    parser.add_argument("names", nargs="*", metavar="ID", help="problems or families; by default all")
    parser.add_argument("--time-limit", type=float, default=time_limit, metavar="SECONDS", help="for each run")
    given = parser.parse_args()
    try:
        ids = chosen(given.names)
        Request(ids[0], time_limit=given.time_limit).validate()
    except (ValueError, Invalid) as error:
        parser.error(str(error))
    return ids, given.time_limit


def chosen(names: list[str]) -> list[str]:
    """The problems with these ids or in these families; all if there are no names."""
    ids = catalogue.problem_ids()
    for name in names:
        if not any(name in (id, id.partition(".")[0]) for id in ids):
            raise ValueError(f"{name!r} is neither a problem nor a family")
    return [id for id in ids if not names or id in names or id.partition(".")[0] in names]


def overran(seconds: float, time_limit: float) -> bool:
    return seconds > time_limit + max(0.5, time_limit / 10)


def in_fresh_process(work: Callable[[str, float], Any], id: str, time_limit: float) -> Any:
    spawning = multiprocessing.get_context("spawn")
    receiver, sender = spawning.Pipe(duplex=False)
    process = spawning.Process(target=_send_result, args=(sender, work, id, time_limit))
    process.start()
    sender.close()
    try:
        if not receiver.poll(SETUP_SECONDS + 2 * time_limit):
            raise ChildProcessError("its process did not end")
        return receiver.recv()
    except EOFError:
        process.join()
        raise ChildProcessError(f"its process died with status {process.exitcode}") from None
    finally:
        process.kill()
        process.join()


def _send_result(sender: Connection, work: Callable[[str, float], Any], id: str, time_limit: float) -> None:
    sender.send(work(id, time_limit))
