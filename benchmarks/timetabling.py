"""`auto` on eight Toronto sets, against Sabar, Ayob, Kendall and Qu's best and the best costs known.

DATA is a folder whose `toronto` folder holds the `.stu` files. The exit status is 1 unless every cost is below the
paper's and their mean excess over the best known is at most 5%.
"""

import argparse
import json
import statistics
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import spanloom
from benchmarks.tables import hardware, print_table
from spanloom_tasks.core.export import plain

PROBLEM = "scheduling.exam-timetable"
MOST_MEAN_EXCESS = 0.05


class Toronto(NamedTuple):
    name: str
    periods: int
    paper: float
    best_known: float
    """As Ceschia, Di Gaspero and Schaerf list it (arXiv:2201.07525)."""
    blank_students: int = 0
    """The blank lines that published costs count as students."""


SETS = [
    Toronto("hec-s-92", 18, 12.90, 10.033652),
    Toronto("sta-f-83", 13, 161.00, 156.86),
    Toronto("yor-f-83", 21, 39.83, 34.404888),
    Toronto("ute-s-92", 10, 29.69, 24.76, blank_students=1),
    Toronto("ear-f-83", 24, 42.81, 32.420444),
    Toronto("kfu-s-93", 20, 18.47, 12.799028),
    Toronto("car-s-91", 35, 7.01, 4.237932),
    Toronto("pur-s-93", 42, 7.92, 3.88, blank_students=3),
]


def read(data: Path, case: Toronto) -> Any:
    with warnings.catch_warnings(action="ignore", category=spanloom.SpanloomWarning):
        return spanloom.read(PROBLEM, data / "toronto" / f"{case.name}.stu", fields={"period_count": case.periods})


def rows(data: Path, run: dict[str, Any], excesses: list[float], misses: list[str]) -> Iterator[list[object]]:
    spanloom.solve(PROBLEM, "random:50", effort=1)  # so that no set pays for compiling
    for case in SETS:
        instance, started = read(data, case), time.process_time()
        result = spanloom.solve(PROBLEM, instance, **run)
        seconds = time.process_time() - started
        if result.objective is None:
            sys.exit(f"{case.name}: the run ended {result.status}: {result.message}")
        students = len(set(instance["enrolments"]["student"]))
        cost = result.objective * students / (students + case.blank_students)
        excesses.append(cost / case.best_known - 1)
        if cost >= case.paper:
            misses.append(f"{case.name} does not beat the paper")
        costs = [f"{value:.2f}" for value in (case.paper, case.best_known, cost)]
        size = [instance["exam_count"], case.periods]
        yield [case.name, *size, *costs, f"{excesses[-1]:.1%}", result.effort, round(seconds)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.timetabling", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument("--time-limit", type=float, default=60, metavar="SECONDS", help="for each set")
    limit.add_argument("--effort", type=int, help="in place of the time limit, for costs that replay exactly")
    limit.add_argument("--write", type=Path, metavar="FOLDER", help="only write the sets there as JSON, for a study")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    try:
        if arguments.write:
            arguments.write.mkdir(parents=True, exist_ok=True)
            for case in SETS:
                (arguments.write / f"{case.name}.json").write_text(json.dumps(plain(read(arguments.data, case))))
        else:
            limits = {"time_limit": arguments.time_limit} if arguments.effort is None else {"effort": arguments.effort}
            compare(arguments.data, limits | {"seed": arguments.seed})
    except spanloom.SpanloomError as error:
        parser.error(str(error))


def compare(data: Path, run: dict[str, Any]) -> None:
    excesses, misses = list[float](), list[str]()
    header = ["set", "exams", "periods", "paper's best", "best known", "`auto`", "excess", "effort", "CPU seconds"]
    print(hardware())
    print_table("Exam timetables", header, rows(data, run, excesses, misses))
    print(f"\nThe mean excess over the best known is {statistics.mean(excesses):.1%}.")
    if statistics.mean(excesses) > MOST_MEAN_EXCESS:
        misses.append(f"the mean excess is above {MOST_MEAN_EXCESS:.0%}")
    if misses:
        sys.exit("\n".join(misses))


if __name__ == "__main__":
    main()
