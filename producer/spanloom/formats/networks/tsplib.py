"""TSPLIB: complete graphs, with lengths rounded as in Reinelt, "TSPLIB 95", so that published values hold."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Links, Network, coordinates, from_matrix
from spanloom.formats.reading import Reading, warn
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Floats

_RADIUS_KM, _PI = 6378.388, 3.141592
_USED = {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"}


def _degrees(points: Floats) -> Floats:
    """GEO coordinates are written as degrees.minutes."""
    return np.asarray(np.trunc(points) + (points - np.trunc(points)) * 5 / 3)


def _geographic(start: Floats, end: Floats) -> Floats:
    (north, east), (to_north, to_east) = (_degrees(points).T * _PI / 180 for points in (start, end))
    across = np.cos(east - to_east)
    cosine = ((1 + across) * np.cos(north - to_north) - (1 - across) * np.cos(north + to_north)) / 2
    return np.asarray(np.floor(_RADIUS_KM * np.arccos(cosine.clip(-1, 1)) + 1))


_METRICS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "EUC": lambda start, end: np.floor(np.linalg.norm(start - end, axis=1) + 0.5),
    "MAN": lambda start, end: np.floor(np.abs(start - end).sum(axis=1) + 0.5),
    "MAX": lambda start, end: np.floor(np.abs(start - end).max(axis=1) + 0.5),
    "CEIL": lambda start, end: np.ceil(np.linalg.norm(start - end, axis=1)),
    "ATT": lambda start, end: np.ceil(np.sqrt(((start - end) ** 2).sum(axis=1) / 10)),
    "GEO": _geographic,
}


def parse(text: str, path: Path, _: Reading) -> Network:
    lines = Lines(text, str(path))
    header, sections = _parts(lines)
    if not (count := lines.node_count(header.get("DIMENSION", "0"))):
        raise Unreadable(f"{path} gives no DIMENSION, which TSPLIB needs")
    for unused in sorted(sections.keys() - _USED):
        warn(f"{path}: {shown(unused)} is left out")
    kind = header.get("EDGE_WEIGHT_TYPE", "")
    if kind == "EXPLICIT":
        layout = header.get("EDGE_WEIGHT_FORMAT", "")
        network = from_matrix(str(path), _matrix(lines, sections.get("EDGE_WEIGHT_SECTION", []), count, layout))
        if drawn := sections.get("DISPLAY_DATA_SECTION"):
            ids, points = _points(lines, drawn, count, 2)
            network.nodes = coordinates(network.ids, dict(zip(ids, points.tolist(), strict=True)))
        return network
    if (metric := _METRICS.get(kind.removesuffix("_2D").removesuffix("_3D"))) is None or kind == "GEO_3D":
        raise Unreadable(f"{path}: the EDGE_WEIGHT_TYPE {shown(kind)} is none of EXPLICIT, {', '.join(_METRICS)}")
    ids, points = _points(lines, sections.get("NODE_COORD_SECTION", []), count, 3 if kind.endswith("3D") else 2)
    x, y = _degrees(points).T[::-1] if kind == "GEO" else points.T[:2]
    network = Network(str(path), ids, Links(), {"x": x, "y": y}, geographic=kind == "GEO")
    network.metric = lambda tails, heads: metric(points[tails], points[heads])
    return network


def _parts(lines: Lines) -> tuple[dict[str, str], dict[str, list[float]]]:
    header: dict[str, str] = {}
    sections: dict[str, list[float]] = {}
    numbers = None
    for line in lines:
        key, colon, value = (part.strip().upper() for part in line.partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            numbers = sections.setdefault(key, [])
        elif colon:
            header[key] = value
        elif numbers is None:
            raise lines.fault(f"expected 'KEYWORD : value', not {shown(line)}")
        else:
            numbers += map(lines.value, line.split())
    return header, sections


def _points(lines: Lines, numbers: list[float], count: int, axes: int) -> tuple[list[int], Floats]:
    lines.require_count(len(numbers), count * (axes + 1), "numbers for its nodes")
    rows = np.reshape(numbers, (count, axes + 1))
    if (rows[:, 0] % 1).any() or np.abs(rows).max() > 1e100:
        raise Unreadable(f"{lines.name}: each node needs a whole number and then {axes} coordinates below 1e100")
    return [int(node) for node in rows[:, 0]], rows[:, 1:]


def _matrix(lines: Lines, numbers: list[float], count: int, layout: str) -> Floats:
    limits.require_at_most(count * (count - 1) // 2, limits.MAX_IMPLIED_ROWS, "pairs of nodes", lines.name)
    if layout == "FULL_MATRIX":
        lines.require_count(len(numbers), count * count, "lengths")
        return np.reshape(numbers, (count, count))
    side, _, order = layout.replace("_DIAG", "").partition("_")
    if side not in ("UPPER", "LOWER") or order not in ("ROW", "COL"):
        raise Unreadable(f"{lines.name}: {shown(layout)} is no EDGE_WEIGHT_FORMAT of TSPLIB")
    offset = 0 if "DIAG" in layout else 1
    upper = (side == "UPPER") == (order == "ROW")  # one triangle by columns is the other by rows
    rows, columns = np.triu_indices(count, offset) if upper else np.tril_indices(count, -offset)
    lines.require_count(len(numbers), len(rows), "lengths")
    matrix = np.zeros((count, count))
    matrix[rows, columns] = matrix[columns, rows] = numbers
    return matrix
