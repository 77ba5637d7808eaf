"""Run every method of each problem on samples from small to large under a short time limit, and list the faults.

A fault is a crash, a refused answer, or a run that ends more than 10% and half a second late. A method that refuses a
size, or has no answer in time, is within its rights. The exit status is 1 if there is a fault.
"""

import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.sweeping import arguments, in_fresh_process, overran
from benchmarks.tables import hardware, print_table
from spanloom_tasks.core import catalogue, solving
from spanloom_tasks.core.runs import Request, Status

STEP, LARGEST = 6, 100_000
"""Sizes grow by this factor, up to a tenth of the problem's scale or to this; beyond it, checking takes the time."""


def _runs(id: str, time_limit: float) -> list[tuple[str, int, float, str]]:
    """Each run's method, size, seconds and fault."""
    problem, runs = catalogue.load(id), []
    largest = min(LARGEST, max(problem.scale.size // 10, min(problem.scale.size, 500)))
    sizes = [largest]
    while sizes[0] // STEP > problem.example_size:
        sizes.insert(0, sizes[0] // STEP)
    for size in sizes:
        instance = problem.sample(size, np.random.default_rng(1))
        for method in problem.methods:
            outcome = solving.solve(Request(id, method.name, time_limit=time_limit), instance)
            fault = "late" if overran(outcome.seconds, time_limit) else ""
            if outcome.status is Status.FAILED and str(outcome.message).startswith(
                ("the method crashed", "the checker")
            ):
                fault = str(outcome.message)
            runs.append((method.name, size, outcome.seconds, fault))
    return runs


def _faults(ids: list[str], time_limit: float, counts: list[int]) -> Iterator[list[object]]:
    for id in ids:
        try:
            runs = in_fresh_process(_runs, id, time_limit)
        except ChildProcessError as error:
            runs = [(None, None, None, str(error))]
        faults = [[f"`{id}`", *run] for run in runs if run[-1]]
        counts[:] = counts[0] + len(runs), counts[1] + len(faults)
        yield from faults


def main() -> int:
    ids, time_limit = arguments("benchmarks.limits", __doc__, 0.5)
    counts = [0, 0]
    print(hardware())
    header = ["problem", "method", "size", "seconds", "fault"]
    print_table(f"Faults, with a limit of {time_limit:g} s", header, _faults(ids, time_limit, counts))
    print(f"\n{counts[1]} faults in {counts[0]:,} runs of {len(ids)} problems.")
    return int(bool(counts[1]))


if __name__ == "__main__":
    sys.exit(main())
