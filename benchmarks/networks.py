"""Run the delay problems on real networks, and set our minimum-cost flow beside NetworkX's. Prints Markdown tables."""

import argparse
import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import spanloom
from benchmarks.tables import hardware, print_table
from spanloom_tasks.core.export import plain

BACKBONES = [
    "sndlib/germany50", "backbone/africa", "backbone/europe", "backbone/north_america", "backbone/south_america",
    "backbone/americas", "backbone/eurasia", "backbone/world",
]  # fmt: skip
CHICAGO = Path("tntp/Chicago-Sketch/ChicagoSketch_net.tntp")
STREAMS = "routing.unicast-streams"

Row = list[object]


def delay_rows(name: str, source: str | Path) -> Iterator[Row]:
    """Multicast among all nodes and among a few, and the extension of a core that is a tree or a mesh."""
    network = plain(spanloom.read("design.delay-steiner", source))
    network = {"edges": network["edges"], "nodes": network["nodes"]}
    ids = network["nodes"]["id"]
    few = [ids[row] for row in np.random.default_rng(0).permutation(len(ids))[:25]]
    tree, mesh = cores(network["edges"], len(ids) // 5)
    for task, problem, fields in (
        ("tree for all nodes", "design.delay-steiner", {}),
        ("tree for 5 to 20 nodes", "design.delay-steiner", {"sources": few[:5], "destinations": few[5:]}),
        ("extend a tree", "design.extension", {"edges": network["edges"] | {"built": tree}}),
        ("extend a mesh", "design.extension", {"edges": network["edges"] | {"built": mesh}}),
    ):
        result = spanloom.solve(problem, network | fields)
        gap = None if result.gap is None else f"{result.gap:.1%}"
        yield [name, len(ids), len(tree), task, result.status, result.objective, gap, result.seconds]


def cores(edges: dict[str, list[Any]], size: int) -> tuple[list[bool], list[bool]]:
    """Which edges are built, among the nodes fewest hops from the busiest one: a spanning tree of them, or all."""
    ends = list(zip(edges["u"], edges["v"], strict=True))
    graph = nx.Graph((u, v, {"row": row}) for row, (u, v) in enumerate(ends))
    hub = max(graph, key=graph.degree)
    branches = list(nx.bfs_edges(graph, hub))[: size - 1]
    rows, inside = {graph.edges[branch]["row"] for branch in branches}, {hub, *(node for _, node in branches)}
    return [row in rows for row in range(len(ends))], [u in inside and v in inside for u, v in ends]


def flow_rows(budget: float) -> Iterator[Row]:
    """Two small sizes, and then the one that by their growth takes NetworkX most of the budget."""
    times = []
    for size in 4000, 12_000:
        row, seconds = _flow_row(size)
        times.append(seconds)
        yield row
    exponent = max(2.0, math.log(times[1] / times[0], 3))
    if times[1] < 0.5 * budget:
        yield _flow_row(int(12_000 * (0.8 * budget / times[1]) ** (1 / exponent)))[0]


def _flow_row(size: int) -> tuple[Row, float]:
    instance = spanloom.read(STREAMS, f"random:{size}")
    ours = spanloom.solve(STREAMS, instance, time_limit=60)
    if ours.status != "optimal":
        raise SystemExit(f"{size} arcs: {ours.status}, {ours.message}")
    graph = split_graph(plain(instance), ours.objective)
    started = time.perf_counter()
    cost = nx.min_cost_flow_cost(graph)
    seconds = time.perf_counter() - started
    if cost != ours.solution["cost"]:
        raise SystemExit(f"{size} arcs: NetworkX finds the cost {cost}, and we {ours.solution['cost']}")
    return [len(instance["arcs"]["u"]), ours.objective, cost, seconds, ours.seconds, seconds / ours.seconds], seconds


def split_graph(instance: dict[str, Any], streams: int) -> nx.DiGraph:
    """A sample's second stage as a flow problem. Its nodes have lower limits, but no upper limits or costs."""
    nodes, arcs = instance["nodes"], instance["arcs"]
    graph = nx.DiGraph()
    graph.add_nodes_from([(side, node) for node in nodes["id"] for side in ("in", "out")], demand=0)
    graph.add_nodes_from([("feed", {"demand": -streams}), ("drain", {"demand": streams})])
    graph.add_edges_from(("feed", ("in", node)) for node in instance["sources"])
    graph.add_edges_from((("out", node), "drain") for node in instance["destinations"])

    def add(tail: object, head: object, lower: int, upper: int | None, cost: int) -> None:
        graph.add_edge(tail, head, weight=cost, capacity=math.inf if upper is None else upper - lower)
        graph.nodes[tail]["demand"] += lower
        graph.nodes[head]["demand"] -= lower

    for node, lower in zip(nodes["id"], nodes["lower"], strict=True):
        add(("in", node), ("out", node), lower, None, 0)
    for u, v, *limits in zip(*(arcs[column] for column in ("u", "v", "lower", "upper", "cost")), strict=True):
        add(("out", u), ("in", v), *limits)
    return graph


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.networks", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="the folder of public data sets")
    parser.add_argument("--budget", type=float, default=60, metavar="SECONDS", help="for NetworkX's largest flow")
    arguments = parser.parse_args()
    if not (arguments.data / CHICAGO).is_file():
        parser.error(f"{arguments.data} does not hold {CHICAGO}")
    sources = {name: f"topohub:{name}" for name in BACKBONES} | {"Chicago-Sketch": arguments.data / CHICAGO}
    print(hardware())
    print_table(
        "Delay networks, with a fifth of the nodes as the core",
        ["network", "nodes", "edges", "task", "status", "delay", "gap", "seconds"],
        (row for name, source in sources.items() for row in delay_rows(name, source)),
    )
    print_table(
        f"Minimum-cost flow beside NetworkX {nx.__version__}",
        ["arcs", "streams", "cost", "NetworkX seconds", "our seconds", "times faster"],
        flow_rows(arguments.budget),
    )
    print(
        "\nNetworkX is given the number of streams. Our time includes finding it, the paths, validation and checking."
    )


if __name__ == "__main__":
    main()
