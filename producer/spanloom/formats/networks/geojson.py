"""GeoJSON. A line is an edge between the nodes that its properties name, or else between the spots where it ends."""

import itertools
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import names
from spanloom.formats.networks import lengths
from spanloom.formats.networks.attributes import PLACES, typed
from spanloom.formats.networks.network import Links, Network, by_column, could_be_degrees
from spanloom.formats.networks.node_link import valid_id
from spanloom.formats.networks.shapes import Position, Shape, read_shapes, spot
from spanloom.formats.reading import Reading, column_with, counted, ends_of, warn
from spanloom.formats.scalars import to_id
from spanloom_tasks.core.kinds import Floats, Ints
from spanloom_tasks.core.roles import Role

_Nodes = dict[Any, dict[str, Any]]


def is_geojson(data: Mapping[str, Any]) -> bool:
    return isinstance(data.get("type"), str) and data["type"] in ("FeatureCollection", "Feature")


def parse(data: Mapping[str, Any], name: str, reading: Reading) -> Network:
    lines, points = read_shapes(data, name)
    positions = np.array([position for shape in lines + points for part in shape.parts for position in part])
    crs = str(data.get("crs") or "CRS84")
    geographic = could_be_degrees(*positions.T) and any(code in crs for code in ("CRS84", "4326", "4258", "4269"))
    nodes = _point_nodes(points, name, reading)
    network = Network(name, [], Links(), geographic=geographic)
    if lines:
        _add_lines(network, lines, nodes, reading)
    else:
        network.metric = partial(_direct_lengths, network, positions)
    network.ids, network.nodes = list(nodes), by_column(list(nodes.values()), name, ("id",))
    return network


def _direct_lengths(network: Network, points: Floats, tails: Ints, heads: Ints) -> Floats:
    warn(f"{network.name} has no lines, so every two points are joined by a direct one")
    return lengths.distances(points[tails], points[heads], geographic=network.geographic)


def _point_nodes(points: list[Shape], name: str, reading: Reading) -> _Nodes:
    """Points are known by a property such as `id` or `name` if that tells them all apart, and else by number."""
    records = [{**point.properties, **_xy(position)} for point in points for position in point.parts[0]]
    columns = by_column(records, name)
    at = names.match_columns(reading, PLACES, list(columns), name).get("id")
    labels = [] if at is None else list(columns.values())[at]
    ids = [_label(label, name) for label in labels if label is not None]
    return dict(zip(ids if len(set(ids)) == len(records) else range(1, len(records) + 1), records, strict=True))


def _add_lines(network: Network, lines: list[Shape], nodes: _Nodes, reading: Reading) -> None:
    name, table = network.name, reading.field_with(Role.EDGES, Role.ARCS)
    columns = by_column([line.properties for line in lines], name)
    titles = list(columns)
    found = {key: titles[at] for key, at in names.match_columns(reading, table, titles, name).items()} if table else {}
    ends = [found[end] for end in ends_of(table) if end in found] if table else []
    drawn = [[_length(part, network.geographic) for part in line.parts] for line in lines]
    if len(ends) == 2:
        tails, heads = ([_label(label, name) for label in columns.pop(end, [])] for end in ends)
        if len(tails) != len(heads):
            raise Unreadable(f"{name}: the two ends of a line need different properties")
        for line, tail, head in zip(lines, tails, heads, strict=True):
            nodes.setdefault(tail, _xy(line.parts[0][0]))
            nodes.setdefault(head, _xy(line.parts[-1][-1]))
        network.edges, network.drawn_lengths = Links(tails, heads, columns), np.array(list(map(sum, drawn)))
        return
    network.edges = Links(*_ends_by_spot([part for line in lines for part in line.parts], nodes, name), columns)
    network.drawn_lengths = np.concatenate(drawn)
    if len(network.drawn_lengths) > len(lines):
        warn(f"{name}: a line in several pieces became an edge for each, and any stated length is shared among them")
        owner = np.arange(len(lines)).repeat(list(map(len, drawn)))
        network.edges.attributes = {title: [cells[row] for row in owner] for title, cells in columns.items()}
        if (value := column_with(table, Role.EDGE_VALUE)) and (title := found.get(value.name)):
            stated = np.array(typed(value, network.edges.attributes[title], f"{name}, property {title!r}"), float)
            network.edges.attributes[title] = stated * np.concatenate(list(map(_shares, drawn)))


def _ends_by_spot(parts: list[list[Position]], nodes: _Nodes, name: str) -> tuple[list[Any], list[Any]]:
    """Adds a node, numbered from 1, wherever a line ends and no point lies."""
    node_at = {spot((node["x"], node["y"])): label for label, node in nodes.items()}
    unused = (number for number in itertools.count(1) if number not in nodes)
    for position in (end for part in parts for end in (part[0], part[-1])):
        if spot(position) not in node_at:
            node_at[spot(position)] = label = next(unused)
            nodes[label] = _xy(position)
    passed = {spot(position) for part in parts for position in part[1:-1] if position not in (part[0], part[-1])}
    if junctions := len(passed & node_at.keys()):
        warn(f"{name}: lines join only at their ends, so split those that pass through {counted(junctions, 'node')}")
    return [node_at[spot(part[0])] for part in parts], [node_at[spot(part[-1])] for part in parts]


def _xy(position: Position) -> dict[str, Any]:
    return {"x": position[0], "y": position[1]}


def _label(value: Any, name: str) -> int | str:
    return to_id(value) if isinstance(value, str) else valid_id(value, name, "a node's id in a feature")


def _length(part: list[Position], geographic: bool) -> float:
    points = np.array(part)
    return float(lengths.distances(points[:-1], points[1:], geographic=geographic).sum())


def _shares(pieces: list[float]) -> Floats:
    return np.array(pieces) / sum(pieces) if sum(pieces) else np.full(len(pieces), 1 / len(pieces))
