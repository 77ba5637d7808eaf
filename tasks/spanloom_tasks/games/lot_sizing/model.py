"""The data."""

import math
from functools import cached_property

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import FloatMatrix, Floats, Ints, Invalid, Record, Role, Table, Texts, field


class Periods(Table):
    setup_cost: Floats = field("The cost of each setup, such as a truck.", minimum=0)
    unit_cost: Floats = field("The cost of each unit ordered.", minimum=0)
    holding_cost: Floats = field("The cost of each unit in stock at the period's end.", minimum=0)
    backlog_cost: Floats = field("The cost of each unit still owed at the period's end.", minimum=0)
    capacity: Floats = field("What one setup carries. Null for no limit.", above=0, null=math.inf)
    name: Texts | None = name_column()


class Instance(Record):
    periods: Periods = field("The periods, in time order.")
    demand: FloatMatrix = field(
        "A row for each retailer and a column for each period. For a coalition, give only its rows.", minimum=0
    )
    retailer_names: Texts | None = field("A name for each row of `demand`.", default=None, role=Role.NAME)

    @cached_property
    def joint_demand(self) -> Floats:
        total: Floats = self.demand.sum(axis=0)
        return total

    def validate(self) -> None:
        periods, (retailers, columns) = self.periods, self.demand.shape
        if not len(periods) or not retailers:
            raise Invalid("there must be at least one period and one retailer")
        if columns != len(periods):
            raise Invalid(f"demand has {columns} columns for {len(periods)} periods")
        if self.retailer_names is not None and len(self.retailer_names) != retailers:
            raise Invalid(f"retailer_names has {len(self.retailer_names)} names for {retailers} rows of demand")
        most = float(self.demand.max()) * self.demand.size
        if float(self.demand.sum()) / float(periods.capacity.min()) > 2**53:
            raise Invalid("a capacity is so small beside the demand that the setups cannot be counted")
        costs = periods.setup_cost, periods.unit_cost, periods.holding_cost, periods.backlog_cost
        if max(float(cost.max()) for cost in costs) * len(periods) * (1 + most) > 1e280:
            raise Invalid("the costs overflow; use larger units")


class Orders(Table):
    quantity: Floats = field("How much is ordered.")
    setups: Ints = field("How many setups that takes.")


class Solution(Record):
    orders: Orders = field("The joint plan, a row for each period.")
    prices: Floats = field("What a retailer pays for a unit of demand in each period.")
    shares: Floats = field("What each retailer pays. No share rises when another retailer joins.")
    recovery: float = field("The sum of the shares over the plan's cost; 1 if that is 0.")
