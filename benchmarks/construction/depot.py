"""`auto` for one second on each of the 620 published depot instances, and on trees of a million nodes."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import numpy as np

import spanloom
from benchmarks.construction._depot_sets import PROBLEM, Run, all_rows, grouped, solved
from benchmarks.tables import print_table

TREE_NODES = 1_000_000


def run(data: Path, client: spanloom.Client) -> None:
    report(solved(client, all_rows(data), "auto", 1))
    print_table(f"Depot: trees of {TREE_NODES:,} nodes", ["shape", "status", "seconds"], _trees(client))


def report(runs: list[Run]) -> None:
    by_size = [(f"{name}, {size}", group) for (name, size), group in grouped(runs, lambda r: (r.collection, r.size))]
    totals = [(f"{name}, all", group) for name, group in grouped(runs, lambda row: row.collection)]
    header = ["set, nodes", "rows", "reached", "beaten", "published optima", "of those reached", "proven", "mean gap %"]
    print_table("Depot: auto, 1 s a run", header, (_counts(*entry) for entry in by_size + totals))
    for title, side in ("beaten", -1), ("missed", 1):
        listed = (
            [row.name, f"{row.value:.8g}", "yes" if row.proven else "no", f"{result.objective:.8g}", result.status]
            for row, result in runs
            if row.compare(result.objective) == side
        )
        print_table(f"Depot: published values {title}", ["row", "published", "as optimal", "found", "status"], listed)


def _counts(name: str, runs: list[Run]) -> list[object]:
    sides = [row.compare(result.objective) for row, result in runs]
    optima = [side for side, (row, _) in zip(sides, runs, strict=True) if row.proven]
    reached, optima_reached = len(sides) - sides.count(1), len(optima) - optima.count(1)
    proven, gap = sum(result.status == "optimal" for _, result in runs), 100 * fmean(result.gap for _, result in runs)
    return [name, len(runs), reached, sides.count(-1), len(optima), optima_reached, proven, gap]


def _trees(client: spanloom.Client) -> Iterator[list[object]]:
    """The seconds cover validation, solving and the check. The nodes are shuffled, so that no shape suits the cache."""
    rng, later = np.random.default_rng(0), np.arange(1, TREE_NODES)
    for shape, parent in ("random", rng.integers(later)), ("path", later - 1), ("star", 0 * later):
        label = rng.permutation(TREE_NODES)
        nodes = {"id": np.arange(TREE_NODES), "weight": rng.integers(1, 100, TREE_NODES)}
        edges = {"u": label[parent], "v": label[later], "length": rng.integers(1, 100, len(later))}
        batch = client.submit(PROBLEM, [{"nodes": nodes, "edges": edges, "depot": int(label[0])}], time_limit=60)
        batch.wait()
        result = batch.results(solutions=False)[0]
        yield [shape, result.status, result.seconds]
