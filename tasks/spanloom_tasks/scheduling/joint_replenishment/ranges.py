"""The demands and periods that matter, and the cheapest orders once the warehouse's periods are chosen."""

import heapq
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Flags, Ints
from spanloom_tasks.scheduling.joint_replenishment.model import Instance, Orders, Solution

MOST_JOINED = 200_000
"""Beyond so many ranges, the slowest of the quick plans is left out."""


class Plan(NamedTuple):
    cost: float
    rows: Ints
    """The range that caused each order."""
    slots: Ints
    """The position of each order's period."""


def cheapest(*plans: Plan) -> Plan:
    return min(plans, key=lambda plan: plan.cost)


class Ranges:
    """The demands that hold no other of the same retailer, by retailer and then time, so that both ends rise.

    `first` and `last` are positions in `periods`: the deadlines that have seen a release since the one before.
    """

    def __init__(self, instance: Instance) -> None:
        demands = instance.demands
        order = np.lexsort((-demands.release, demands.deadline, demands.retailer))
        release_rank = np.unique(demands.release, return_inverse=True)[1]
        key = (demands.retailer * len(demands) + release_rank)[order]
        kept = order[np.diff(np.maximum.accumulate(key), prepend=-1) > 0]
        release, deadline = demands.release[kept], demands.deadline[kept]
        deadlines = np.unique(deadline)
        self.periods = deadlines[np.unique(np.searchsorted(deadlines, release))]
        self.first = np.searchsorted(self.periods, release)
        self.last = np.searchsorted(self.periods, deadline, side="right") - 1
        self.retailer, self.warehouse_cost = demands.retailer[kept], float(instance.warehouse_cost)
        self.cost = instance.retailers.cost[self.retailer]

    def __len__(self) -> int:
        return len(self.first)

    def plan(self, opened: Flags) -> Plan:
        """Each range not yet served orders in its latest open period. One without any has its last period opened."""
        latest = _latest(opened)[self.last]
        if (stranded := latest < self.first).any():
            opened = opened.copy()
            opened[self.last[stranded]] = True
            latest = _latest(opened)[self.last]
        apart = self.retailer * len(opened)
        rows = _unserved(apart + self.first, apart + latest)
        cost = float(self.cost[rows].sum()) + self.warehouse_cost * int(np.count_nonzero(np.bincount(latest[rows])))
        return Plan(cost, rows, latest[rows])

    def without_relaxation(self) -> tuple[Plan, float]:
        """The best of three quick plans, and a bound: the fewest orders of the warehouse and of each retailer alone."""
        by_last = np.argsort(self.last, kind="stable")
        fewest = np.zeros(len(self.periods), bool)
        fewest[self.last[by_last[_unserved(self.first[by_last], self.last[by_last])]]] = True
        alone = self.plan(np.ones(len(self.periods), bool))
        bound = float(self.cost[alone.rows].sum()) + self.warehouse_cost * int(fewest.sum())
        joined = self.plan(self._joining()) if len(self) <= MOST_JOINED else alone
        return cheapest(alone, self.plan(fewest), joined), bound

    def _joining(self) -> Flags:
        """Open a period when a range ends unserved. The most urgent others join, for as much as the warehouse costs."""
        opened = np.zeros(len(self.periods), bool)
        first, last, retailer, cost = (part.tolist() for part in (self.first, self.last, self.retailer, self.cost))
        arrivals = np.argsort(-self.first, kind="stable").tolist()
        waiting: list[tuple[int, int]] = []
        ordered: dict[int, int] = {}
        for period in range(len(opened)):
            while arrivals and first[arrivals[-1]] == period:
                heapq.heappush(waiting, (last[arrivals[-1]], arrivals.pop()))
            budget = -1.0
            while waiting:
                due, row = waiting[0]
                if ordered.get(retailer[row], -1) < first[row]:
                    if due == period:
                        opened[period], budget = True, self.warehouse_cost
                    elif (budget := budget - cost[row]) < 0:
                        break
                    ordered[retailer[row]] = period
                heapq.heappop(waiting)
        return opened

    def solution(self, plan: Plan) -> Solution:
        order = np.argsort(plan.slots, kind="stable")
        return Solution(orders=Orders(retailer=self.retailer[plan.rows[order]], period=self.periods[plan.slots[order]]))


def _latest(opened: Flags) -> Ints:
    return np.maximum.accumulate(np.where(opened, np.arange(len(opened)), -1))


def _unserved(first: Ints, point: Ints) -> Ints:
    """The ranges that begin after the point of the last one chosen. The points must not fall."""
    rows, reached = [], -1
    for row, (begin, end) in enumerate(zip(first.tolist(), point.tolist(), strict=True)):
        if begin > reached:
            rows.append(row)
            reached = end
    return np.array(rows, np.int64)
