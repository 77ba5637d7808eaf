"""The certified gaps on the public networks, the proofs within reach, and the sizes of `tree-dp` and `few-pairs`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import spanloom
from benchmarks.construction.pairwise import CASES, PROBLEM, read
from benchmarks.tables import print_table

SECONDS = (0.5, 2, 10)
"""Rising, since a run may reuse the bound of a longer one."""

PROOFS = [("Sioux Falls", "auto", 60), ("Sioux Falls", "exact", 60), ("nobel-eu", "exact", 240)]


def run(data: Path, client: spanloom.Client) -> None:
    # Without their node tables these are other instances to the store, so no bound passes between the suites.
    networks = {case.name: {table: read(data, case)[table] for table in ("edges", "pairs")} for case in CASES}
    print_table(
        "Certified gaps of `auto`",
        ["network", *(f"{seconds} s" for seconds in SECONDS), "objective", "bound"],
        (_gap_row(client, name, network) for name, network in networks.items()),
    )
    jobs = [(name, networks[name], method, seconds) for name, method, seconds in PROOFS]
    print_table(
        "Proofs",
        ["instance", "method", "time limit", "status", "objective", "gap", "seconds"],
        (_proof_row(client, *job) for job in (*jobs, *_large_cases())),
    )


def _gap_row(client: spanloom.Client, name: str, network: Any) -> list[object]:
    results = [_solve(client, network, "auto", seconds) for seconds in SECONDS]
    return [name, *(f"{result.gap:.1%}" for result in results), results[-1].objective, results[-1].bound]


def _proof_row(client: spanloom.Client, name: str, instance: Any, method: str, seconds: float) -> list[object]:
    result = _solve(client, instance, method, seconds)
    return [name, f"`{method}`", seconds, result.status, result.objective, f"{result.gap:.1%}", result.seconds]


def _large_cases() -> Iterator[tuple[str, Any, str, float]]:
    """Demand between near neighbours is the worst for `tree-dp`: every edge stays a block of its own."""
    rng, (a, b) = np.random.default_rng(0), np.triu_indices(400, 1)
    path = {"u": np.arange(399), "v": np.arange(1, 400), "length": rng.integers(1, 100, 399)}
    for demand, weight in ("even", rng.random(len(a))), ("local", rng.random(len(a)) / (b - a) ** 4):
        pairs = {"u": a, "v": b, "weight": weight}
        yield f"path of 400 nodes, {demand} demand", {"edges": path, "pairs": pairs}, "tree-dp", 60
    u, v = rng.choice(10_000, (2, 4), replace=False)
    roads, pairs = spanloom.read(PROBLEM, "random:10000")["edges"], {"u": u, "v": v, "weight": rng.integers(1, 10, 4)}
    yield "4 pairs on 10,000 nodes", {"edges": roads, "pairs": pairs}, "few-pairs", 60


def _solve(client: spanloom.Client, instance: Any, method: str, seconds: float) -> spanloom.Result:
    batch = client.submit_jobs([spanloom.Job(PROBLEM, instance, method=method, time_limit=seconds)])
    batch.wait()
    (result,) = batch.results(solutions=False)
    if result.gap is None:
        raise RuntimeError(f"a run of {method} ended {result.status}: {result.message}")
    return result
