"""The data."""

import math

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import FloatMatrix, Floats, Ints, Invalid, Record, Role, Table, Texts, field


class Agents(Table):
    node: Ints = field("Where it is: a row of `distance`.", row_of="opening_costs")
    weight: Floats = field("Its demand.", above=0)
    name: Texts | None = name_column()


class Instance(Record):
    distance: FloatMatrix = field(
        "From each node (row) to each site (column). Null forbids the pick. It need not be symmetric or metric.",
        minimum=0,
        null=math.inf,
    )
    opening_costs: Floats = field("The cost of a site at each node. Null forbids it.", minimum=0, null=math.inf)
    agents: Agents = field("Those who each pick a site.")
    strong: bool = field("Whether groups may move together, and not only single agents.", default=False)
    node_names: Texts | None = field("A name for each node.", default=None, role=Role.NAME)

    def validate(self) -> None:
        count, (rows, columns) = len(self.opening_costs), self.distance.shape
        if rows != count or columns != count:
            raise Invalid(f"distance is {rows} by {columns}, but there are {count} opening_costs")
        if self.node_names is not None and len(self.node_names) != count:
            raise Invalid(f"node_names has {len(self.node_names)} names for {count} nodes")
        largest = sum(
            float(costs.max(initial=0, where=np.isfinite(costs))) for costs in (self.distance, self.opening_costs)
        )
        if (1 + largest) * (1 + float(self.agents.weight.max(initial=0)) * len(self.agents)) > 1e300:
            raise Invalid("the costs overflow; use larger units")


class Solution(Record):
    choices: Ints = field("Each agent's site.", row_of="opening_costs")
    payments: Floats | None = field("What each agent pays.", default=None)
    social_cost: float | None = field("The sum of the payments.", default=None)
    social_bound: float | None = field(
        "No profile has a lower social cost. It comes from the linear program, or on large inputs from each agent's "
        "nearest site and the cheapest opening cost.",
        default=None,
    )
