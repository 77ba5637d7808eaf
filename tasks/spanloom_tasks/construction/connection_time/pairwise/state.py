"""Turns a plan into the state of the search, and back."""

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.chance import Stream, below, uniform
from spanloom_tasks.algorithms.union_find import find, union
from spanloom_tasks.construction.connection_time.network import Network, gains
from spanloom_tasks.construction.connection_time.pairwise.pricing import DEMAND, MEETING, PARTNER, SLOT, Ledger
from spanloom_tasks.construction.connection_time.pairwise.routing import NOISE, VISIT, Router
from spanloom_tasks.construction.connection_time.pairwise.tree import (
    EDGE,
    LINK,
    MOVE,
    NEVER,
    NODE,
    Tree,
    finish,
    settle,
    unsettle,
)
from spanloom_tasks.core import Ints, kernel

SPACING = 4
"""The slots for each step that connects something."""
MOST_PARTNERS = 400
"""In the product form, moves are priced against a sample of the nodes once there are more than this."""


class State:
    """The search's arrays. `load` a plan before anything else."""

    def __init__(self, network: Network, chance: Stream) -> None:
        self.network, self.chance, self.router = network, chance, _router(network, chance)
        self.ledger = _ledger(network)
        self.terminals = np.flatnonzero(self.ledger.demands["scale"])
        self.tree = _tree(network, self.terminals)
        self._by_length = np.argsort(network.length, kind="stable")
        self._roots = self.terminals[:0]

    def load(self, plan: Ints) -> float:
        """Spread a plan evenly over fresh slots, and return its cost. Its trees are joined at the end, for free."""
        network, nodes, edges = self.network, self.tree.nodes, self.tree.edges
        order, sets = np.concatenate([plan, self._by_length]), np.full(network.node_count, -1)
        core = np.where(nodes["terminal"], np.arange(network.node_count), -1)
        order = order[: _span(network.u, network.v, order, sets, core)]
        self._roots = core[sets < 0]
        gain = gains(network, order)
        slot = SPACING * np.cumsum(np.append(True, gain[:-1] > 0))
        edges["slot"] = edges["kept_slot"] = NEVER
        edges["slot"][order] = slot
        _plant(self.tree, self._roots, self.ledger.stack)
        slots, built = np.zeros(slot[-1] + SPACING + 1, SLOT), edges["slot"] < NEVER
        slots["length"] = np.bincount(edges["slot"][built], network.length[built], len(slots))
        slots["waiting"] = np.bincount(slot, gain, len(slots))[::-1].cumsum()[::-1]
        self.ledger = self.ledger._replace(slots=slots)
        if len(network.node_weight) and len(self.terminals) > MOST_PARTNERS:
            self._sample_partners()
        self.ledger.meetings["old"] = self.ledger.meetings["new"] = nodes["joins"]
        return float((slots["length"] * slots["waiting"]).sum())

    def plan(self) -> Ints:
        """The edges by slot, and within one from the root outwards. It costs no more than the state."""
        queue = self.ledger.stack
        order = self.tree.nodes["up"][queue[len(self._roots) : _hang(self.tree, self._roots, queue)]]
        plan: Ints = order[np.argsort(self.tree.edges["slot"][order], kind="stable")]
        return plan

    def branch(self) -> int:
        """The edge above a random terminal or one of its ancestors, more often a near one; -1 for a root."""
        chance = self.chance
        parent, path = self.tree.nodes["parent"], [self.terminals[below(chance, len(self.terminals))]]
        while parent[path[-1]] >= 0:
            path.append(parent[path[-1]])
        return int(self.tree.nodes["up"][path[int(uniform(chance) ** 2 * (len(path) - 1))]])

    def _sample_partners(self) -> None:
        """Cut the mass, in its order of joining, into slices that grow. The node in its middle stands for each."""
        order = self.terminals[np.argsort(self.tree.nodes["joins"][self.terminals], kind="stable")]
        mass = self.network.node_weight[order].cumsum()
        cuts = mass[-1] * np.linspace(0, 1, MOST_PARTNERS + 1) ** 2
        self.ledger.partners["node"][:MOST_PARTNERS] = order[np.searchsorted(mass, (cuts[:-1] + cuts[1:]) / 2)]
        self.ledger.partners["weight"][:MOST_PARTNERS] = np.diff(cuts)
        self.ledger.demands["end"] = MOST_PARTNERS


