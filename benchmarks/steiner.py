"""Run `design.node-steiner` on SteinLib and PACE 2018 files, beside NetworkX's Steiner tree. Prints a Markdown table.

These files weigh edges, so each edge becomes a node of that weight between its two ends, which weigh nothing.
NetworkX runs Mehlhorn's method on the file as it is. An excess is over the published optimum. The exit status is 1 if
`auto` misses the optimum with up to 12 terminals, or if any answer or bound contradicts it.
"""

import argparse
import csv
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import spanloom
from benchmarks.tables import hardware, print_table

PROBLEM = "design.node-steiner"
FEW_TERMINALS = 12
STEINLIB_OPTIMA = {
    "oddwheel3": 5, "design432": 9, "b01": 82, "b04": 59, "berlin52": 1044, "cc3-4u": 23, "hc6u": 39, "i640-111": 6167,
    "d01": 106,
}  # fmt: skip
HEADER = [
    "file", "nodes", "edges", "terminals", "optimum", "`auto`", "status", "excess", "bound", "seconds",
    "`spanning-tree` excess", "`spider` excess", "NetworkX excess", "NetworkX seconds",
]  # fmt: skip


def files(data: Path) -> Iterator[tuple[Path, int]]:
    """Each file that is there and has a published optimum."""
    for path in sorted(data.glob("steinlib/*.stp")):
        if path.stem in STEINLIB_OPTIMA:
            yield path, STEINLIB_OPTIMA[path.stem]
    for track in sorted(data.glob("pace2018/Track*")):
        _, *lines = csv.reader(track.with_name(f"{track.name.lower()}.csv").read_text().splitlines())
        for name, *bounds in lines:
            if (path := track / name.strip()).exists() and bounds[0] == bounds[-1]:
                yield path, int(bounds[0])


def subdivided(network: Any) -> dict[str, Any]:
    """The files number their nodes from 1."""
    edges, count = network["edges"], len(network["nodes"]["id"])
    middle = count + 1 + np.arange(len(edges["u"]))
    return {
        "nodes": {
            "id": np.append(network["nodes"]["id"], middle),
            "weight": np.append(np.zeros(count), edges["length"]),
        },
        "edges": {"u": np.append(edges["u"], edges["v"]), "v": np.tile(middle, 2)},
        "terminals": network["sources"],
    }


def networkx_tree(network: Any) -> tuple[float, float]:
    """Its weight, and the seconds that it took once the graph was built. The lightest of parallel edges comes last."""
    rows = zip(*(network["edges"][name].tolist() for name in ("u", "v", "length")), strict=True)
    graph = nx.Graph()
    graph.add_weighted_edges_from(sorted(rows, key=lambda row: -row[2]))
    start = time.perf_counter()
    tree = nx.approximation.steiner_tree(graph, network["sources"].tolist(), method="mehlhorn")
    return tree.size("weight"), time.perf_counter() - start


def rows(data: Path, time_limit: float, faults: list[str]) -> Iterator[list[object]]:
    networks = [(path, optimum, spanloom.read("design.delay-steiner", path)) for path, optimum in files(data)]
    for path, optimum, network in sorted(networks, key=lambda entry: len(entry[2]["sources"])):
        name, instance, terminals = f"{path.parent.name}/{path.stem}", subdivided(network), len(network["sources"])
        auto, *fast = (
            spanloom.solve(PROBLEM, instance, method=method, time_limit=time_limit)
            for method in ("auto", "spanning-tree", "spider")
        )
        sound = all(run.objective is not None and run.bound <= optimum <= run.objective for run in (auto, *fast))
        if not sound or (terminals <= FEW_TERMINALS and auto.objective != optimum):
            faults.append(name)
        weight, seconds = networkx_tree(network)
        ours, *others = (
            value and f"{value / optimum - 1:.1%}" for value in [*(run.objective for run in (auto, *fast)), weight]
        )
        size = [len(network["nodes"]["id"]), len(network["edges"]["u"]), terminals]
        yield [name, *size, optimum, auto.objective, auto.status, ours, auto.bound, auto.seconds, *others, seconds]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.steiner", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds steinlib/ and pace2018/")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS", help="for each run")
    arguments = parser.parse_args()
    if not any(files(arguments.data)):
        parser.error(f"{arguments.data} has no files under steinlib/ or pace2018/")
    faults: list[str] = []
    print(hardware())
    title = f"Steiner trees, with a limit of {arguments.time_limit:g} s"
    print_table(title, HEADER, rows(arguments.data, arguments.time_limit, faults))
    print(f"\nMissed or contradicted the optimum: {', '.join(faults) or 'none'}.")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
