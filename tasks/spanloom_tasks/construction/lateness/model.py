"""The instance, the solution and its checker."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.construction._checking import merges, opening_times, steps_until_joined
from spanloom_tasks.construction._network import Edges
from spanloom_tasks.construction._roads import road_network
from spanloom_tasks.construction._schedule import Steps
from spanloom_tasks.core import Floats, Invalid, NodeRefs, Record, Refused, Role, Table, field, shown

LARGEST_TIME = 1e290
"""Leaves the methods room to add times up."""


class Pairs(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    due: Floats = field("The time by which they should be joined.")


class Instance(Record):
    edges: Edges = field("The links. Parallel edges are allowed, and loops are ignored.", role=Role.EDGES)
    nodes: Places = field("The sites; it need not list them all.", default=(), role=Role.NODES, partial=True)
    pairs: Pairs = field("Who needs whom, and by when. At least one row.", role=Role.PAIRS)

    def validate(self) -> None:
        if not len(self.pairs):
            raise Invalid("pairs has no rows; give at least one pair with its due date")
        with np.errstate(over="ignore"):
            if not self.edges.length.sum() + np.abs(self.pairs.due).max() < LARGEST_TIME:
                raise Invalid("the total length and the due dates overflow; use larger units")


class Solution(Record):
    schedule: Steps = field("The edges in the order of building. Each serves some pair.", role=Role.PLAN)


def check(instance: Instance, solution: Solution) -> float:
    """An edge that serves no pair is allowed, so that any plan can be judged. It delays those after it."""
    edges, pairs, ids = instance.edges, instance.pairs, instance.nodes.id
    times = opening_times(edges, solution.schedule)
    parent, since, _ = merges(edges.u, edges.v, edges.built, solution.schedule.edge, len(ids))
    steps = steps_until_joined(parent, since, pairs.u, pairs.v)
    if steps[apart := steps.argmin()] < 0:
        raise Refused(f"it never joins node {shown(ids[pairs.u[apart]])} to node {shown(ids[pairs.v[apart]])}")
    return float((times[steps] - pairs.due).max())


def whole(instance: Instance) -> bool:
    """Whether all lengths and due dates are whole numbers, and so every plan's lateness."""
    return not ((instance.edges.length % 1).any() or (instance.pairs.due % 1).any())


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A road network of about `size` edges, with three pairs a town. They fall due while work would still go on."""
    count = max(size // 2, 1) + 2
    network = road_network(count, rng)
    u = rng.integers(count, size=3 * count)
    v = (u + rng.integers(1, count, len(u))) % count
    return {**network, "pairs": {"u": u, "v": v, "due": rng.integers(2 * count, 16 * count, len(u))}}
