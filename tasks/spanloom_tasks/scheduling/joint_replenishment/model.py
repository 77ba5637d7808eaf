"""The data of joint replenishment, and its checker."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Floats, Ints, Invalid, Record, Refused, Table, Texts, field, require

DEAREST = 1e100


class Retailers(Table):
    cost: Floats = field("Paid for each of its orders.", minimum=0, maximum=DEAREST)
    name: Texts | None = name_column()


class Demands(Table):
    retailer: Ints = field("The retailer that must order.", row_of="retailers")
    release: Ints = field("The first period in which it may.", minimum=0)
    deadline: Ints = field("The last period in which it may.", minimum=0)


class Instance(Record):
    warehouse_cost: float = field("Paid for each period in which anyone orders.", minimum=0, maximum=DEAREST)
    retailers: Retailers = field("The shops.")
    demands: Demands = field("What they need. One order serves all of a retailer's demands that are open then.")

    def validate(self) -> None:
        release, deadline = self.demands.release, self.demands.deadline
        if (early := deadline < release).any():
            row = early.argmax()
            raise Invalid(f"demands, row {row}: the deadline {deadline[row]} lies before the release {release[row]}")


class Orders(Table):
    retailer: Ints = field("Who orders.", row_of="retailers")
    period: Ints = field("When.", minimum=0)


class Solution(Record):
    orders: Orders = field("The orders to place.")


def has_whole_costs(instance: Instance) -> bool:
    return instance.warehouse_cost % 1 == 0 and not (instance.retailers.cost % 1).any()


def check(instance: Instance, solution: Solution) -> float:
    """Sort the orders by retailer and period, and count those within each demand's range."""
    orders, demands = solution.orders, instance.demands
    require((orders.period >= 0).all(), "a period is negative")
    periods = np.unique(orders.period)
    placed = np.sort(orders.retailer * len(periods) + np.searchsorted(periods, orders.period))
    require(np.diff(placed).all(), "an order is listed twice")
    first = demands.retailer * len(periods) + np.searchsorted(periods, demands.release)
    end = demands.retailer * len(periods) + np.searchsorted(periods, demands.deadline, side="right")
    if (missed := np.searchsorted(placed, first) == np.searchsorted(placed, end)).any():
        raise Refused(f"no order serves the demand in row {missed.argmax()}")
    return float(instance.retailers.cost[orders.retailer].sum()) + instance.warehouse_cost * len(periods)
