"""The two published sets of depot instances, with the results of Hermans, Leus and Matuschke on them."""

import csv
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import spanloom

PROBLEM = "construction.connection-time"


@dataclass(frozen=True)
class Row:
    """An instance and its published results, which have six significant digits."""

    collection: str
    size: int
    """As the set counts it: with the depot in flowtime, and without it in expanding-search."""
    kind: str
    repetition: int
    instance: Any
    value: float
    """The best value known to the authors: from branch and cut, or from their local search where that was not run."""
    proven: bool
    seconds: float | None
    relaxation: float

    @property
    def name(self) -> str:
        return f"{self.collection} {self.size} {self.kind} {self.repetition}"

    def compare(self, objective: float) -> int:
        """-1 below the published value, 1 above it, and 0 within a unit of its last digit.

        Half a unit would do for rounding, but the authors' two methods differ by a whole one on the same solutions.
        """
        unit = 10.0 ** (math.floor(math.log10(self.value)) - 5)
        if unit <= 1 and float(objective).is_integer() and self.value.is_integer():
            unit = 0
        return (objective > self.value + unit) - (objective < self.value - unit)


Run = tuple[Row, spanloom.Result]


def all_rows(data: Path) -> list[Row]:
    return [*_flowtime(data / "flowtime"), *_expanding_search(data / "expanding-search")]


def solved(client: spanloom.Client, rows: Iterable[Row], method: str, seconds: float) -> list[Run]:
    rows = list(rows)
    jobs = (spanloom.Job(PROBLEM, row.instance, name=row.name, method=method, time_limit=seconds) for row in rows)
    batch = client.submit_jobs(jobs)
    batch.wait()
    runs = list(zip(rows, batch.results(solutions=False), strict=True))
    for row, result in runs:
        if result.objective is None or result.bound is None:
            raise SystemExit(f"{row.name} ended {result.status}: {result.message}")
        if row.compare(result.bound) > 0:
            raise SystemExit(f"{row.name}: the bound {result.bound} is above the published value {row.value}")
    return runs


def grouped(runs: Iterable[Run], key: Callable[[Row], Any]) -> Iterator[tuple[Any, list[Run]]]:
    return ((name, list(group)) for name, group in itertools.groupby(runs, lambda run: key(run[0])))


def _flowtime(folder: Path) -> Iterator[Row]:
    sizes, metrics = (10, 15, 20, 30, 40, 50, 60, 70), ("euclidean", "random")
    for size, metric, (weights, tag) in itertools.product(sizes, metrics, (("unweighted", "un"), ("weighted", "w"))):
        for published in _table(folder / "results" / f"AP_n{size}_{metric[:4]}_{tag}.dat"):
            instance = dict(spanloom.read(PROBLEM, folder / metric / f"{metric}{size}-{published['rep']}"))
            if tag == "un":
                del instance["nodes"]
            yield _row("flowtime", size, f"{metric} {weights}", instance, published)


def _expanding_search(folder: Path) -> Iterator[Row]:
    for size, density in itertools.product((10, 20, 40, 60, 80, 120), (20, 40, 60, 80, 100)):
        for published in _table(folder / "results" / f"MIP011_n{size}_d{density}.dat"):
            ending = f"n{size}_rep{published['rep']}.dat"
            point = np.loadtxt(folder / "coordinates" / f"coordinates_{ending}")
            rank = np.loadtxt(folder / "graph_structure" / f"adjacency_matrix_{ending}")
            weight = np.loadtxt(folder / "probs" / f"probabilities_{ending}")
            u, v = np.nonzero(np.triu(200 * rank <= density * size * (size + 1), 1))
            edges = {"u": u, "v": v, "length": np.abs(point[u] - point[v]).sum(axis=1)}
            instance = {"nodes": {"id": np.arange(size + 1), "weight": weight}, "edges": edges, "depot": 0}
            yield _row("expanding-search", size, f"density {density}", instance, published)


def _table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def _row(collection: str, size: int, kind: str, instance: Any, published: dict[str, str]) -> Row:
    ran = published["value"] != "NA"
    value, seconds = (float(published["value"]), float(published["time"])) if ran else (float(published["H1"]), None)
    proven, relaxation = ran and float(published["gap"]) == 0, float(published["LPvalue"])
    return Row(collection, size, kind, int(published["rep"]), instance, value, proven, seconds, relaxation)
