"""Benchmark the construction schedulers through the service, and print the tables as Markdown.

A suite is a module of this package with a function `run(data: Path, client: spanloom.Client) -> None`.
"""

import argparse
import importlib
import os
import pkgutil
import tempfile
from pathlib import Path

import spanloom
from benchmarks.tables import hardware


def suites() -> list[str]:
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    public = [name for name in names if not name.startswith("_")]
    return [name for name in public if hasattr(importlib.import_module(f"{__package__}.{name}"), "run")]


def main() -> None:
    known = suites()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.construction", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="the folder of public data sets")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(known)}; by default all")
    parser.add_argument("--workers", type=int, default=1, help="at most one for each core (default 1)")
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    if unknown := [name for name in arguments.suites if name not in known]:
        parser.error(f"unknown suite {unknown[0]!r}; choose from {', '.join(known)}")
    print(hardware())
    with tempfile.TemporaryDirectory() as home:
        # An empty store of its own, so that no earlier result or bound is reused.
        os.environ["SPANLOOM_HOME"] = home
        os.environ.pop("SPANLOOM_REDIS_URL", None)
        with spanloom.Client(workers=arguments.workers) as client:
            for name in arguments.suites or known:
                importlib.import_module(f"{__package__}.{name}").run(arguments.data, client)


if __name__ == "__main__":
    main()
