"""Spanning trees of links, and the power that they need."""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.union_find import singletons, union_each
from spanloom_tasks.core import Flags, Floats, Ints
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
        return self.only(rising[union_each(singletons(node_count), self.u[rising], self.v[rising])])
