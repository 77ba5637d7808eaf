"""What the problems that set transmit powers share: sites in the plane, the cost of reaching one, and the powers."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import LARGEST_TOTAL
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Floats, Ints, Invalid, NodeRefs, Record, Role, Table, field, require, shown

ROUNDING = 1e-12
"""A checker lets a power fall short by this share of a cost that it computes from coordinates."""


class Powers(Table):
    node: NodeRefs = field("Each node, once.")
    power: Floats = field("Its transmit power.", minimum=0, role=Role.NODE_VALUE)


class Radios(Record):
    """The fields of an instance whose costs may come from coordinates."""

    nodes: Places = field("The radios. Without a table of links, each needs `x` and `y`.", default=(), role=Role.NODES)
    exponent: float = field("With coordinates, a link costs its length to this power.", default=2.0, above=0)
    max_range: float | None = field("With coordinates, the longest link allowed.", default=None, minimum=0)

    @property
    def points(self) -> tuple[Floats, Floats]:
        assert self.nodes.x is not None
        assert self.nodes.y is not None
        return self.nodes.x, self.nodes.y

    def require_points(self, table: str) -> None:
        """Raise `Invalid` unless coordinates can stand in for the absent `table`."""
        if self.nodes.x is None or self.nodes.y is None:
            raise Invalid(f"give either {table}, or nodes with x and y")
        x, y = self.points
        if (missing := np.isnan(x) | np.isnan(y)).any():
            raise Invalid(f"node {shown(self.nodes.id[missing.argmax()])} needs x and y, since there are no {table}")
        span = math.hypot(*(float(axis.max()) - float(axis.min()) for axis in (x, y)))
        longest = span if self.max_range is None else min(span, self.max_range)
        digits = max(2 * math.log10(max(span, 1)), self.exponent * math.log10(max(longest, 1)))
        if digits > math.log10(LARGEST_TOTAL / len(x)):
            raise Invalid("the distances, raised to the exponent, are too large to add up; use larger units of length")

    def cost_between(self, u: Ints, v: Ints) -> Floats:
        """By the coordinates, and infinite beyond the range."""
        x, y = self.points
        squared = (x[u] - x[v]) ** 2 + (y[u] - y[v]) ** 2
        if self.max_range is not None:
            squared[squared > self.max_range * self.max_range] = np.inf
        costs: Floats = squared ** (self.exponent / 2)
        return costs


def checked_powers(powers: Powers, node_count: int) -> Floats:
    """For checkers: the powers in node order."""
    require(np.array_equal(np.sort(powers.node), np.arange(node_count)), "the powers do not list each node once")
    return powers.power[np.argsort(powers.node)]


def least_powers(node_count: int, sender: Ints, cost: Floats) -> Floats:
    """Each node's dearest transmission, or 0."""
    power = np.zeros(node_count)
    np.maximum.at(power, sender, cost)
    return power
