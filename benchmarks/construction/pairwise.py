"""`auto` on ten public networks with demands, against three baselines and the values of edge-by-edge annealing."""

import statistics
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import spanloom
from benchmarks.tables import print_table

PROBLEM = "construction.connection-time"
SEEDS = 10


class Case(NamedTuple):
    name: str
    source: str
    reference: float
    """The best of plain annealing over edge orders, given up to three minutes."""
    seconds: float


CASES = [
    Case("Sioux Falls", "tntp/SiouxFalls/SiouxFalls_net.tntp", 12_962_900, 0.2),
    Case("nobel-eu", "topohub:sndlib/nobel-eu", 8_562_033.68, 0.2),
    Case("cost266", "topohub:sndlib/cost266", 3_545_979_899.04, 1),
    Case("germany50", "topohub:sndlib/germany50", 3_515_007.81, 1),
    Case("ta2", "topohub:sndlib/ta2", 1_402_409_436_435.29, 2),
    Case("Eastern Massachusetts", "tntp/Eastern-Massachusetts/EMA_net.tntp", 9_453_573.16, 2),
    Case("Berlin-Friedrichshain", "tntp/Berlin-Friedrichshain/friedrichshain-center_net.tntp", 26_653_398.65, 5),
    Case("Anaheim", "tntp/Anaheim/Anaheim_net.tntp", 18_847_021_140, 10),
    Case("Barcelona", "tntp/Barcelona/Barcelona_net.tntp", 13_148_188.81, 10),
    Case("Chicago Sketch", "tntp/Chicago-Sketch/ChicagoSketch_net.tntp", 470_236_585.6, 20),
]


def read(data: Path, case: Case) -> Any:
    with warnings.catch_warnings(action="ignore", category=spanloom.SpanloomWarning):
        return spanloom.read(PROBLEM, case.source if case.source.startswith("topohub:") else data / case.source)


def run(data: Path, client: spanloom.Client) -> None:
    header = ["network", "seconds", "shortest edge first", "CP-SAT", "`greedy`", "reference", "best", "median"]
    header += ["median against reference", f"seeds of {SEEDS} that reach it", "gap"]
    print_table("Pairwise connection time", header, (_row(read(data, case), case, client) for case in CASES))


def _row(instance: Any, case: Case, client: spanloom.Client) -> list[object]:
    from benchmarks.construction import _baselines  # only this suite needs OR-Tools

    greedy = spanloom.Job(PROBLEM, instance, method="greedy")
    batch = client.submit_jobs([greedy, spanloom.Job(PROBLEM, instance, repeat=SEEDS, time_limit=case.seconds)])
    batch.wait()
    first, *results = batch.results(solutions=False)
    if failed := [result for result in (first, *results) if result.objective is None]:
        raise RuntimeError(f"{case.name}: a run ended {failed[0].status}: {failed[0].message}")
    values = [float(result.objective or 0) for result in results]
    best, median, bound = min(values), statistics.median(values), max(result.bound or 0 for result in results)
    baselines = _baselines.shortest_edge_first(instance), _baselines.cp_sat(instance, case.seconds) or "no plan"
    reached = sum(value <= case.reference * (1 + 1e-9) for value in values)
    return [
        *(case.name, case.seconds, *baselines, first.objective, case.reference, best, median),
        *(f"{median / case.reference - 1:+z.2%}", reached, f"{1 - bound / best:.1%}"),
    ]
