"""The model with a variable for each period, and for each retailer and period, as an LP or a MILP."""

import numpy as np

from spanloom_tasks.algorithms.highs import Model, Solved
from spanloom_tasks.core import Deadline, Floats
from spanloom_tasks.scheduling.joint_replenishment.ranges import Plan, Ranges

BYTES_A_COEFFICIENT = 600


def coefficient_count(ranges: Ranges) -> int:
    return int((ranges.last - ranges.first + 1).sum())


class Program:
    """The periods' variables come first. A retailer has variables only for the periods in its ranges."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges, period_count = ranges, len(ranges.periods)
        costs = np.append(ranges.cost, ranges.warehouse_cost)
        self._unit = max(costs[costs > 0].min(initial=np.inf), costs.max() / 1e9) if costs.any() else 1.0
        lengths, apart = ranges.last - ranges.first + 1, ranges.retailer * period_count
        self._row = np.repeat(np.arange(len(ranges)), lengths)
        cells = np.arange(len(self._row)) + np.repeat(apart + ranges.first - np.cumsum(lengths) + lengths, lengths)
        self._cells, sample, self._order = np.unique(cells, return_index=True, return_inverse=True)
        self._cost, self._period = ranges.cost[self._row[sample]], self._cells % period_count
        self._model = model = Model(mip_feasibility_tolerance=1e-9, mip_abs_gap=1e-9)
        self._opening = model.variables(period_count, ranges.warehouse_cost / self._unit, upper=1)
        ordering, link = model.variables(len(self._cells), self._cost / self._unit), np.arange(len(self._cells))
        model.rows(len(ranges), (self._row, ordering[self._order], 1), lower=1)
        model.rows(len(link), (link, ordering, 1), (link, self._period, -1), upper=0)

    def relax(self, deadline: Deadline) -> tuple[Floats | None, float]:
        """The periods' values in the LP, if there was time to solve it, and a bound in any case."""
        solved = self._model.solve(deadline)
        prices = np.array(self._model.highs.getSolution().row_dual[: len(self._ranges)])
        bound = self._priced(np.maximum(prices, 0) * self._unit) if len(prices) else 0.0
        if not solved.finished or solved.values is None:
            return None, bound
        return solved.values[self._opening].clip(0, 1), bound

    def _priced(self, prices: Floats) -> float:
        """The Lagrangian bound, which holds for any prices on the demands and so owes nothing to LP tolerances."""
        surplus = np.maximum(np.bincount(self._order, prices[self._row]) - self._cost, 0)
        excess = np.maximum(np.bincount(self._period, surplus) - self._ranges.warehouse_cost, 0)
        return float(prices.sum() - excess.sum())

    def branch(self, start: Plan, deadline: Deadline, most_nodes: int | None) -> tuple[Plan, Solved, int]:
        """The MILP's best plan; its outcome in the user's units; and the nodes that it took."""
        ranges, model, period_count = self._ranges, self._model, len(self._opening)
        model.make_integer(self._opening)
        if most_nodes is not None:
            model.highs.setOptionValue("mip_max_nodes", most_nodes)
        values = np.zeros(period_count + len(self._cells))
        cells = ranges.retailer[start.rows] * period_count + start.slots
        values[start.slots] = values[period_count + np.searchsorted(self._cells, cells)] = 1
        solved = model.solve(deadline, values)
        plan = start if solved.values is None else ranges.plan(solved.values[self._opening] > 0.5)
        outcome = Solved(solved.finished, None, solved.objective * self._unit, solved.bound * self._unit)
        return plan, outcome, model.highs.getInfo().mip_node_count
