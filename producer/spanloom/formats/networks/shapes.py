"""The points and lines of a GeoJSON document."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from spanloom.errors import Unreadable
from spanloom.formats.reading import counted, warn

Position = tuple[float, float]
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2}
_DIGITS = 7
"""Ends meet if they agree to this many decimals: about a centimetre in degrees."""


class Shape(NamedTuple):
    properties: dict[str, Any]
    parts: list[list[Position]]
    """The unbroken stretches of a line, or a single list of points."""


def read_shapes(data: Mapping[str, Any], name: str) -> tuple[list[Shape], list[Shape]]:
    """The lines and the points."""
    features = data.get("features") if data["type"] == "FeatureCollection" else [data]
    if not isinstance(features, list):
        raise Unreadable(f"{name} has no list of features")
    lines, points, others = list[Shape](), list[Shape](), Counter[str]()
    for number, feature in enumerate(features, 1):
        try:
            geometry = feature.get("geometry") or {"type": "empty"}
            kind, properties = str(geometry["type"]), dict(feature.get("properties") or {})
            if kind not in _DEPTHS:
                others[kind[:30]] += 1
            elif kind.endswith("Point"):
                properties = ({"id": feature["id"]} if "id" in feature else {}) | properties
                points.append(Shape(properties, _parts(geometry["coordinates"], _DEPTHS[kind], 1)))
            else:
                lines.append(Shape(properties, _joined(_parts(geometry["coordinates"], _DEPTHS[kind], 2))))
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            raise Unreadable(f"{name}, feature {number}: its geometry or properties are not valid GeoJSON") from None
    if not lines and not points:
        raise Unreadable(f"{name} has no lines and no points")
    if others:
        warn(f"{name}: left out {counted(others.total(), 'feature')} ({', '.join(list(others)[:8])}) with no line")
    return lines, points


def spot(position: Position) -> Position:
    return round(position[0], _DIGITS), round(position[1], _DIGITS)


def _parts(coordinates: Any, depth: int, least: int) -> list[list[Position]]:
    nested = [[coordinates]] if depth == 0 else [coordinates] if depth == 1 else coordinates
    parts = [[(x + 0.0, y + 0.0) for x, y, *_ in part] for part in nested]
    if min(map(len, parts)) < least or not all(abs(x) + abs(y) < 1e100 for part in parts for x, y in part):
        raise ValueError
    return parts


def _joined(parts: list[list[Position]]) -> list[list[Position]]:
    joined = parts[:1]
    for part in parts[1:]:
        if spot(part[0]) == spot(joined[-1][-1]):
            joined[-1] += part[1:]
        else:
            joined.append(part)
    return joined
