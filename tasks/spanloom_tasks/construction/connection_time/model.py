"""The instance and the solution."""

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.construction._network import Edges
from spanloom_tasks.construction._schedule import Steps
from spanloom_tasks.core import Floats, Invalid, NodeRef, NodeRefs, Record, Role, Table, field, kernel

LARGEST_COST = 1e290
"""Leaves the methods room to add costs up."""


class Nodes(Places):
    weight: Floats = field("Its importance, when there is no `pairs` table.", default=1, minimum=0, role=Role.DEMAND)


class Pairs(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    weight: Floats = field(
        "The cost of each unit of time that they stay apart.", default=1, minimum=0, role=Role.DEMAND
    )


class Instance(Record):
    edges: Edges = field("The links. Parallel edges are allowed, and loops are ignored.", role=Role.EDGES)
    nodes: Nodes = field("The sites; it need not list them all.", default=(), role=Role.NODES, partial=True)
    pairs: Pairs | None = field(
        "Who needs whom. Rows on the same two nodes add up, in either direction.", default=None, role=Role.PAIRS
    )
    depot: NodeRef | None = field(
        "In place of `pairs`: the node that every other needs, each at its own weight.", default=None, role=Role.ROOT
    )

    def validate(self) -> None:
        if self.pairs is not None and self.depot is not None:
            raise Invalid("give either pairs or a depot, not both")
        weight = _total(self.nodes.weight if self.pairs is None else self.pairs.weight)
        if self.pairs is None and self.depot is None:
            weight *= weight
        if not max(weight, 1) * max(_total(self.edges.length), 1) < LARGEST_COST:
            raise Invalid("the total length times the total weight overflows; use larger units")


class Schedule(Steps):
    weight_connected: Floats = field("The weight of the pairs joined so far, by built edges too.", role=Role.PROGRESS)


class Solution(Record):
    schedule: Schedule = field("The edges in the order of building. Each serves some pair.", role=Role.PLAN)


def whole(instance: Instance) -> bool:
    """Whether all lengths and weights are whole numbers, and so every plan's cost."""
    weight = instance.nodes.weight if instance.pairs is None else instance.pairs.weight
    return _all_whole(instance.edges.length) and _all_whole(weight)


@kernel
def _total(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@kernel
def _all_whole(values: Floats) -> bool:
    fraction = 0.0
    for value in values:
        fraction += value - np.floor(value)
    return fraction == 0
