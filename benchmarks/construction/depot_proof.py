"""Proofs and bounds on the published depot instances.

Every instance of up to 40 nodes is run. Of each class with 50 to 70 nodes only the first repetition is, unless the
environment variable DEPOT_REPETITIONS asks for more, up to all 10.
"""

import os
from pathlib import Path
from statistics import fmean, median

import spanloom
from benchmarks.construction._depot_sets import Run, all_rows, grouped, solved
from benchmarks.tables import print_table

HEADER = [
    "set, nodes", "rows", "proven", "median s", "longest s", "mean gap %",
    "published: proven in 1200 s", "median s", "relaxation's gap %",
]  # fmt: skip


def run(data: Path, client: spanloom.Client) -> None:
    rows, repetitions = all_rows(data), int(os.environ.get("DEPOT_REPETITIONS", "1"))
    larger = [row for row in rows if 50 <= row.size <= 70 and row.repetition <= repetitions]
    for title, method, seconds, chosen in (
        ("up to 20 nodes", "exact", 10, [row for row in rows if row.size <= 20]),
        ("30 nodes", "exact", 120, [row for row in rows if row.size == 30]),
        ("30 and 40 nodes", "auto", 30, [row for row in rows if 30 <= row.size <= 40]),
        (f"50 to 70 nodes, the first {repetitions} of each class", "exact", 30, larger),
    ):
        groups = grouped(solved(client, chosen, method, seconds), lambda row: f"{row.collection}, {row.size}")
        print_table(f"Depot: {method}, {seconds} s a run, {title}", HEADER, (_summary(*group) for group in groups))


def _summary(name: str, runs: list[Run]) -> list[object]:
    seconds = [result.seconds for _, result in runs]
    proven, gap = sum(result.status == "optimal" for _, result in runs), 100 * fmean(result.gap for _, result in runs)
    their_gap = 100 * fmean(1 - row.relaxation / row.value for row, _ in runs)
    theirs = sum(row.proven for row, _ in runs), median(row.seconds for row, _ in runs), their_gap
    return [name, len(runs), proven, median(seconds), max(seconds), gap, *theirs]
