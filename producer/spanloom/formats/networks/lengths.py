"""Lengths for edges that have none: from coordinates, estimated where need be, or else 1."""

from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats.networks.network import could_be_degrees
from spanloom.formats.reading import Reading, column_with, counted, ends_of, is_needed, warn
from spanloom_tasks.core.kinds import Floats, Ints
from spanloom_tasks.core.numbering import Numbering, distinct
from spanloom_tasks.core.roles import Role

EARTH_RADIUS_KM = 6371.0088


def distances(start: Floats, end: Floats, *, geographic: bool) -> Floats:
    """Between rows of x and y: great-circle kilometres for longitude and latitude, else straight lines."""
    with np.errstate(over="ignore", invalid="ignore"):
        if geographic:
            chords = np.linalg.norm(_on_sphere(start) - _on_sphere(end), axis=1)
            return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1)))
        return np.asarray(np.hypot(*(start - end).T))


def measure(name: str, what: str, points: Floats, ends: tuple[Ints, Ints], *, geographic: bool) -> Floats:
    """The length of each edge, given points that are NaN where unknown."""
    tails, heads = ends
    known = ~np.isnan(points).any(axis=1)
    if not known.any():
        warn(f"{name} has neither lengths nor coordinates, so each edge's {what} is 1")
        return np.ones(len(tails))
    if geographic and not could_be_degrees(*points[known].T):
        raise Unreadable(f"{name} has a longitude beyond 180 or a latitude beyond 90; call planar coordinates x and y")
    unit = "great-circle distance in kilometres" if geographic else "straight-line distance in the plane"
    warn(f"{name}: where an edge has no {what}, it is the {unit} between its ends")
    points = estimated(name, points, ends, geographic=geographic)
    lengths = distances(points[tails], points[heads], geographic=geographic)
    if (lost := np.isnan(lengths)).any():
        lengths[lost] = 1.0 if lost.all() else np.median(lengths[~lost])
        warn(f"{name}: the {what} is {lengths[lost][0]:.6g} for {counted(lost.sum(), 'edge')} far from any coordinates")
    return lengths


def estimated(name: str, points: Floats, ends: tuple[Ints, Ints], *, geographic: bool) -> Floats:
    """The points, with each unknown one at the mean of its neighbours if its component has a known one."""
    known = ~np.isnan(points).any(axis=1)
    if known.all():
        return points
    from scipy import sparse

    graph = sparse.coo_array((np.ones(len(ends[0])), ends), shape=(len(points), len(points))).tocsr()
    graph = ((graph + graph.T) > 0).astype(float)
    component = sparse.csgraph.connected_components(graph, directed=False)[1]
    free = ~known & np.isin(component, component[known])
    if not free.any():
        return points
    rows = sparse.csgraph.laplacian(graph).tocsr()[free]
    anchors = _on_sphere(points[known]) if geographic else points[known]
    placed = sparse.linalg.splu(rows[:, free].tocsc()).solve(-(rows[:, known] @ anchors))
    points = points.copy()
    points[free] = _in_degrees(placed) if geographic else placed
    warn(f"{name}: the coordinates of {counted(free.sum(), 'node')} are missing and were estimated from neighbours")
    return points


def complete_table(reading: Reading, instance: dict[str, Any]) -> None:
    """Give a required edge value to edges that came from a table file without one."""
    for table in reading.declared.with_role(Role.EDGES, Role.ARCS):
        value, edges = column_with(table, Role.EDGE_VALUE), instance.get(table.name)
        if table.name in reading.origins and edges and value and is_needed(value) and value.name not in edges:
            ids, points = _listed_points(reading, instance)
            tails, heads = (edges[end] for end in ends_of(table))
            numbering = Numbering(distinct(np.concatenate([ids, tails, heads])))
            every = np.full((len(numbering.ids), 2), np.nan)
            every[numbering.rows(ids)] = points
            ends = numbering.rows(tails), numbering.rows(heads)
            name = reading.origins[table.name].name
            edges[value.name] = measure(name, value.name, every, ends, geographic=reading.geographic)


def _listed_points(reading: Reading, instance: dict[str, Any]) -> tuple[Any, Floats]:
    table = reading.field_with(Role.NODES)
    x, y = column_with(table, Role.X), column_with(table, Role.Y)
    nodes = instance.get(table.name) if table and table.name in reading.origins else None
    if nodes and x and y and x.name in nodes and y.name in nodes:
        return nodes["id"], np.array([nodes[x.name], nodes[y.name]], float).T
    return np.empty(0, np.int64), np.empty((0, 2))


def _on_sphere(points: Floats) -> Floats:
    longitude, latitude = np.radians(points).T
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )


def _in_degrees(vectors: Floats) -> Floats:
    x, y, z = vectors.T
    return np.asarray(np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])))
