"""The instance, the solution and its check."""

import numpy as np
from scipy.spatial import KDTree

from spanloom_tasks.core import FloatMatrix, Floats, Invalid, Record, Role, Table, Texts, field, require

TOLERANCE = 1e-9
"""The overlap that the checker allows, as a share of the container's radius."""

BLOCK = 256


class Items(Table):
    radius: Floats = field("The item's radius.", above=0, role=Role.RADIUS)
    name: Texts | None = field("What to call it.", default=None, null="", role=Role.NAME)


class Instance(Record):
    items: Items = field("The circles or spheres to pack.")
    dimension: int = field("2 for circles, 3 for spheres.", default=2, minimum=2, maximum=3)

    def validate(self) -> None:
        if not len(self.items):
            raise Invalid("items is empty; give at least one radius")
        if self.items.radius.max() > 1e300:
            raise Invalid("a radius is too large to compute with; use larger units")


class Centers(Table):
    x: Floats = field("The first coordinate.", role=Role.X)
    y: Floats = field("The second coordinate.", role=Role.Y)
    z: Floats | None = field("The third coordinate, for spheres only.", default=None, role=Role.Z)


class Solution(Record):
    container_radius: float = field("The radius of the container, whose centre is the origin.", role=Role.RADIUS)
    centers: Centers = field("The centre of each item, in item order.")


def packing(container_radius: float, centers: FloatMatrix) -> Solution:
    """The solution whose centres are the columns of `centers`."""
    x, y, *z = centers + 0.0  # no negative zeros
    return Solution(container_radius=float(container_radius), centers=Centers(x=x, y=y, z=z[0] if z else None))


def check(instance: Instance, solution: Solution) -> float:
    """Of two items that overlap, the smaller has its centre within the larger's diameter of the larger's centre."""
    container, given = solution.container_radius, solution.centers
    require(container > 0, "the container's radius must be positive")
    require(len(given) == len(instance.items), "there must be one centre for each item")
    require(given.z is not None or instance.dimension == 2, "spheres need a z coordinate")
    require(given.z is None or instance.dimension == 3 or not given.z.any(), "circles must lie in the plane")
    radius = instance.items.radius / container
    centers = np.column_stack([axis for axis in (given.x, given.y, given.z) if axis is not None]) / container
    reach = np.linalg.norm(centers, axis=1) + radius
    require(reach.max() <= 1 + TOLERANCE, f"item {reach.argmax()} sticks out of the container")
    tree = KDTree(centers)
    for start in range(0, len(radius), BLOCK):
        near = tree.query_ball_point(centers[start : start + BLOCK], 2 * radius[start : start + BLOCK])
        one, other = start + np.repeat(np.arange(len(near)), list(map(len, near))), np.concatenate(near)
        depth = (radius[one] + radius[other] - np.linalg.norm(centers[one] - centers[other], axis=1)) * (one != other)
        require(depth.max() <= TOLERANCE, f"items {one[depth.argmax()]} and {other[depth.argmax()]} overlap")
    return container
