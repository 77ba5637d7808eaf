"""Seeded disasters on one network. A scenario is the network with its undamaged edges marked as built."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from spanloom.errors import SpanloomWarning
from spanloom.formats.networks.lengths import EARTH_RADIUS_KM
from spanloom.jobs import Layers
from spanloom.solved import Network, edges_field
from spanloom.studies.keys import Keys
from spanloom_tasks.core import Flags, Floats, Invalid, Role
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.core.problem import AnyProblem
from spanloom_worker import codec

SCENARIO = ", scenario "
"""Stands between the network's name and the scenario's number."""
COORDINATES = ("degrees", "planar")


@dataclass
class Damage:
    scenarios: int
    share: float | None
    radius: float | None
    coordinates: str | None
    seed: int

    @classmethod
    def of(cls, table: Mapping[str, Any], problem: AnyProblem) -> "Damage":
        keys = Keys(table, ("scenarios", "share", "radius", "coordinates", "seed"), "[damage]")
        extent = keys.one("share", float), keys.one("radius", float), keys.one("coordinates", str)
        damage = cls(keys.required("scenarios", int), *extent, keys.one("seed", int, default=0))
        _built_column(problem)
        if damage.scenarios < 1 or damage.seed < 0:
            raise Invalid("[damage] needs at least one scenario, and a seed that is not negative")
        if damage.share is None and damage.radius is None:
            raise Invalid("[damage] needs a share of the edges, a radius, or both")
        if damage.share is not None and not 0 < damage.share <= 1:
            raise Invalid(f"share in [damage] must be above 0 and at most 1 (0.2 is a fifth), not {damage.share}")
        if damage.radius is not None and not damage.radius > 0:
            raise Invalid(f"radius in [damage] must be positive, not {damage.radius}")
        if damage.coordinates is not None and damage.coordinates not in COORDINATES:
            raise unknown("kind of coordinates", damage.coordinates, COORDINATES)
        return damage

    def strike(self, problem: AnyProblem, name: str, instance: Mapping[str, Any]) -> Iterator[tuple[str, Layers]]:
        """Each scenario's name and instance. Scenario k follows from the seed and k alone."""
        table, column = _built_column(problem)
        try:
            network = Network(parse(problem.instance, instance))
        except Invalid as error:
            raise Invalid(f"{name}: {error}") from None
        if not len(network.u):
            raise Invalid(f"{name} has no edges to damage")
        if network.built.any() and not network.built.all():
            _warn(f"{name} marks some edges as {column}; in each scenario all are, but for the damaged ones")
        degrees = self.radius is not None and self._in_degrees(name, network)
        whole = codec.blob({**instance, table: _by_column(instance[table])})
        for number in range(1, self.scenarios + 1):
            damaged = self._damaged(network, degrees, np.random.default_rng([self.seed, number]))
            yield f"{name}{SCENARIO}{number}", Layers([whole, codec.blob({table: {column: ~damaged}})])

    def _damaged(self, network: Network, degrees: bool, rng: np.random.Generator) -> Flags:
        exposed = np.arange(len(network.u))
        if self.radius is not None:
            exposed = np.flatnonzero(_distances(network, degrees, rng) <= self.radius)
        if self.share is not None:
            exposed = rng.permutation(exposed)[: max(1, round(self.share * len(exposed)))]
        damaged = np.zeros(len(network.u), bool)
        damaged[exposed] = True
        return damaged

    def _in_degrees(self, name: str, network: Network) -> bool:
        if not (network.located[network.u] & network.located[network.v]).all():
            raise Invalid(f"damage within a radius needs the coordinates of every node, and {name} lacks some")
        if self.coordinates == "degrees" and not network.could_be_degrees:
            raise Invalid(f"{name} has a longitude beyond 180 or a latitude beyond 90, so it is not in degrees")
        if self.coordinates is None and network.could_be_degrees:
            _warn(
                f"{name} seems to be in longitude and latitude, so the radius is in kilometres; "
                'coordinates = "degrees" or "planar" in [damage] settles it'
            )
        return network.could_be_degrees and self.coordinates != "planar"


def _distances(network: Network, degrees: bool, rng: np.random.Generator) -> Floats:
    """From a random point of a random edge to the nearest point of each edge."""
    struck, along = rng.integers(len(network.u)), rng.random()
    start, end = network.points[[network.u[struck], network.v[struck]]]
    step = end - start
    if degrees:
        step[0] = (step[0] + 180) % 360 - 180
    center = start + along * step
    points = _around(center, network.points) if degrees else network.points - center
    tails, spans = points[network.u], points[network.v] - points[network.u]
    squares = (spans**2).sum(axis=1)
    nearest = (-(tails * spans).sum(axis=1) / np.where(squares > 0, squares, 1)).clip(0, 1)
    distances: Floats = np.hypot(*(tails + nearest[:, None] * spans).T)
    if degrees:  # an edge on the far side of the Earth would seem to pass through the middle
        distances[np.minimum(np.hypot(*tails.T), np.hypot(*(tails + spans).T)) > EARTH_RADIUS_KM * np.pi / 2] = np.inf
    distances[struck] = 0
    return distances


def _around(center: Floats, points: Floats) -> Floats:
    """Kilometres east and north of the center, true in distance and direction (azimuthal equidistant)."""
    middle, latitude, apart = np.radians(center[1]), np.radians(points[:, 1]), np.radians(points[:, 0] - center[0])
    east = np.cos(latitude) * np.sin(apart)
    north = np.cos(middle) * np.sin(latitude) - np.sin(middle) * np.cos(latitude) * np.cos(apart)
    up = np.sin(middle) * np.sin(latitude) + np.cos(middle) * np.cos(latitude) * np.cos(apart)
    reach, bearing = EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up), np.arctan2(east, north)
    return np.column_stack([reach * np.sin(bearing), reach * np.cos(bearing)])


def _built_column(problem: AnyProblem) -> tuple[str, str]:
    edges = edges_field(problem)
    if not (edges and edges.columns and (built := edges.columns.with_role(Role.BUILT))):
        raise Invalid(f"[damage] needs a problem whose edges can be marked as built, which {problem.id} is not")
    return edges.name, built[0].name


def _by_column(table: Any) -> dict[str, Any]:
    """Only a table that is given by column can have one of them replaced."""
    if isinstance(table, Mapping):
        return dict(table)
    return {key: [row.get(key) for row in table] for key in dict.fromkeys(key for row in table for key in row)}


def _warn(message: str) -> None:
    warnings.warn(message, SpanloomWarning, stacklevel=2)
