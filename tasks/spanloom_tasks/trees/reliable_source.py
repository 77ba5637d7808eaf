"""The node of an unreliable tree from which a broadcast reaches the most nodes on average."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import (
    Answer,
    Context,
    Floats,
    Ints,
    Method,
    NodeRef,
    NoOptions,
    Problem,
    Record,
    Role,
    Scale,
    Sense,
    field,
    kernel,
    require,
)
from spanloom_tasks.trees._shared import TreeInstance

TOLERANCE = 1e-8
"""Relative. It covers the rounding errors of a sum of ten million terms."""


class Links(Ends):
    reliability: Floats = field("The chance that the link carries a message.", default=1, minimum=0, maximum=1)


class Relays(Places):
    transmit: Floats = field("The chance that the node sends over a link.", default=1, minimum=0, maximum=1)
    receive: Floats = field("The chance that the node takes in what arrives.", default=1, minimum=0, maximum=1)


class Instance(TreeInstance):
    edges: Links = field("The links of the tree.", default=(), role=Role.EDGES)
    nodes: Relays = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)


class Solution(Record):
    source: NodeRef = field("The node to broadcast from.", role=Role.ROOT)
    expected_reach: Floats | None = field(
        "Each node's expected reach. If given, it is checked, and no node may beat `source`.",
        default=None,
        role=Role.NODE_VALUE,
    )


def check(instance: Instance, solution: Solution) -> float:
    """Recompute every reach by peeling leaves off towards the source, straight from the edge table."""
    edges, nodes, source = instance.edges, instance.nodes, solution.source
    reach = _peeled_reach(edges.u, edges.v, edges.reliability, nodes.transmit, nodes.receive, source)
    if (claimed := solution.expected_reach) is not None:
        require(len(claimed) == len(nodes), "expected_reach needs one value for each node")
        require((np.abs(claimed - reach) <= TOLERANCE * reach).all(), "a node's expected reach is wrong")
        require(reach.max() <= reach[source] * (1 + TOLERANCE), "another node reaches more than the source")
    return float(reach[source])


@kernel
def _peeled_reach(u: Ints, v: Ints, reliability: Floats, transmit: Floats, receive: Floats, source: int) -> Floats:
    """Each step is a loop of its own, where cache misses overlap."""
    count = len(transmit)
    leaves, stems, rows = _peeled(count, u, v, source)
    outward, inward = np.empty((2, count - 1))
    for step in range(count - 1):
        leaf, stem, carried = leaves[step], stems[step], reliability[rows[step]]
        outward[step], inward[step] = transmit[stem] * carried * receive[leaf], transmit[leaf] * carried * receive[stem]
    reach = np.ones(count)
    for step in range(count - 1):
        reach[stems[step]] += outward[step] * reach[leaves[step]]
    for step in range(count - 2, -1, -1):
        leaf = leaves[step]
        reach[leaf] = (1 - inward[step] * outward[step]) * reach[leaf] + inward[step] * reach[stems[step]]
    return reach


@kernel
def _peeled(count: int, u: Ints, v: Ints, source: int) -> tuple[Ints, Ints, Ints]:
    """Each leaf as it comes off, the node that it hung on, and the row of that edge."""
    left = np.zeros((count, 3), np.int32)  # a node's degree, and the XOR of its neighbours and of its rows
    for row in range(len(u)):
        for end, other in (u[row], v[row]), (v[row], u[row]):
            left[end, 0] += 1
            left[end, 1] ^= other
            left[end, 2] ^= row
    left[source, 0] += 2  # so that it never becomes a leaf
    leaves, stems, rows, found = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count, np.int64), 0
    for node in range(count):
        leaves[found] = node
        found += left[node, 0] == 1
    for step in range(count - 1):
        leaf = leaves[step]
        stem, row = left[leaf, 1], left[leaf, 2]
        stems[step], rows[step] = stem, row
        left[stem, 0] -= 1
        left[stem, 1] ^= leaf
        left[stem, 2] ^= row
        leaves[found] = stem
        found += left[stem, 0] == 1
    return leaves, stems, rows


def two_pass(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Sum each node's reach within its subtree going up, then add what lies beyond its parent going down."""
    tree, order = instance.tree, instance.tree.order
    context.check_time()
    transmit, receive = instance.nodes.transmit[order], instance.nodes.receive[order]
    reliability = np.append(instance.edges.reliability, 0)[tree.edge[order]]
    parent = np.append(0, np.repeat(np.arange(len(order)), (tree.end_child - tree.first_child)[order]))
    context.check_time()
    reach = np.empty(len(order))
    reach[order] = _reach(parent, reliability, transmit, receive)
    context.check_time()
    return Answer(Solution(source=int(reach.argmax()), expected_reach=reach), proven=True, solved_by="two-pass")


@kernel
def _reach(parent: Ints, reliability: Floats, transmit: Floats, receive: Floats) -> Floats:
    """Nodes are known here by their places in breadth-first order, and links by their lower ends."""
    reach = np.ones(len(parent))
    for node in range(len(parent) - 1, 0, -1):
        above = parent[node]
        reach[above] += transmit[above] * reliability[node] * receive[node] * reach[node]
    for node in range(1, len(parent)):
        above = parent[node]
        elsewhere = reach[above] - transmit[above] * reliability[node] * receive[node] * reach[node]
        reach[node] += transmit[node] * reliability[node] * receive[above] * elsewhere
    return reach


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    transmit, receive = rng.integers(75, 100, (2, size)) / 100
    return {
        "edges": {**random_tree(size, rng), "reliability": rng.integers(90, 101, size - 1) / 100},
        "nodes": {"id": np.arange(size), "transmit": transmit, "receive": receive},
    }


PROBLEM = Problem(
    id="trees.reliable-source",
    summary="Place a broadcast server where it reaches the most nodes of an unreliable tree",
    definition="A message crosses a link if the sender transmits, the link carries it and the other end receives. "
    "A node's expected reach counts the node itself, and each other node by the chance that every hop towards it "
    "works. Find a node whose expected reach is greatest.",
    source='Wei Ding and Guoliang Xue, "A Linear Time Algorithm for Computing the Most Reliable Source on a Tree with '
    'Faulty Vertices"',
    departures=[
        "Links may fail too, as the paper's conclusion proposes.",
        "The two `break` statements of the pseudocode are read as skipping one node. As printed they end both passes "
        "early.",
        "On the paper's example the best source is J, with 10.101224. The paper's table drops a factor, and so gives F "
        "10.442924 where its own formulas give 10.061614.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method("auto", two_pass, "`two-pass`."),
        Method("two-pass", two_pass, "Exact, by one pass up the tree and one down: O(n)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "nodes"),
    practical_size="10 million nodes.",
)
