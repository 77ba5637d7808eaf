"""A plan, or any links, as GeoJSON lines for a GIS."""

import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from spanloom.errors import SpanloomWarning, Unwritable
from spanloom.exports.tables import keyed, solution_tables
from spanloom.exports.writers import write_array
from spanloom.results import Result
from spanloom.solved import Network, Solved, ends, links_field
from spanloom_tasks.core.problem import AnyProblem


def require_links(problem: AnyProblem) -> None:
    if not links_field(problem):
        raise Unwritable(f"GeoJSON holds a plan or links, and a solution of {problem.id} has neither")


def require_coordinates(network: Network, name: str | None) -> None:
    if not network.located.any():
        raise Unwritable(f"GeoJSON needs the nodes' coordinates, and {name or 'the instance'} has none")


def write_geojson(path: Path, solutions: Iterable[tuple[Result, Solved]]) -> None:
    """A straight line for each link, whose properties are its row of the solution's table."""
    doubts: dict[str, None] = {}
    features = (feature for result, solved in solutions for feature in _features(result, solved, doubts))
    write_array(path, features, b'{"type":"FeatureCollection","features":', b"}")
    for doubt in doubts:
        warnings.warn(doubt, SpanloomWarning, stacklevel=2)


def _features(result: Result, solved: Solved, doubts: dict[str, None]) -> Iterator[bytes]:
    spec, network = links_field(solved.problem), solved.network
    if spec is None or solved.links is None:
        doubts[f"the GeoJSON leaves out solutions of {result.problem} that have no links"] = None
        return
    if network.located.any() and not network.could_be_degrees:
        doubts["the coordinates are not longitude and latitude; tell your GIS their reference system"] = None
    table = keyed(result, solution_tables(solved)[spec.name])
    for u, v, *row in zip(*ends(solved.links), *table.values(), strict=True):
        line = None
        if network.located[u] and network.located[v]:
            line = {"type": "LineString", "coordinates": network.points[[u, v]].tolist()}
        else:
            doubts["links that end at a node without coordinates have no geometry in the GeoJSON"] = None
        properties = dict(zip(table, row, strict=True))
        yield msgspec.json.encode({"type": "Feature", "geometry": line, "properties": properties})
