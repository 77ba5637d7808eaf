"""Extensions that grow from one centre, on the core or off it."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Context, Flags, Floats, Infeasible, Ints, shown
from spanloom_tasks.design._center_scan import Routes, Tree, scan, tree_from_node
from spanloom_tasks.design.extension.model import Instance

SWEEPS = 4
"""How often the bound moves on to the farthest node."""


class Plan(NamedTuple):
    rows: Ints
    """The edges to add."""
    diameter: float
    """No path that ends outside the core is longer."""
    bound: float


class Network:
    """An instance's routes, by where they may go."""

    def __init__(self, instance: Instance) -> None:
        edges = self.edges = instance.edges
        self.ids, self.core, self.standing = instance.nodes.id, instance.core(), edges.standing()
        self.has_cycles = bool(self.standing.sum() >= max(1, self.core.sum()))
        self._routes = Routes.along(edges, len(self.core))
        self._head = np.append(edges.v, edges.u)
        self._leaving = ~self.core[self._head]
        self._entering = self.core[self._head] & ~self.core[np.append(edges.u, edges.v)]
        self._onward = self._leaving | np.tile(self.standing, 2)
        self.gates = np.unique(self._head[self._entering])
        """The nodes of the core that a new node can be joined to."""
        self.within = self._routes.only(np.tile(self.standing, 2))
        self.outward = self._routes.only(self._leaving)
        """Routes that touch the core only where they start."""
        self.onward = self._routes.only(self._onward)
        """Routes that may follow the core, but never come back to it."""

    def entering_at(self, gates: Ints | int) -> tuple[Routes, Ints]:
        """Routes that may also enter the core at these gates, and the edges off the core that they take both ways."""
        open_arcs = self._onward | (self._entering & np.isin(self._head, gates))
        two_way = open_arcs.reshape(2, -1).all(axis=0) & (self.edges.u != self.edges.v)
        return self._routes.only(open_arcs), np.flatnonzero(two_way & ~self.standing)


def best_center(network: Network, context: Context) -> Plan:
    """The shortest paths from the centre of least eccentricity. Its bound holds for every extension with a centre.

    An extension has a centre, whose eccentricity is half its diameter, if it is a tree or if one of the trees that hang
    on the core is deeper than half its diameter.
    """
    everyone = (np.ones(len(network.core), bool),) * 2
    start = int(network.core.argmax())
    tree = tree_from_node(network.onward, start, everyone)
    if tree.delay == np.inf:
        raise Infeasible(f"no path joins nodes {shown(network.ids[start])} and {shown(network.ids[tree.farthest[0]])}")
    rows = np.flatnonzero(network.standing if network.core.any() else network.edges.u != network.edges.v)
    tree, bound = scan(network.onward, rows, everyone, tree.farthest, tree, context)
    if len(network.gates):
        tree, off_core = _scan_off_core(network, everyone, tree, context)
        bound = min(bound, off_core)
    return Plan(tree.rows[~network.standing[tree.rows]], tree.delay, bound)


def _scan_off_core(network: Network, everyone: tuple[Flags, Flags], tree: Tree, context: Context) -> tuple[Tree, float]:
    """As `scan`, for the centres off the core. With all gates open the trees are of no use, but the bound holds."""
    floor = scan(*network.entering_at(network.gates), everyone, tree.farthest, tree, context)[1]
    bound = tree.delay
    # The paper's flagged search may enter the core twice, which closes a cycle. Here each way in is tried alone.
    for least, gate, opposite in _entries(network):
        least = max(least, floor)
        if context.meets(tree.delay, least) or not context.next_round():
            return tree, min(bound, least)
        tree, reached = scan(*network.entering_at(gate), everyone, [opposite], tree, context)
        bound = min(bound, max(least, reached))
    return tree, bound


def _entries(network: Network) -> list[tuple[float, int, int]]:
    """In rising order, a bound for the centres that enter at each gate, the gate, and a core node far from it."""
    gates = network.gates
    ends, distances = [], []
    distance = network.within.distances_from(gates[0])
    for _ in range(2):
        ends.append(int(np.where(network.core, distance, -1).argmax()))
        distance = network.within.distances_from(ends[-1])
        distances.append(distance[gates])
    least, opposite = 2 * np.max(distances, axis=0), np.array(ends)[np.argmax(distances, axis=0)]
    return sorted(zip(least.tolist(), gates.tolist(), opposite.tolist(), strict=True))


def bound_through_core(network: Network, context: Context) -> float:
    """A bound for the extensions with no centre off the core: the way between two nodes by way of the core."""
    core, bound = np.flatnonzero(network.core), 0.0
    distance: Floats = network.onward.distances_from(core[0])
    for _ in range(SWEEPS):
        bound = max(bound, float(distance.max()))
        if not context.next_round():
            break
        distance = network.onward.grow(core, network.outward.distances_to(int(distance.argmax()))[core])[0]
    return max(bound, float(distance.max()))
