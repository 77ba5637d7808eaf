"""The data of a convoy, and its checker."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Floats, Ints, Invalid, Record, Table, Texts, field, require

LARGEST = 1e75
"""Within this and its inverse, no ratio that the methods compare overflows."""


class Vehicles(Table):
    fuel: Floats = field("What its tank holds.", minimum=0, maximum=LARGEST)
    consumption: Floats = field("The fuel that it uses for each unit of distance.", above=0, maximum=LARGEST)
    name: Texts | None = name_column()


class Instance(Record):
    vehicles: Vehicles = field("The convoy.")

    def validate(self) -> None:
        if not len(self.vehicles):
            raise Invalid("there are no vehicles")
        if (least := self.vehicles.consumption.min()) < 1 / LARGEST:
            raise Invalid(f"a consumption of {least} is too small to compute with; use smaller units")


class Solution(Record):
    order: Ints = field("The vehicles in the order of turning back. The last goes farthest.", row_of="vehicles")
    distance: Floats | None = field("How far out each of `order` turns back.", default=None)
    entropy: float | None = field(
        "From `scheme`: the measure of the fleet by which it chose its method. It is not checked.", default=None
    )


def check(instance: Instance, solution: Solution) -> float:
    """Each vehicle's fuel takes itself and all after it one stretch further, and back."""
    vehicles, order = instance.vehicles, solution.order
    require(np.array_equal(np.sort(order), np.arange(len(vehicles))), "order must hold each vehicle once")
    still_driving = np.cumsum(vehicles.consumption[order][::-1])[::-1]
    reached = np.cumsum(vehicles.fuel[order] / still_driving / 2)
    if (stated := solution.distance) is not None:
        require(len(stated) == len(order) and np.allclose(stated, reached, 1e-9, 0), "a distance is wrong")
    return float(reached[-1])
