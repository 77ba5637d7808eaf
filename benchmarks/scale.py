"""Run each problem's `auto` on its sample at its declared scale and at a tenth of it, and print a Markdown table.

Times include validation and checking, but not compiling. Memory is the peak of the whole process, the instance
included. A search uses all its time, so it has no growth, and its small run gets a tenth of the time limit.
The exit status is 1 if a run ends without an answer, overruns its time, or grows faster than declared.
"""

import contextlib
import math
import resource
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.sweeping import arguments, in_fresh_process, overran
from benchmarks.tables import hardware, print_table
from spanloom_tasks.core import Scale, catalogue, solving
from spanloom_tasks.core.runs import ANSWERS, DEFAULT_TIME_LIMIT, Request

HEADER = ["problem", "size", "status", "gap", "seconds", "peak MB", "growth", "declared", "note"]

GROWTH_SLACK = 0.4
"""Over a tenfold size, a logarithm and the step from cache to main memory add about this much to the exponent."""

TOO_SHORT = 0.05
"""Below this many seconds, fixed costs hide the growth."""


class Measured(NamedTuple):
    size: int
    time_limit: float
    status: str
    gap: float | None
    seconds: float
    megabytes: int
    message: str | None

    @property
    def finished(self) -> bool:
        return self.status in ANSWERS and self.seconds < self.time_limit


def growth(small: Measured, large: Measured) -> float | None:
    """The exponent of the running time, if both runs ended by themselves."""
    if not (small.finished and large.finished and small.size < large.size and small.seconds > 0):
        return None
    return math.log(large.seconds / small.seconds) / math.log(large.size / small.size)


def faults(scale: Scale, small: Measured, large: Measured) -> list[str]:
    """Where the runs fall short of what the problem declares."""
    found = []
    for run in small, large:
        if run.status not in ANSWERS:
            found.append(f"no answer at {run.size:,}: {run.message}")
        elif overran(run.seconds, run.time_limit):
            found.append(f"overran its time limit at {run.size:,}")
    if scale.growth is not None and large.status in ANSWERS:
        exponent = growth(small, large)
        if not large.finished:
            found.append("used all its time, but declares a growth")
        elif exponent is not None and large.seconds >= TOO_SHORT and exponent > scale.growth + GROWTH_SLACK:
            found.append("grows faster than declared")
    return found


def _remark(scale: Scale, exponent: float | None, large: Measured) -> str:
    if exponent is None or scale.growth is None:
        return ""
    if large.seconds < TOO_SHORT:
        return "too quick to show its growth"
    return "grows more slowly than declared" if exponent < scale.growth - GROWTH_SLACK else ""


def _rows(ids: list[str], time_limit: float, failed: list[str]) -> Iterator[list[object]]:
    for id in ids:
        scale = catalogue.load(id).scale
        try:
            in_fresh_process(_warm_up, id, time_limit)  # apart, or the compiler's memory would count
            small, large = in_fresh_process(_measure_both, id, time_limit)
        except ChildProcessError as error:
            failed.append(id)
            yield [f"`{id}`", f"{scale.size:,} {scale.unit}", *[None] * 5, scale.growth, f"**{error}**"]
            continue
        exponent = None if scale.growth is None else growth(small, large)
        if found := faults(scale, small, large):
            failed.append(id)
        note = f"**{'; '.join(found)}**" if found else _remark(scale, exponent, large)
        yield [f"`{id}`", *_cells(small, scale), None, None, None]
        yield [None, *_cells(large, scale), exponent and f"{exponent:.1f}", scale.growth or "search", note]


def _cells(run: Measured, scale: Scale) -> list[object]:
    gap = None if run.gap is None else f"{run.gap:.1%}"
    return [f"{run.size:,} {scale.unit}", run.status, gap, run.seconds, run.megabytes]


def _warm_up(id: str, time_limit: float) -> None:
    _measure(id, catalogue.load(id).example_size, min(time_limit, 0.2))


def _measure_both(id: str, time_limit: float) -> tuple[Measured, Measured]:
    scale = catalogue.load(id).scale
    _warm_up(id, time_limit)
    small = _measure(id, max(1, scale.size // 10), time_limit / 10 if scale.growth is None else time_limit)
    return small, _measure(id, scale.size, time_limit)


def _measure(id: str, size: int, time_limit: float) -> Measured:
    """One run, or the quickest of three if they are short enough for noise to matter."""
    instance = catalogue.load(id).sample(size, np.random.default_rng(0))
    _forget_peak_memory()
    runs: list[Measured] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < 0.2:
        outcome = solving.solve(Request(id, time_limit=time_limit), instance)
        runs.append(
            Measured(size, time_limit, outcome.status, outcome.gap, outcome.seconds, _peak_megabytes(), outcome.message)
        )
        del outcome
    return min(runs, key=lambda run: run.seconds)


def _forget_peak_memory() -> None:
    """On Linux, so that making the sample does not count."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")


def _peak_megabytes() -> int:
    if sys.platform == "linux":  # getrusage would also count the parent's peak, from before this process began
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) // 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20


def main() -> int:
    ids, time_limit = arguments("benchmarks.scale", __doc__, DEFAULT_TIME_LIMIT)
    failed: list[str] = []
    print(hardware())
    print_table(f"Scale, with a limit of {time_limit:g} s", HEADER, _rows(ids, time_limit, failed))
    print(f"\n{len(ids) - len(failed)} of {len(ids)} problems reach their scale as declared.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
