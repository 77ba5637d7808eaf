"""The instance as a flow network, and the ways to find the fewest streams on it."""

import numpy as np

from spanloom_tasks.algorithms.max_flow import Residual
from spanloom_tasks.core import Context, Floats, Infeasible, Ints, Invalid
from spanloom_tasks.routing.unicast_streams.model import UNLIMITED, Instance

NO_WAY = "no streams from the sources to the destinations can meet all the limits"


class Network:
    """Node a is split into the entry 2a and the exit 2a + 1. Streams run from a feed to a drain.

    The arcs are those through the nodes, the instance's own, those out of the feed, and those into the drain. A flow
    counts only what lies above the lower limits, which leaves each end of an arc with an `excess` to even out.
    """

    def __init__(self, instance: Instance) -> None:
        nodes, arcs = instance.nodes, instance.arcs
        self.instance, self.feed, self.drain = instance, 2 * len(nodes), 2 * len(nodes) + 1
        self.own = slice(len(nodes), len(nodes) + len(arcs))
        entries = 2 * np.arange(len(nodes))
        starts, ends = 2 * np.unique(instance.sources), 2 * np.unique(instance.destinations) + 1
        self.tail = np.concatenate([entries, 2 * arcs.u + 1, np.full(len(starts), self.feed), ends])
        self.head = np.concatenate([entries + 1, 2 * arcs.v, starts, np.full(len(ends), self.drain)])
        at_hubs = np.zeros(len(starts) + len(ends), np.int64)
        self.lower = np.concatenate([nodes.lower, arcs.lower, at_hubs])
        self.cost: Floats = np.concatenate([nodes.cost, arcs.cost, at_hubs])
        self.enough = int(self.lower.sum())
        """So many streams will do, if any number does."""
        upper = np.concatenate([nodes.upper, arcs.upper, at_hubs + self.enough + 1])
        self.capacity = np.minimum(upper - self.lower, self.enough + 1)  # a stand-in for no limit is never reached

    def excess(self, streams: int) -> Ints:
        excess = np.zeros(self.drain + 1, np.int64)
        np.add.at(excess, self.head, self.lower)
        np.subtract.at(excess, self.tail, self.lower)
        excess[self.feed], excess[self.drain] = streams, -streams
        return excess


def min_flow(network: Network, context: Context) -> tuple[int, Ints]:
    """The fewest streams and a flow for them. Each unit of excess that cannot reach a shortfall takes one stream."""
    excess = network.excess(0)
    residual = Residual(len(excess), network.tail, network.head, network.capacity)
    residual.push(excess, context)
    streams = int(excess[excess > 0].sum())
    shortfall, excess = excess.clip(max=0), excess.clip(min=0)
    excess[network.drain] -= streams
    residual.push(excess, context)
    shortfall[network.feed] += streams
    residual.pull(shortfall, context)
    if excess.any() or shortfall.any():
        raise Infeasible(NO_WAY)
    return streams, residual.flow


def binary_search(network: Network, context: Context) -> tuple[int, Ints]:
    """As `min_flow`, by bisecting the capacity of an arc back from the drain to the feed."""
    # The paper limits a new arc into the feed and leaves this one unlimited, so flow circulates past the limit.
    tail, head = np.append(network.tail, network.drain), np.append(network.head, network.feed)
    residual = Residual(network.drain + 1, tail, head, np.zeros_like(tail))
    too_few, streams, flow = -1, network.enough + 1, None
    while streams - too_few > 1:
        limit, excess = (too_few + streams) // 2, network.excess(0)
        residual.reset(np.append(network.capacity, limit))
        residual.push(excess, context)
        if excess.any():
            too_few = limit
        else:
            streams, flow = limit, residual.flow[:-1]
    if flow is None:
        raise Infeasible(NO_WAY)
    return streams, flow


def path_cover(network: Network, context: Context) -> tuple[int, Ints]:
    """As `min_flow`, where each node lies on one stream: every exit matched to an entry saves a stream."""
    nodes, arcs, count = network.instance.nodes, network.instance.arcs, len(network.instance.nodes)
    once = (nodes.lower == 1).all() and (nodes.upper == 1).all()
    if not once or arcs.lower.any() or (arcs.upper < UNLIMITED).any() or len(network.tail) < 3 * count + len(arcs):
        raise Invalid(
            "path-cover needs every node to be a source and a destination with lower and upper 1, and no limits on "
            "arcs; use min-flow"
        )
    matching = Residual(2 * count, arcs.u, count + arcs.v, np.ones_like(arcs.u))
    matching.push(np.repeat([1, -1], count), context)
    offers = np.flatnonzero(matching.flow)
    matched = offers[np.unique(arcs.v[offers], return_index=True)[1]]  # an entry may be left with spare offers
    taken, starts, ends = np.zeros_like(arcs.u), np.ones(count, np.int64), np.ones(count, np.int64)
    taken[matched], starts[arcs.v[matched]], ends[arcs.u[matched]] = 1, 0, 0
    return count - len(matched), np.concatenate([np.zeros(count, np.int64), taken, starts, ends])
