"""The methods, on a given graph or a Harary graph."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import Answer, Context, Ints, Invalid, NoOptions
from spanloom_tasks.graphs._shared import degeneracy
from spanloom_tasks.graphs.integrity import bounds
from spanloom_tasks.graphs.integrity.annealing import anneal
from spanloom_tasks.graphs.integrity.branching import search
from spanloom_tasks.graphs.integrity.greedy import put_back, take_out
from spanloom_tasks.graphs.integrity.model import Instance, Solution
from spanloom_tasks.graphs.integrity.relaxation import by_trees
from spanloom_tasks.graphs.integrity.removal import Removal
from spanloom_tasks.graphs.integrity.ring import Ring

AUTO_EXACT_NODES = 100
AUTO_EXACT_ROUNDS = 1000
AUTO_FIRST_ROUNDS = 20
"""Of `exact`, before anything else is tried. They settle most graphs of up to 40 nodes."""
AUTO_RELAXED_EDGES = 5000
AUTO_ANNEALED_NODES = 100_000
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
    graph, best, bound, _name = _start(instance, context)
    return _answer(*_searched(graph, best, bound, math.inf, context))


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    ring = _ring(instance)
    if ring and (ring.connectivity % 2 == 0 or _greedy_work(instance) > AUTO_GREEDY_WORK):
        return harary(instance, options, context)
    graph, best, bound, name = _start(instance, context)
    count = len(instance.nodes)
    if best.value > bound and count <= AUTO_EXACT_NODES:
        name, (best, bound) = "exact", _searched(graph, best, bound, AUTO_FIRST_ROUNDS, context)
    if best.value > bound and max(count, _edge_count(instance)) <= AUTO_RELAXED_EDGES:
        context.share_bound(partial(by_trees, graph, best.value), 0.4)
    if count <= AUTO_ANNEALED_NODES and (annealed := anneal(graph, best, bound, context)).value < best.value:
        name, best = "annealing", annealed
    if best.value > bound and count <= AUTO_EXACT_NODES and not context.proven(best.value):
        name, (best, bound) = "exact", _searched(graph, best, bound, AUTO_EXACT_ROUNDS, context)
    return _answer(best, bound, name)


def _searched(graph: Adjacency, best: Removal, bound: int, rounds: float, context: Context) -> tuple[Removal, int]:
    best, proven = search(graph, best, bound, rounds, context)
    return best, best.value if proven else bound


def _start(instance: Instance, context: Context) -> tuple[Adjacency, Removal, int, str]:
    """The graph, the best removal of the quick rules, a bound, and the name of that rule."""
    graph, component_size, bound = _network(instance, context)
    found, nothing = {}, Removal(np.empty(0, np.int64), int(component_size.max()))
    if ring := _ring(instance):
        found["harary"], ring_bound = ring.best_runs(context)
        bound = max(bound, ring_bound)
    restored = [nothing, put_back(graph, np.arange(len(component_size)), context)]
    if _greedy_work(instance) <= AUTO_GREEDY_WORK:
        found["greedy"] = take_out(graph, component_size, context)
        restored.append(put_back(graph, found["greedy"].nodes, context))
    found["auto"] = min(restored, key=lambda removal: removal.value)
    name, best = min(found.items(), key=lambda named: named[1].value)
    return graph, best, bound, name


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
