"""The exact methods that apply to a network, and what each would cost."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.construction.connection_time.few_pairs import few_pairs, few_pairs_size
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof import node_sets
from spanloom_tasks.construction.connection_time.proof.findings import Findings, Proceed
from spanloom_tasks.construction.connection_time.proof.set_dp import set_dp
from spanloom_tasks.construction.connection_time.tree_dp import subtree_counts, tree_dp

BYTES_PER_SUBTREE = 250
BYTES_PER_SET = 240
SECONDS_PER_SUBTREE_EDGE = 100e-9
SECONDS_PER_SPLIT = 140e-9
USUAL_ORDERS = 4
MOST_SETS = 3 * 10**7


class Route(NamedTuple):
    """One exact method on one network."""

    name: str
    seconds: float
    """A rough forecast from the network alone, never from the clock."""
    memory: float
    run: Callable[[Proceed], Findings]


def by_subtrees(network: Network) -> Route | None:
    """None if the network has a cycle."""
    nodes = network.node_count
    if len(network.u) >= nodes:
        return None
    tree = spanning_forest(nodes, network.u, network.v)
    if np.count_nonzero(tree.parent >= 0) < len(network.u):
        return None
    count = sum(subtree_counts(tree))
    memory = BYTES_PER_SUBTREE * count + 64.0 * nodes**2
    return Route("tree-dp", SECONDS_PER_SUBTREE_EDGE * count * nodes / 2, memory, partial(tree_dp, network, tree))


def by_pair_orders(network: Network) -> Route:
    memory, steps = few_pairs_size(network)
    return Route("few-pairs", USUAL_ORDERS * steps * 1e-9, memory, partial(few_pairs, network))


def by_node_sets(network: Network, seconds: float) -> Route | None:
    """None if the connected sets are too many for any memory, or plainly for these seconds."""
    nodes = network.node_count
    if nodes > node_sets.MOST_NODES:
        return None
    limit = int(min(MOST_SETS, seconds / SECONDS_PER_SPLIT / (nodes / 2)))
    count, splits = node_sets.census(network, limit)
    if count >= limit:
        return None
    return Route("exact", SECONDS_PER_SPLIT * splits, BYTES_PER_SET * count, partial(set_dp, network, count))


def quickest(network: Network, seconds: float) -> Route:
    """The route that should end soonest. One that needs more than `seconds` may be overlooked."""
    best = by_pair_orders(network)
    other = by_subtrees(network) or by_node_sets(network, min(seconds, best.seconds))
    return other if other and other.seconds < best.seconds else best
