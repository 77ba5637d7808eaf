"""The methods, on a given graph or a Harary graph."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import Answer, Context, Ints, Invalid, NoOptions
from spanloom_tasks.graphs._shared import degeneracy
from spanloom_tasks.graphs.integrity import bounds
from spanloom_tasks.graphs.integrity.branching import search
from spanloom_tasks.graphs.integrity.greedy import put_back, take_out
from spanloom_tasks.graphs.integrity.model import Instance, Solution
from spanloom_tasks.graphs.integrity.removal import Removal
from spanloom_tasks.graphs.integrity.ring import Ring

AUTO_EXACT_NODES = 100
AUTO_EXACT_ROUNDS = 1000
AUTO_GREEDY_WORK = 1e9
"""`auto` tries `greedy` if the nodes times the nodes and edges are at most this."""
BYTES_PER_EDGE = 150


class Network(NamedTuple):
    graph: Adjacency
    component_size: Ints
    bound: int


def harary(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if (ring := _ring(instance)) is None:
        raise Invalid("harary needs connectivity and node_count in place of edges; use auto")
    removal, bound = ring.best_runs(context)
    return _answer(removal, max(bound, ring.connectivity + 1), "harary")


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = _network(instance, context)
    return _answer(take_out(network.graph, network.component_size, context), network.bound)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    answer = _best(instance, math.inf, context)
    answer.solved_by = "exact"
    return answer


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    ring = _ring(instance)
    if ring and (ring.connectivity % 2 == 0 or _greedy_work(instance) > AUTO_GREEDY_WORK):
        return harary(instance, options, context)
    return _best(instance, AUTO_EXACT_ROUNDS if len(instance.nodes) <= AUTO_EXACT_NODES else 0, context)


def _best(instance: Instance, search_rounds: float, context: Context) -> Answer[Solution]:
    graph, component_size, bound = _network(instance, context)
    found = {"auto": Removal(np.empty(0, np.int64), int(component_size.max()))}
    if ring := _ring(instance):
        found["harary"], ring_bound = ring.best_runs(context)
        bound = max(bound, ring_bound)
    starts = [np.arange(len(component_size))]
    if _greedy_work(instance) <= AUTO_GREEDY_WORK:
        found["greedy"] = take_out(graph, component_size, context)
        starts.append(found["greedy"].nodes)
    name, best = min(found.items(), key=lambda named: named[1].value)
    for start in starts:
        if best.value > bound and (restored := put_back(graph, start, context)).value < best.value:
            name, best = "auto", restored
    if search_rounds and best.value > bound:
        name, (best, proven) = "exact", search(graph, best, bound, search_rounds, context)
        bound = best.value if proven else bound
    return _answer(best, bound, name)


def _ring(instance: Instance) -> Ring | None:
    return None if instance.connectivity is None else Ring(len(instance.nodes), instance.connectivity)


def _edge_count(instance: Instance) -> int:
    return len(instance.edges) + len(instance.nodes) * (instance.connectivity or 0) // 2


def _greedy_work(instance: Instance) -> int:
    return len(instance.nodes) * (len(instance.nodes) + _edge_count(instance))


def _network(instance: Instance, context: Context) -> Network:
    count = len(instance.nodes)
    if ring := _ring(instance):
        context.require_memory(BYTES_PER_EDGE * _edge_count(instance), "use harary")
    graph = adjacency(count, *ring.edges(), False) if ring else instance.graph
    context.check_time()
    matrix = sparse.csr_array((np.ones(len(graph.head)), graph.head, graph.first), shape=(count, count))
    component = connected_components(matrix, connection="strong")[1]
    sizes, degrees = np.bincount(component), np.diff(graph.first)
    context.check_time()
    bound = max(bounds.by_degrees(degrees[component == sizes.argmax()]), degeneracy(graph, degrees) + 1)
    return Network(graph, sizes[component], bound)


def _answer(removal: Removal, bound: int, solved_by: str | None = None) -> Answer[Solution]:
    solution = Solution(removed=np.sort(removal.nodes), largest_component=removal.largest)
    return Answer(solution, bound, solved_by=solved_by)
