"""The tree methods on a million nodes, and beside NetworkX where it can do the same job.

Run `python -m benchmarks.trees`. Times are CPU seconds of the whole solve path, validation and check included, with the
kernels already loaded. The exit status is 1 if a target is missed.
"""

import argparse
import itertools
import math
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.tables import hardware, print_table
from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Ints, catalogue, solving
from spanloom_tasks.core.runs import ANSWERS, Outcome, Request

Instance = dict[str, Any]

MOST_SECONDS = 3
LEAST_SPEEDUP = 20

SHAPES: dict[str, Callable[[int, np.random.Generator], Ints]] = {
    "path": lambda size, _: np.arange(size - 1),
    "star": lambda size, _: np.zeros(size - 1, np.int64),
    "random": lambda size, rng: random_tree(size, rng)["u"],
}
"""The parent of each node from 1 on."""

METHODS = [
    ("trees.cycle-completion", "sparse-dp", "sum"),
    ("trees.cycle-completion", "sparse-dp", "bottleneck"),
    ("trees.cycle-completion", "any-pair-dp", ""),
    ("trees.cycle-completion", "greedy", ""),
    ("trees.bounded-partition", "greedy", ""),
    ("trees.extended-matching", "sorted-pairing", ""),
    ("trees.power-matching", "tree-pairing", ""),
    ("trees.grundy", "reroot", ""),
    ("trees.reliable-source", "two-pass", ""),
    ("trees.min-height", "stack", ""),
    ("trees.min-height", "adjacent-merge", ""),
]


def instance_of(problem: str, criterion: str, shape: str, size: int) -> Instance:
    """The problem's sample on a tree of this shape, with shuffled ids and rows so that no locality comes for free."""
    rng = np.random.default_rng(0)
    instance = dict(catalogue.load(problem).sample(size, rng))
    if problem == "trees.min-height":  # its tree is the answer: these heights make it a path, or as flat as can be
        return {"path": {"heights": np.arange(size)}, "star": {"heights": np.zeros(size, int)}}.get(shape, instance)
    parent = SHAPES[shape](size, rng)
    label, rows = rng.permutation(size), rng.permutation(size - 1)
    if offers := instance.pop("candidates", None):
        # Few random trees have a cover, so that shape keeps the sample's planted one.
        parent = instance["edges"]["u"] if shape == "random" else parent
        u, v, above = offers["u"], offers["v"], np.append(-1, parent)
        apart = (above[u] != v) & (above[v] != u)
        if criterion:
            instance["candidates"] = {"u": label[u[apart]], "v": label[v[apart]], "weight": offers["weight"][apart]}
            instance["criterion"] = criterion
    instance["edges"] |= {"u": label[parent[rows]], "v": label[rows + 1]}
    return instance


def timed(problem: str, method: str, instance: Instance) -> tuple[Outcome, float]:
    started = time.process_time()
    outcome = solving.solve(Request(problem, method, time_limit=600), instance)
    seconds = time.process_time() - started
    if outcome.status not in ANSWERS:
        sys.exit(f"{problem} by {method} ended {outcome.status}: {outcome.message}")
    return outcome, seconds


def shape_rows(size: int, misses: list[str]) -> Iterator[list[object]]:
    for problem, method, criterion in METHODS:
        row: list[object] = [problem, f"{method}, {criterion}" if criterion else method]
        for shape in SHAPES:
            timed(problem, method, instance_of(problem, criterion, shape, 100))
            outcome, seconds = timed(problem, method, instance_of(problem, criterion, shape, size))
            row.append(f"{seconds:.2f}" + (" (infeasible)" if outcome.solution is None else ""))
            if seconds > MOST_SECONDS:
                misses.append(f"{problem} by {method} took over {MOST_SECONDS} s on the {shape} tree")
        yield row


def extended_by_networkx(graph: nx.Graph, instance: Instance) -> float:
    weight, extended = instance["nodes"]["weight"].tolist(), nx.Graph()
    for head, children in nx.bfs_successors(graph, instance["root"]):
        pairs = itertools.combinations([head, *children], 2)
        extended.add_weighted_edges_from((a, b, abs(weight[a] - weight[b])) for a, b in pairs)
    return sum(abs(weight[a] - weight[b]) for a, b in nx.max_weight_matching(extended))


def power_by_networkx(graph: nx.Graph, _: Instance) -> float:
    return len(nx.max_weight_matching(nx.power(graph, 2), maxcardinality=True))


RIVALS = {"trees.extended-matching": extended_by_networkx, "trees.power-matching": power_by_networkx}


def compare(problem: str, size: int) -> tuple[float, float]:
    """NetworkX's seconds and ours on one sample, on whose optimum the two must agree."""
    instance = dict(catalogue.load(problem).sample(size, np.random.default_rng(0)))
    outcome, ours = timed(problem, "auto", instance)
    started = time.process_time()
    graph = nx.Graph(zip(instance["edges"]["u"].tolist(), instance["edges"]["v"].tolist(), strict=True))
    optimum = RIVALS[problem](graph, instance)
    if optimum != outcome.objective:
        sys.exit(f"{problem} at size {size}: NetworkX finds {optimum}, and Spanloom {outcome.objective}")
    return time.process_time() - started, ours


def rival_rows(budget: float, misses: list[str]) -> Iterator[list[object]]:
    """Two small sizes give NetworkX's growth, and from that the size that should just use up its budget."""
    for problem in RIVALS:
        (small, _), (large, _) = compare(problem, 400), compare(problem, 1600)
        growth = max(2, math.log(large / small, 4))
        size = int(1600 * (0.85 * budget / large) ** (1 / growth))
        theirs, ours = compare(problem, size)
        if theirs < LEAST_SPEEDUP * ours:
            misses.append(f"{problem} is less than {LEAST_SPEEDUP} times as fast as NetworkX")
        yield [problem, f"{size:,} {catalogue.load(problem).scale.unit}", theirs, ours, theirs / ours]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="the size of the path, star and random tree")
    parser.add_argument("--budget", type=float, default=60, help="the seconds for which NetworkX's instance is sized")
    arguments = parser.parse_args()
    misses: list[str] = []
    print(hardware())
    title = f"CPU seconds on {arguments.nodes:,} nodes"
    print_table(title, ["problem", "method", *SHAPES], shape_rows(arguments.nodes, misses))
    header = ["problem", "size", "NetworkX (s)", "Spanloom (s)", "times as fast"]
    print_table(f"Beside NetworkX {nx.__version__}", header, rival_rows(arguments.budget, misses))
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main()
