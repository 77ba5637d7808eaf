"""The reduced instance that all methods work on, and what a plan on it costs.

A plan is an order of the network's edges that joins every pair.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.union_find import find, singletons, union
from spanloom_tasks.construction._network import first_twins, reduced
from spanloom_tasks.construction._schedule import joining_steps, needed_rows, timed
from spanloom_tasks.construction.connection_time.model import Instance, Schedule, Solution
from spanloom_tasks.core import Floats, Ints, kernel

NO_NODES, NO_WEIGHTS = np.empty(0, np.int64), np.empty(0)


class Network(NamedTuple):
    """A simple graph with positive lengths. Each component holds a pair, and each leaf is the end of one.

    With nothing left to join it has no nodes. Only listed pairs without a depot allow several components.
    """

    node_count: int
    u: Ints
    v: Ints
    length: Floats
    row: Ints
    """Each edge's row in the instance."""
    pair_u: Ints
    pair_v: Ints
    pair_weight: Floats
    """Positive. No two pairs have the same ends, and no pair's ends are one node."""
    node_weight: Floats
    """In the product form, whose pairs are not listed: at least three are positive. Otherwise empty."""
    depot: int
    """The node that all pairs share, which is then every `pair_u`; or -1."""


class Demand(NamedTuple):
    """The instance's pairs of positive weight. In the product form: weightless ones, whose joining joins all."""

    u: Ints
    v: Ints
    weight: Floats
    node_weight: Floats


def demand_of(instance: Instance) -> Demand:
    pairs, weight = instance.pairs, instance.nodes.weight
    if pairs is not None:
        if np.count_nonzero(pairs.weight) == len(pairs.weight):
            return Demand(pairs.u, pairs.v, pairs.weight, NO_WEIGHTS)
        kept = pairs.weight > 0
        return Demand(pairs.u[kept], pairs.v[kept], pairs.weight[kept], NO_WEIGHTS)
    nodes = weight.nonzero()[0]
    if instance.depot is not None:
        return Demand(np.full(len(nodes), instance.depot), nodes, weight[nodes], NO_WEIGHTS)
    return Demand(nodes[:-1], nodes[1:], NO_WEIGHTS, weight)


def network_of(instance: Instance) -> Network:
    """Contract, merge and prune, in near-linear time. Raises `Infeasible` if a pair can never be joined."""
    demand = demand_of(instance)
    count, u, v, length, row, site = reduced(instance.nodes.id, instance.edges, demand.u, demand.v)
    if not count:
        return Network(0, u, v, length, row, NO_NODES, NO_NODES, NO_WEIGHTS, NO_WEIGHTS, -1)
    if len(demand.node_weight):
        weight = np.bincount(site + 1, demand.node_weight, count + 1)[1:].astype(float, copy=False)
        if np.count_nonzero(weight) > 2:
            return Network(count, u, v, length, row, NO_NODES, NO_NODES, NO_WEIGHTS, weight, -1)
        ends = weight.nonzero()[0]
        return Network(
            count, u, v, length, row, ends[:1], ends[1:], weight[ends].prod(keepdims=True), NO_WEIGHTS, int(ends[0])
        )
    a, b, weight = site[demand.u], site[demand.v], demand.weight.copy()
    pairs, depot = _merge_pairs(first_twins(count, a, b), a, b, weight)
    return Network(count, u, v, length, row, a[:pairs], b[:pairs], weight[:pairs], NO_WEIGHTS, depot)


def gains(network: Network, plan: Ints) -> Floats:
    """The weight that each edge of the plan connects."""
    demand = Demand(network.pair_u, network.pair_v, network.pair_weight, network.node_weight)
    return _gains(network.node_count, network.u[plan], network.v[plan], demand)


def cost(network: Network, plan: Ints) -> float:
    """The objective of building every edge of the plan, in O((n + p) log n)."""
    return float((gains(network, plan) * network.length[plan].cumsum()).sum())


def solution_of(instance: Instance, network: Network, plan: Ints) -> Solution:
    """The plan's schedule: without edges that close a cycle or serve no pair, and with the free ones that it needs."""
    edges, count, demand = instance.edges, len(instance.nodes), demand_of(instance)
    rows, built = needed_rows(count, edges, network.row[plan], demand.u, demand.v)
    connected = np.add.accumulate(_gains(count, edges.u[rows], edges.v[rows], demand))
    return Solution(schedule=Schedule(**timed(edges, rows[built:]), weight_connected=connected[built:]))


def _gains(node_count: int, u: Ints, v: Ints, demand: Demand) -> Floats:
    if len(demand.node_weight):
        return _product_gains(u, v, demand.node_weight.copy())
    steps = joining_steps(node_count, u, v, demand.u, demand.v)
    return np.bincount(steps + 1, demand.weight, len(u) + 1)[1:].astype(float, copy=False)


@kernel
def _product_gains(u: Ints, v: Ints, mass: Floats) -> Floats:
    sets, gain = singletons(len(mass)), np.empty(len(u))
    for step in range(len(u)):
        a, b = find(sets, u[step]), find(sets, v[step])
        gain[step] = 0.0
        if a != b:
            gain[step] = mass[a] * mass[b]
            mass[union(sets, a, b)] = mass[a] + mass[b]
    return gain


@kernel
def _merge_pairs(twin: Ints, u: Ints, v: Ints, weight: Floats) -> tuple[int, int]:
    """Add up twins and move the sums to the front. Returns their count, and the depot, which it puts in `u`."""
    for pair in range(len(u)):
        if 0 <= twin[pair] < pair:
            weight[twin[pair]] += weight[pair]
    count = 0
    for pair in range(len(u)):
        if twin[pair] == pair:
            u[count], v[count], weight[count] = u[pair], v[pair], weight[pair]
            count += 1
    for depot in (u[0], v[0]):
        shared = 0
        while shared < count and (u[shared] == depot or v[shared] == depot):
            shared += 1
        if shared == count:
            for pair in range(count):
                u[pair], v[pair] = depot, u[pair] + v[pair] - depot
            return count, depot
    return count, -1
