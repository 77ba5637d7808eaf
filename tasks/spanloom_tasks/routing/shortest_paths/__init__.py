"""Shortest paths from one origin, by Dijkstra's algorithm with four priority queues."""

import math
from typing import Any

import numpy as np

from spanloom_tasks.core import Answer, Context, Method, Problem, Record, Scale, Sense, field
from spanloom_tasks.routing.shortest_paths.dijkstra import Queue, index_links, search
from spanloom_tasks.routing.shortest_paths.fibonacci import empty_fibonacci
from spanloom_tasks.routing.shortest_paths.heaps import empty_heaps
from spanloom_tasks.routing.shortest_paths.model import Instance, Solution, check


class Options(Record):
    phased: bool = field(
        "Start from the path lengths of a breadth-first tree, and keep the log n least keys in a small array.",
        default=False,
    )


class TwoLevelOptions(Options):
    heap_count: int | None = field(
        "How many heaps, at most one a node; m / (2 n ln 2) for m one-way links if absent.", default=None, minimum=1
    )


def auto(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    answer = binary_heap(instance, options, context)
    answer.solved_by = "binary-heap"
    return answer


def binary_heap(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    return _solve(instance, Queue(heaps=empty_heaps(len(instance.nodes), 1)), options, context)


def two_level_heap(instance: Instance, options: TwoLevelOptions, context: Context) -> Answer[Solution]:
    count, arc_count = len(instance.nodes), len(instance.links) * (2 if instance.arcs is None else 1)
    heap_count = options.heap_count or max(1, round(arc_count / (2 * count * math.log(2))))
    return _solve(instance, Queue(heaps=empty_heaps(count, min(heap_count, count))), options, context)


def fibonacci_heap(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    return _solve(instance, Queue(fibonacci=empty_fibonacci(len(instance.nodes))), options, context)


def array(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    return _solve(instance, Queue(array=empty_heaps(len(instance.nodes), 1)), options, context)


def _solve(instance: Instance, queue: Queue, options: Options, context: Context) -> Answer[Solution]:
    links, count = instance.links, len(instance.nodes)
    network = index_links(count, links.u, links.v, links.length, instance.arcs is not None, context)
    distance, parent = search(network, instance.source, queue, options.phased, context)
    return Answer(Solution(node=np.arange(count), distance=distance, parent=parent), proven=True)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` nodes on a ring of arcs, and three times as many arcs at random."""
    ring, (u, v) = rng.permutation(size), rng.integers(size, size=(2, 3 * size))
    arcs = {"u": np.append(ring, u), "v": np.append(np.roll(ring, 1), v), "length": rng.integers(1, 1000, 4 * size)}
    return {"arcs": arcs, "nodes": {"id": np.arange(size)}, "source": 0}


PROBLEM = Problem(
    id="routing.shortest-paths",
    summary="Find the distance and a shortest route from one origin to every node, by Dijkstra's algorithm",
    definition="Give each node its distance from `source`, and its parent in a tree of shortest paths. The objective "
    "is the sum of the finite distances; a node that cannot be reached is no error. Zero lengths, loops and parallel "
    "links are allowed. The check proves that the distances are the shortest.",
    source='Subramani and Madduri, "Two-Level Heaps: A New Priority Queue Structure with Applications to the Single '
    'Source Shortest Path Problem"',
    departures=[
        "The default number of heaps is the paper's formula, simplified so that it is defined for one and two nodes. "
        "On the sparsest graphs the paper takes log n heaps; we take one, where its own cost model is least.",
        "The first phase labels a node with the length of its breadth-first path. A count of hops could lie below "
        "the true distance, and would never be corrected.",
        "The paper asks for positive lengths. Zero does no harm.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`binary-heap`.", Options),
        Method("binary-heap", binary_heap, "Exact, in O(m log n).", Options),
        Method(
            "two-level-heap",
            two_level_heap,
            "Exact. Deals the nodes among h binary heaps and scans their tops, in O(n h + (n + m) log(n / h)).",
            TwoLevelOptions,
        ),
        Method("fibonacci-heap", fibonacci_heap, "Exact, in O(m + n log n).", Options),
        Method("array", array, "Exact. Scans the queued nodes for the nearest, in O(n^2 + m).", Options),
    ],
    check=check,
    sample=sample,
    scale=Scale(2_000_000, "nodes"),
    practical_size="Two million nodes and eight million links; 50,000 nodes for `array`.",
    example_size=6,
)
