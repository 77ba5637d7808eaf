"""A largest matching in a power of a graph."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import random_tree, require_simple, spanning_forest
from spanloom_tasks.core import (
    Answer,
    Context,
    Ints,
    Invalid,
    Method,
    NodeRefs,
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
from spanloom_tasks.trees._shared import ANDREICA


class Instance(Record):
    edges: Ends = field("The links of the network, which need not be a tree.", default=(), role=Role.EDGES)
    nodes: Places = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)
    power: int = field("The most links that may lie between two partners.", default=2, minimum=2)

    def validate(self) -> None:
        if not len(self.nodes):
            raise Invalid("the network has no nodes")
        require_simple(self.nodes.id, self.edges.u, self.edges.v)


class Pairs(Ends):
    via: NodeRefs = field("A neighbour of both, or null if a link joins them.", null=-1)


class Solution(Record):
    pairs: Pairs = field("The partners. Two links always suffice, whatever the power.", role=Role.LINKS)
    components: Ints | None = field(
        "A number from 0 for each node's component. If given, it must prove the pairs optimal: no link joins two "
        "components, and none has two nodes without a partner.",
        default=None,
    )


def check(instance: Instance, solution: Solution) -> int:
    edges, pairs, count = instance.edges, solution.pairs, len(instance.nodes)
    next_hop = np.full(count, -1)
    next_hop[pairs.u] = np.where(pairs.via < 0, pairs.v, pairs.via)
    next_hop[pairs.v] = np.where(pairs.via < 0, pairs.u, pairs.via)
    single = next_hop < 0
    require(count - single.sum() == 2 * len(pairs), "a node is paired twice")
    hops = (next_hop[edges.u] == edges.v).sum() + (next_hop[edges.v] == edges.u).sum()  # no edge is repeated
    require(hops == 2 * len(pairs), "a pair is joined neither by a link nor through its `via`")
    if (components := solution.components) is not None:
        require(len(components) == count, "components needs one number for each node")
        require(components.min() >= 0 and components.max() < count, "a component's number is out of range")
        require((components[edges.u] == components[edges.v]).all(), "a link joins two components")
        require((np.bincount(components[single]) <= 1).all(), "a component has two nodes without a partner")
    return len(pairs)


def tree_pairing(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Going up a spanning forest, pair single siblings, and an odd one out with its parent. Only roots stay single."""
    context.check_time()
    forest = spanning_forest(len(instance.nodes), instance.edges.u, instance.edges.v)
    context.check_time()
    u, v, via = _pair_upwards(forest.order, forest.parent)
    components = np.empty_like(forest.order)
    components[forest.order] = np.cumsum(forest.parent[forest.order] < 0) - 1
    context.check_time()
    solution = Solution(pairs=Pairs(u=u, v=v, via=via), components=components)
    return Answer(solution, bound=int((np.bincount(components) // 2).sum()), solved_by="tree-pairing")


@kernel
def _pair_upwards(order: Ints, parent: Ints) -> tuple[Ints, Ints, Ints]:
    pairs, count = np.empty((3, len(order) // 2), np.int64), 0
    waiting = np.empty(len(order), np.int64)  # each node's child that has no partner yet
    waiting[:] = -1
    for node in order[::-1]:
        above = parent[node]
        if waiting[node] >= 0:
            pairs[0, count], pairs[1, count], pairs[2, count] = node, waiting[node], -1
            count += 1
        elif above >= 0 and waiting[above] >= 0:
            pairs[0, count], pairs[1, count], pairs[2, count] = node, waiting[above], above
            waiting[above] = -1
            count += 1
        elif above >= 0:
            waiting[above] = node
    return pairs[0, :count], pairs[1, :count], pairs[2, :count]


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A random tree, a third of whose nodes get a second link to an earlier node."""
    tree = random_tree(size - size // 4 + 1, rng)
    later = tree["v"][2::3]
    earlier = (tree["u"][2::3] + rng.integers(1, later)) % later
    return {"edges": {"u": np.concatenate([tree["u"], earlier]), "v": np.concatenate([tree["v"], later])}}


PROBLEM = Problem(
    id="trees.power-matching",
    summary="Give as many machines as possible a backup partner a few hops away",
    definition="Form as many disjoint pairs of nodes as possible, with at most `power` links between the two nodes of "
    "a pair. The network may have cycles and need not be connected. At most one node of each component stays single, "
    "so the optimum is the same for every power.",
    source=f"{ANDREICA}, section 6.2",
    departures=["The paper takes the network to be connected. Here each component is paired off by itself."],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method("auto", tree_pairing, "`tree-pairing`."),
        Method("tree-pairing", tree_pairing, "Exact, on a spanning forest, without building the power: O(n + m)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "edges"),
    practical_size="10 million edges.",
    whole=lambda _: True,
)
