"""Spanning trees of links, and the power that they need."""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.union_find import singletons, union
from spanloom_tasks.core import Flags, Floats, Ints, kernel
from spanloom_tasks.wireless._radios import least_powers


class Links(NamedTuple):
    u: Ints
    v: Ints
    cost: Floats
    cost_back: Floats

    def only(self, rows: Ints | Flags) -> "Links":
        return Links(self.u[rows], self.v[rows], self.cost[rows], self.cost_back[rows])

    @property
    def lesser_cost(self) -> Floats:
        return np.minimum(self.cost, self.cost_back)

    def powers(self, node_count: int) -> Floats:
        return least_powers(node_count, np.append(self.u, self.v), np.append(self.cost, self.cost_back))

    def total_power(self, node_count: int) -> float:
        return math.fsum(self.powers(node_count).tolist())

    def lightest_forest(self, node_count: int, weight: Floats) -> "Links":
        rising = np.argsort(weight, kind="stable")
        return self.only(rising[join(singletons(node_count), self.u[rising], self.v[rising])])


@kernel
def join(sets: Ints, u: Ints, v: Ints) -> Flags:
    """Unite the ends of each link in turn, and mark the links that joined two sets."""
    joined = np.zeros(len(u), np.bool_)
    for row in range(len(u)):
        joined[row] = union(sets, u[row], v[row]) >= 0
    return joined
