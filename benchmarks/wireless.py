"""The experiments of the three wireless papers, on networks drawn as they describe.

Run `python -m benchmarks.wireless EXPERIMENT`. Network k of a row has seed k, from 1. Times are CPU seconds of
the whole solve path, with the kernels already loaded. Only `proofs` depends on the machine, and its exit status is 1 if
an optimum stays unproven.
"""

import argparse
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from benchmarks.tables import hardware, print_table
from spanloom_tasks.core import catalogue, solving
from spanloom_tasks.core.runs import Outcome, Request
from spanloom_tasks.wireless.directional_broadcast.sample import random_network as random_antennas
from spanloom_tasks.wireless.k_inconnected.sample import random_network as random_sensors

Instance = Mapping[str, Any]

SYMMETRIC = "wireless.symmetric-connectivity"
PUBLISHED_SECONDS = {
    25: 0.39, 30: 1.15, 45: 6.22, 50: 9.25, 55: 13.28, 60: 22.40, 65: 44.24, 70: 85.27, 75: 101.70, 80: 266.87,
    85: 142.54, 90: 278.02, 95: 361.79, 100: 413.60,
}  # fmt: skip
"""Means from Li and Aneja's tables 2 (25 and 30 nodes), 1 (45 and 50) and 3, by CPLEX 11.1 at 2.2 GHz."""


def solved(problem: str, method: str, instance: Instance, time_limit: float = 600) -> tuple[Outcome, float]:
    """The outcome, and the objective that it must have."""
    outcome = solving.solve(Request(problem, method, time_limit=time_limit), instance)
    if outcome.objective is None:
        sys.exit(f"{problem} by {method} ended {outcome.status}: {outcome.message}")
    return outcome, outcome.objective


def generators(count: int) -> Iterator[np.random.Generator]:
    return map(np.random.default_rng, range(1, count + 1))


def proof_row(size: int, count: int, time_limit: float, unproven: list[int]) -> list[object]:
    seconds, excess, proven = [], [], 0
    for rng in generators(count):
        instance, started = catalogue.load(SYMMETRIC).sample(size, rng), time.process_time()
        outcome, power = solved(SYMMETRIC, "exact", instance, time_limit)
        seconds.append(time.process_time() - started)
        proven += outcome.status == "optimal"
        excess.append(solved(SYMMETRIC, "spanning-tree", instance)[1] / power - 1)
    if proven < count:
        unproven.append(size)
    times = fmean(seconds), max(seconds), PUBLISHED_SECONDS.get(size)
    return [size, f"{proven} of {count}", *times, f"{fmean(excess):.1%}"]


def proofs(sizes: Sequence[int], count: int, time_limit: float) -> int:
    print(hardware())
    unproven = list[int]()
    proof_row(20, 1, time_limit, [])
    header = ["nodes", "proven", "mean seconds", "most seconds", "the paper's mean", "`spanning-tree` above `exact`"]
    print_table("Symmetric connectivity", header, (proof_row(size, count, time_limit, unproven) for size in sizes))
    return int(bool(unproven))


def ranking(problem: str, methods: Sequence[str], instances: Iterable[Instance]) -> list[object]:
    """Each method's mean power, and how often the first is better and worse than the second."""
    powers = np.array([[solved(problem, method, instance)[1] for method in methods] for instance in instances])
    lead = powers[:, 1] / powers[:, 0] - 1
    return [*powers.mean(axis=0).tolist(), int((lead > 1e-9).sum()), int((lead < -1e-9).sum())]


def paths(count: int) -> None:
    methods = ["min-weight-paths", "min-energy-paths"]
    settings = [(nodes, sources, 50) for sources in (10, 15) for nodes in (20, 60, 100)]
    settings += [(50, sources, 50) for sources in (2, 5, 20, 40)] + [(50, 15, reach) for reach in (50, 142)]

    def row(nodes: int, sources: int, reach: int) -> list[object]:
        # The paper keeps the points where they are as the range grows.
        networks = (random_sensors(nodes, sources, 50, rng) | {"max_range": reach} for rng in generators(count))
        return [nodes, sources, reach, *ranking("wireless.k-inconnected", methods, networks)]

    header = ["nodes", "sources", "range", *(f"`{method}`" for method in methods), "first wins", "second wins"]
    print_table(f"Disjoint paths: mean power of {count} networks", header, (row(*setting) for setting in settings))


def broadcast(count: int) -> None:
    methods = ["path-density", "local-density", "shortest-path-tree"]
    settings = [(nodes, sectors, 600) for sectors in (2, 4, 6, 8) for nodes in (20, 60, 100)]
    settings += [(60, 4, radius) for radius in (400, 800, 1000)]

    def row(nodes: int, sectors: int, radius: int) -> list[object]:
        networks = (random_antennas(nodes, sectors, radius, rng) for rng in generators(count))
        return [nodes, sectors, radius, *ranking("wireless.directional-broadcast", methods, networks)]

    header = ["nodes", "sectors", "radius", *(f"`{method}`" for method in methods), "first wins", "second wins"]
    print_table(f"Broadcast: mean power of {count} networks", header, (row(*setting) for setting in settings))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.wireless", description=__doc__)
    parser.add_argument("experiment", choices=["proofs", "paths", "broadcast"])
    parser.add_argument("--networks", type=int, help="for each row; by default as in the papers: 10 or 100")
    parser.add_argument("--sizes", type=int, nargs="+", default=[*PUBLISHED_SECONDS, 125, 150], help="for proofs")
    parser.add_argument("--time-limit", type=float, default=600, metavar="SECONDS", help="for each proof")
    arguments = parser.parse_args()
    if arguments.networks is not None and arguments.networks < 1:
        parser.error("--networks must be at least 1")
    if arguments.experiment == "proofs":
        return proofs(arguments.sizes, arguments.networks or 10, arguments.time_limit)
    {"paths": paths, "broadcast": broadcast}[arguments.experiment](arguments.networks or 100)
    return 0


if __name__ == "__main__":
    sys.exit(main())
