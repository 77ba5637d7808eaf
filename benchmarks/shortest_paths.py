"""Time the shortest-path queues beside SciPy and NetworkX on random graphs, grids and Rome. Prints Markdown tables.

Every side starts from the same three NumPy columns, with nodes numbered from 0 and parallel arcs already reduced to
the shortest (which only SciPy and NetworkX need). It builds its index of the graph, and ends with distances and
parents. The sides take turns, and each one's least CPU time is divided by SciPy's. Compiling is not counted.
The exit status is 1 if `auto` is slower than SciPy on some graph.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import spanloom
from benchmarks.tables import hardware, print_table
from spanloom_tasks.core import Context, Sense, solving
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.core.runs import Request
from spanloom_tasks.routing.shortest_paths import PROBLEM

QUEUES = ["binary-heap", "two-level-heap", "fibonacci-heap", "array"]
ARRAY_NODES, NETWORKX_NODES = 50_000, 2**18


class Graph:
    """Arcs, a source at node 0, and SciPy's distances, which every side must match."""

    def __init__(self, name: str, count: int, u: Any, v: Any, length: Any) -> None:
        by_length = np.argsort(length, kind="stable")
        kept = np.sort(by_length[np.unique((u * count + v)[by_length], return_index=True)[1]])
        self.name, self.count, self.u, self.v, self.length = name, count, u[kept], v[kept], length[kept].astype(float)
        arcs = {"u": self.u, "v": self.v, "length": self.length}
        self.data = {"arcs": arcs, "nodes": {"id": np.arange(count)}, "source": 0}
        self.instance = parse(PROBLEM.instance, self.data)
        self.distance = dijkstra(self.matrix(), indices=0)

    def matrix(self) -> Any:
        """With 32-bit indices, which SciPy's search would otherwise convert to each time."""
        ends = self.u.astype(np.int32), self.v.astype(np.int32)
        return sparse.csr_array((self.length, ends), shape=(self.count, self.count))

    def digraph(self) -> Any:
        graph = nx.DiGraph()
        graph.add_weighted_edges_from(zip(self.u.tolist(), self.v.tolist(), self.length.tolist(), strict=True))
        return graph

    def run(self, name: str, **options: bool) -> None:
        method = PROBLEM.method(name)
        answer = method.run(self.instance, parse(method.options, options), Context(Sense.MINIMIZE))
        if not np.array_equal(answer.solution.distance, self.distance):
            raise SystemExit(f"{name} and SciPy disagree on {self.name}")

    def solve(self) -> None:
        if (outcome := solving.solve(Request(PROBLEM.id, time_limit=600), self.data)).status != "optimal":
            raise SystemExit(f"auto failed on {self.name}: {outcome.message}")


def random_graph(count: int) -> Graph:
    arcs = PROBLEM.sample(count, np.random.default_rng(0))["arcs"]
    return Graph(f"random, {count:,} nodes", count, arcs["u"], arcs["v"], arcs["length"])


def grid(rows: int, columns: int) -> Graph:
    nodes = np.arange(rows * columns).reshape(rows, columns)
    one, other = np.append(nodes[:, :-1], nodes[:-1]), np.append(nodes[:, 1:], nodes[1:])
    length = np.random.default_rng(0).integers(1, 1000, 2 * len(one))
    return Graph(f"grid, {rows:,} by {columns:,}", nodes.size, np.append(one, other), np.append(other, one), length)


def rome(data: Path) -> Graph:
    network = parse(PROBLEM.instance, spanloom.read(PROBLEM.id, data / "dimacs" / "rome99.txt") | {"source": 1})
    return Graph("Rome", len(network.nodes), network.links.u, network.links.v, network.links.length)


def least_seconds(sides: dict[str, Callable[[], object]], turns: int) -> dict[str, float]:
    least = dict.fromkeys(sides, math.inf)
    for _ in range(turns):
        for name, work in sides.items():
            start = time.process_time()
            work()
            least[name] = min(least[name], time.process_time() - start)
    return least


def measure(graph: Graph, turns: int) -> dict[str, float]:
    """The seconds of each side that can handle the graph. Small graphs get more turns."""
    sides: dict[str, Callable[[], object]] = {
        "SciPy": lambda: dijkstra(graph.matrix(), indices=0, return_predecessors=True),
        "whole run": graph.solve,
    }
    for name in QUEUES if graph.count <= ARRAY_NODES else QUEUES[:-1]:
        sides[name], sides[f"{name} phased"] = partial(graph.run, name), partial(graph.run, name, phased=True)
    sides["auto"] = partial(graph.run, "auto")
    seconds = least_seconds(sides, turns * (1 + 20_000 // graph.count))
    if graph.count <= NETWORKX_NODES:
        seconds |= least_seconds({"NetworkX": lambda: nx.dijkstra_predecessor_and_distance(graph.digraph(), 0)}, 1)
    return seconds


def ratios(seconds: dict[str, float], names: list[str], base: str = "SciPy") -> list[object]:
    return [f"{seconds[name] / seconds[base]:.2f}" if name in seconds else None for name in names]


def graphs(data: Path, count: int) -> Iterator[Graph]:
    yield rome(data)
    yield from (random_graph(count // part) for part in (64, 8, 1))
    yield from (grid(math.isqrt(count // part), math.isqrt(count // part)) for part in (64, 8))
    yield grid(16, count // 128)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.shortest_paths", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds dimacs/rome99.txt")
    parser.add_argument("--nodes", type=int, default=2**21, help="the size of the largest graph, at least 256")
    parser.add_argument("--turns", type=int, default=3, help="the runs of each side")
    arguments = parser.parse_args()
    if arguments.nodes < 256 or arguments.turns < 1:
        parser.error("--nodes must be at least 256, and --turns at least 1")
    print(hardware(), f"SciPy {version('scipy')}, NetworkX {version('networkx')}.")
    measure(random_graph(1000), 1)  # compiles every queue
    times = {graph.name: measure(graph, arguments.turns) for graph in graphs(arguments.data, arguments.nodes)}
    sides = ["auto", "whole run", "NetworkX"]
    rows = ([name, 1000 * seconds["SciPy"], *ratios(seconds, sides)] for name, seconds in times.items())
    print_table("CPU time over SciPy's", ["graph", "SciPy, ms", *sides], rows)
    for title, queues in ("Plain", QUEUES), ("Phased", [f"{name} phased" for name in QUEUES]):
        gains = [queues[0], queues[2]], queues[1]
        rows = ([name, *ratios(seconds, queues), *ratios(seconds, *gains)] for name, seconds in times.items())
        header = ["graph", *QUEUES, "binary over two-level", "Fibonacci over two-level"]
        print_table(f"{title} queues: CPU time over SciPy's", header, rows)
    slower = [name for name, seconds in times.items() if seconds["auto"] > seconds["SciPy"]]
    print(f"\n`auto` is slower than SciPy on: {'; '.join(slower)}." if slower else "\n`auto` is no slower than SciPy.")
    return int(bool(slower))


if __name__ == "__main__":
    sys.exit(main())
