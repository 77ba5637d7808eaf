"""Annealing by exchange: add an edge to the forest, and take another off the cycle that it closes.

Only the cycle's edges change their stage. Seen from the cycle, each pair asks for two of its places, and at most one
pair for each place asks for anything new. So one pass over the nodes prices every edge that could leave.

The energy is a soft maximum of the stages' lateness, so that lowering one of several peaks counts as progress.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, below, uniform
from spanloom_tasks.algorithms.union_find import find, singletons, union
from spanloom_tasks.construction.lateness.network import Forest, Network, survey
from spanloom_tasks.core import Flags, Floats, Ints, kernel

MOST_CANDIDATES = 12
"""About how many edges of a long cycle are priced."""


class Cycle(NamedTuple):
    """Edge i leads from place i to place i + 1, and the last is the new one. Each request starts a run of stages."""

    edges: Ints
    a: Ints
    b: Ints
    peak: Floats
    """The soft maximum of the lateness before the first request, and then of each request's run."""


@kernel
def anneal(
    network: Network,
    forest: Forest,
    best: Flags,
    record: float,
    heat: float,
    softness: float,
    tries: int,
    chance: Stream,
) -> float:
    """Try exchanges on `forest`. `best` gets the edges of any forest that beats the `record`, which is returned."""
    weight, place = np.empty(len(network.due)), np.zeros(len(forest.order), np.int64)
    top = _weigh(forest.late, softness, weight)
    for _ in range(tries):
        entering = below(chance, len(best))
        if forest.chosen[entering]:
            continue
        edges = _walk(network, forest, entering, place)
        leaving = _draw(
            network, forest, _requests(network, forest, edges, place, weight, top, softness), heat, softness, chance
        )
        if leaving != entering:
            forest.chosen[entering], forest.chosen[leaving] = True, False
            survey(network, forest)
            top = _weigh(forest.late, softness, weight)
            if top < record:
                record = top
                for edge in range(len(best)):
                    best[edge] = forest.chosen[edge]
    return record


@kernel
def _weigh(late: Floats, softness: float, weight: Floats) -> float:
    """Fill in each stage's term of the soft maximum, and return the hard one."""
    top = -np.inf
    for value in late:
        top = max(top, value)
    for stage in range(len(late)):
        weight[stage] = _fade(top - late[stage], softness)
    return top


@kernel
def _fade(shortfall: float, softness: float) -> float:
    return float(np.exp(-shortfall / softness)) if shortfall < 30 * softness else 0.0


@kernel
def _walk(network: Network, forest: Forest, entering: int, place: Ints) -> Ints:
    """The edges of the cycle that `entering` closes. Each node gets the place at which it hangs on the cycle."""
    a, b, size = network.u[entering], network.v[entering], 1
    while a != b:
        a, b = (forest.parent[a], b) if forest.depth[a] > forest.depth[b] else (a, forest.parent[b])
        size += 1
    for node in range(len(place)):
        place[node] = -1
    edges, apex = np.zeros(size, np.int64), a
    edges[size - 1] = entering
    node, low = network.u[entering], 0
    while node != apex:
        place[node], edges[low] = low, forest.up[node]
        node, low = forest.parent[node], low + 1
    node, high = network.v[entering], size - 1
    while node != apex:
        place[node], edges[high - 1] = high, forest.up[node]
        node, high = forest.parent[node], high - 1
    for node in forest.order:
        if place[node] < 0:
            place[node] = place[forest.parent[node]] if forest.depth[node] else low
    return edges


@kernel
def _requests(
    network: Network, forest: Forest, edges: Ints, place: Ints, weight: Floats, top: float, softness: float
) -> Cycle:
    size, count = len(edges), 0
    a, b, peak, sets = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size), singletons(size)
    highest, total = -np.inf, 0.0
    for stage in range(len(weight)):
        x, y = place[network.stage_u[stage]], place[network.stage_v[stage]]
        if x != y and count < size - 1 and find(sets, x) != find(sets, y):
            union(sets, x, y)
            a[count], b[count], peak[count] = x, y, max(highest, top + softness * np.log(total))
            count, highest, total = count + 1, -np.inf, 0.0
        highest, total = max(highest, forest.late[stage]), total + weight[stage]
    peak[count] = max(highest, top + softness * np.log(total))
    return Cycle(edges, a[:count], b[:count], peak[: count + 1])


@kernel
def _draw(network: Network, forest: Forest, cycle: Cycle, heat: float, softness: float, chance: Stream) -> int:
    """The edge to leave, with Boltzmann's odds. Edges between the same two requested places are all alike."""
    size, count = len(cycle.edges), len(cycle.a)
    requested, before, after = np.zeros(size, np.bool_), np.zeros(count + 1), np.zeros(count + 1)
    for request in range(count):
        requested[cycle.a[request]] = requested[cycle.b[request]] = True
    onward = np.zeros(size, np.int64)
    _built_lengths(network.length, cycle, size - 1, onward, before)
    leaving, least = cycle.edges[size - 1], _energy(cycle.peak, before, before, softness) + heat * _gumbel(chance)
    for cut in range(size - 1):
        used = forest.stage[cycle.edges[cut]] < len(network.due)
        if requested[cut] and used and uniform(chance) * count < MOST_CANDIDATES:
            _built_lengths(network.length, cycle, cut, onward, after)
            energy = _energy(cycle.peak, before, after, softness) + heat * _gumbel(chance)
            if energy < least:
                leaving, least = cycle.edges[cut], energy
    return int(leaving)


@kernel
def _gumbel(chance: Stream) -> float:
    return float(np.log(-np.log(1 - uniform(chance))))


@kernel
def _built_lengths(length: Floats, cycle: Cycle, cut: int, onward: Ints, built: Floats) -> None:
    """How much of the cycle stands after each request, when edge `cut` is left out and the rest is a line."""
    size, total = len(cycle.edges), 0.0
    for position in range(size):
        onward[position] = -1
    for request in range(len(cycle.a)):
        a, b = cycle.a[request] - cut - 1, cycle.b[request] - cut - 1
        a, b = a + size * (a < 0), b + size * (b < 0)
        position = find(onward, min(a, b))
        while position < max(a, b):
            index = position + cut + 1
            total += length[cycle.edges[index - size * (index >= size)]]
            onward[position] = position + 1
            position = find(onward, position + 1)
        built[request + 1] = total


@kernel
def _energy(peak: Floats, before: Floats, after: Floats, softness: float) -> float:
    top, total = -np.inf, 0.0
    for run in range(len(peak)):
        top = max(top, peak[run] + after[run] - before[run])
    for run in range(len(peak)):
        total += _fade(top - (peak[run] + after[run] - before[run]), softness)
    return float(top + softness * np.log(total))
