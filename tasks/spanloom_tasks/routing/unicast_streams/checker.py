"""Adds up the loads from the paths, and verifies the proof of optimality where there is one."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from spanloom_tasks.core import Ints, require
from spanloom_tasks.routing.unicast_streams.model import Instance, Prices, Solution


class Usage(NamedTuple):
    node_load: Ints
    arc_load: Ints
    starts: Ints
    ends: Ints


def check(instance: Instance, solution: Solution) -> int:
    nodes, arcs, streams = instance.nodes, instance.arcs, sum(solution.copies.tolist())
    require((solution.copies > 0).all() and streams < 2**63, "the copies must be positive, and add up within 64 bits")
    usage = _usage(instance, solution)
    require(((nodes.lower <= usage.node_load) & (usage.node_load <= nodes.upper)).all(), "a node's load is off limits")
    require(((arcs.lower <= usage.arc_load) & (usage.arc_load <= arcs.upper)).all(), "an arc's load is off limits")
    costs = np.append((usage.node_load - nodes.lower) * nodes.cost, (usage.arc_load - arcs.lower) * arcs.cost)
    require(abs(costs.sum() - solution.cost) <= 1e-9 * np.abs(costs).sum(), f"the paths cost {costs.sum()}")
    if (loads := solution.loads) is not None:
        used = usage.arc_load > 0
        expected = arcs.u[used], arcs.v[used], usage.arc_load[used]
        require(np.array_equal((loads.u, loads.v, loads.load), expected), "the loads are not those of the paths")
    if solution.prices is not None:
        _require_fewest(instance, usage)
        _require_cheapest(instance, usage, solution.prices)
    return streams


def _usage(instance: Instance, solution: Solution) -> Usage:
    paths, arcs, count = solution.paths, instance.arcs, len(instance.nodes)
    first = np.diff(paths.path, prepend=paths.path[:1] - 1) != 0
    require(np.array_equal(paths.path, first.cumsum() - 1), "the paths must be listed in order, numbered from 0")
    require(first.sum() == len(solution.copies), "there must be one number of copies for each path")
    steps = np.arange(len(paths)) - np.flatnonzero(first)[paths.path]
    require(np.array_equal(paths.step, steps), "a path's steps must be listed in order, numbered from 0")
    last = np.roll(first, -1)
    require(np.isin(paths.node[first], instance.sources).all(), "a path does not start at a source")
    require(np.isin(paths.node[last], instance.destinations).all(), "a path does not end at a destination")
    row_from_one = sparse.csr_array((np.arange(1, len(arcs) + 1), (arcs.u, arcs.v)), (count, count))
    hops = np.empty(0, np.int64) if last.all() else row_from_one[paths.node[~last], paths.node[~first]]
    require(hops.all(), "a path takes a step that is no arc")
    node_load, arc_load = np.zeros(count, np.int64), np.zeros(len(arcs), np.int64)
    copies = solution.copies[paths.path]
    np.add.at(node_load, paths.node, copies)
    np.add.at(arc_load, hops - 1, copies[~last])
    return Usage(node_load, arc_load, paths.node[first], paths.node[last])


def _require_fewest(instance: Instance, usage: Usage) -> None:
    """One stream fewer will do just if changes of load, all within limits, lead from some end back to some start."""
    nodes, arcs, count = instance.nodes, instance.arcs, len(instance.nodes)
    tail, head = np.append(np.arange(count), count + arcs.u), np.append(count + np.arange(count), arcs.v)
    load = np.append(usage.node_load, usage.arc_load)
    can_rise, can_fall = load < np.append(nodes.upper, arcs.upper), load > np.append(nodes.lower, arcs.lower)
    origin = 2 * count
    a = np.concatenate([tail[can_rise], head[can_fall], np.full(len(usage.ends), origin)])
    b = np.concatenate([head[can_rise], tail[can_fall], count + usage.ends])
    changes = sparse.csr_array((np.ones(len(a)), (a, b)), (origin + 1, origin + 1))
    reached = breadth_first_order(changes, origin, return_predecessors=False)
    require(not np.isin(usage.starts, reached).any(), "fewer streams would do")


def _require_cheapest(instance: Instance, usage: Usage, prices: Prices) -> None:
    """Complementary slackness: at these prices no load gains by rising or falling, and no start or end by moving."""
    nodes, arcs = instance.nodes, instance.arcs
    require(len(prices) == len(nodes), "there must be one row of prices for each node")
    slack, fault = (
        1e-14 * (np.abs(nodes.cost).sum() + np.abs(arcs.cost).sum()),
        "the prices do not prove the cost least",
    )
    for table, load, rise in (
        (nodes, usage.node_load, prices.exit - prices.entry),
        (arcs, usage.arc_load, prices.entry[arcs.v] - prices.exit[arcs.u]),
    ):
        require((table.cost - rise >= -slack)[load < table.upper].all(), fault)
        require((table.cost - rise <= slack)[load > table.lower].all(), fault)
    if len(usage.starts):
        require(prices.entry[instance.sources].max() - prices.entry[usage.starts].min() <= slack, fault)
        require(prices.exit[usage.ends].max() - prices.exit[instance.destinations].min() <= slack, fault)