def _tree(network: Network, terminals: Ints) -> Tree:
    count, graph = network.node_count, adjacency(network.node_count, network.u, network.v, False)
    nodes, edges, links = np.zeros(count, NODE), np.zeros(len(network.u), EDGE), np.zeros(len(graph.head), LINK)
    nodes["first"], nodes["end"] = graph.first[:-1], graph.first[1:]
    nodes["terminal"][terminals] = True
    edges["length"], links["head"], links["edge"] = network.length, graph.head, graph.edge
    lists = (np.empty(size, np.int64) for size in (count, len(edges), 8 * count))
    return Tree(nodes, edges, links, np.zeros(1, MOVE)[0], *lists)


def _router(network: Network, chance: Stream) -> Router:
    room, noise = 2 * len(network.u) + 1, np.array([uniform(chance) for _ in range(NOISE)])
    return Router(np.zeros(network.node_count, VISIT), np.empty(room), np.empty(room, np.int64), noise)


def _ledger(network: Network) -> Ledger:
    count, demands = network.node_count, np.zeros(network.node_count, DEMAND)
    if len(network.node_weight):
        node = np.flatnonzero(network.node_weight)
        weight, demands["end"], demands["scale"] = network.node_weight[node], len(node), network.node_weight
    else:
        first, node, pair = adjacency(count, network.pair_u, network.pair_v, False)
        weight, demands["first"], demands["end"] = network.pair_weight[pair], first[:-1], first[1:]
        demands["scale"] = first[1:] > first[:-1]
    partners = np.zeros(len(node), PARTNER)
    partners["node"], partners["weight"] = node, weight
    lists = np.empty(count, np.int64), np.empty(6 * count, np.int64)
    return Ledger(np.zeros(0, SLOT), demands, partners, np.zeros(count, MEETING), *lists)


@kernel
def _span(u: Ints, v: Ints, order: Ints, sets: Ints, core: Ints) -> int:
    """Move the edges that close no cycle to the front, and return their count.

    Each set's `core` becomes a terminal from which it grew: that of the larger side of every merge.
    """
    count = 0
    for edge in order:
        a, b = find(sets, u[edge]), find(sets, v[edge])
        if a != b:
            root = union(sets, a, b)
            if core[root] < 0:
                core[root] = core[a + b - root]
            order[count] = edge
            count += 1
    return count


@kernel
def _plant(tree: Tree, roots: Ints, queue: Ints) -> None:
    """Make a settled, kept tree of the edges that have slots."""
    _hang(tree, roots, queue)
    for node in range(len(tree.nodes)):
        unsettle(tree, node)
        settle(tree)
    finish(tree, True)
    for node in tree.nodes:
        node.joins = NEVER
    _hang(tree, roots, queue)
    for node in tree.nodes:
        node.kept_up, node.kept_parent, node.kept_joins = node.up, node.parent, node.joins
    for edge in tree.edges:
        edge.kept_slot = edge.slot


@kernel
def _hang(tree: Tree, roots: Ints, queue: Ints) -> int:
    """Hang the edges that have slots from the roots, breadth first. Returns how many nodes that puts in the queue."""
    nodes, size, done = tree.nodes, 0, 0
    for root in roots:
        nodes[root].up, nodes[root].parent, nodes[root].joins, queue[size] = -1, -1, 0, root
        size += 1
    while done < size:
        node = nodes[queue[done]]
        for link in tree.links[node.first : node.end]:
            slot, child = tree.edges[link.edge].slot, nodes[link.head]
            if slot < NEVER and link.edge != node.up:
                child.up, child.parent, child.joins = link.edge, queue[done], max(slot, node.joins)
                queue[size] = link.head
                size += 1
        done += 1
    return size
