"""The instance, the solution and its checker."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import random_tree, rooted_tree
from spanloom_tasks.core import Floats, Ints, Invalid, NodeRefs, Record, Role, Table, Texts, field, require

PHASES = ("matching", "stars", "residual")

LARGEST_COST = 1e290
"""Leaves the methods room to add costs up."""


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    duration: Floats = field("The time that it takes to build.", default=1, minimum=0, role=Role.EDGE_VALUE)


class Nodes(Places):
    rate: Floats = field("The hire of its relay for each unit of time.", default=1, minimum=0)


class Instance(Record):
    edges: Edges = field("The links, which must form a tree.", role=Role.EDGES)
    nodes: Nodes = field("The sites; it need not list them all.", default=(), role=Role.NODES, partial=True)

    def validate(self) -> None:
        rooted_tree(self.nodes.id, self.edges.u, self.edges.v)
        with np.errstate(over="ignore"):
            if not self.edges.duration.sum(initial=1) * self.nodes.rate.sum(initial=1) < LARGEST_COST:
                raise Invalid("the total duration times the total rate overflows; use larger units")


class Schedule(Table):
    edge: Ints = field("The row of `edges` to build.", row_of="edges")
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    hired: Floats = field("The summed rate of the relays on hire while it is built.")
    phase: Texts = field(
        "`matching` until two edges first touch, `residual` from the first edge that needs two new relays, and "
        "`stars` between.",
        choices=PHASES,
    )


class Solution(Record):
    schedule: Schedule = field("Every edge, in the order of building.", role=Role.PLAN)


def check(instance: Instance, solution: Solution) -> float:
    """Find the step at which each node gets its second edge, and add up the hire."""
    edges, schedule, count = instance.edges, solution.schedule, len(instance.edges)
    require((np.bincount(schedule.edge, minlength=count) == 1).all(), "it does not build every edge exactly once")
    ends = np.column_stack([edges.u[schedule.edge], edges.v[schedule.edge]])
    stated = np.column_stack([schedule.u, schedule.v])
    require((np.sort(ends) == np.sort(stated)).all(), "a row of the schedule names other ends than its edge has")

    by_node = np.argsort(ends.ravel(), kind="stable")
    degree = np.bincount(ends.ravel(), minlength=len(instance.nodes))
    second_step = by_node[(degree.cumsum() - degree + 1)[degree >= 2]] // 2
    hired = np.bincount(second_step, instance.nodes.rate[degree >= 2], count).cumsum()
    require(np.allclose(schedule.hired, hired, rtol=1e-9, atol=0), "a row of the schedule states a wrong hired rate")

    new_relays = np.bincount(second_step, minlength=count)
    phase = np.array(PHASES, object)[np.maximum.accumulate(new_relays)]
    require((schedule.phase == phase).all(), "a row of the schedule states a wrong phase")
    return float((edges.duration[schedule.edge] * hired).sum())


def whole(instance: Instance) -> bool:
    """Whether all durations and rates are whole numbers, and so every schedule's cost."""
    return not ((instance.edges.duration % 1).any() or (instance.nodes.rate % 1).any())


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A random recursive tree of `size` edges, with unit data."""
    return {"edges": random_tree(max(size, 1) + 1, rng)}
