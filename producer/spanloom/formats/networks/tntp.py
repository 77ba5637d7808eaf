"""TNTP road networks: a `_net` file, with the `_trips` and `_node` files beside it."""

import re
from pathlib import Path

from spanloom.errors import Unreadable
from spanloom.formats import files
from spanloom.formats.networks import geojson
from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Attributes, Links, Network, coordinates
from spanloom.formats.reading import Reading, warn
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.roles import Role

_ATTRIBUTES = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_TOTAL_TOLERANCE = 1e-3
"""Published totals are rounded, or were summed before the trips were."""


def is_net_file(path: Path) -> bool:
    return files.suffix(path) == ".tntp" and files.stem(path).lower().endswith("_net")


def parse(text: str, path: Path, reading: Reading) -> Network:
    if re.search(r"(?i)_(trips|nodes?|flow)$", files.stem(path)):
        raise Unreadable(f"{path} is only a part of a TNTP network; give the _net file, which finds the others")
    lines = Lines(text, str(path), "~")
    metadata = _metadata(lines)
    if "NUMBER OF NODES" not in metadata:
        raise Unreadable(f"{path} has no <NUMBER OF NODES>, so it is no TNTP _net file")
    count = lines.node_count(metadata["NUMBER OF NODES"])
    declared = lines.whole(metadata["NUMBER OF LINKS"]) if "NUMBER OF LINKS" in metadata else None
    first_through = lines.whole(metadata.get("FIRST THRU NODE", "1"))
    edges = _links(lines)
    lines.require_count(len(edges.tails), declared, "links")
    if first_through > 1:
        warn(f"{path}: the connectors of zones 1 to {first_through - 1} are ordinary edges, so paths may cross zones")
    # A few published networks number their nodes with gaps, past the count that they declare.
    ends = {*edges.tails, *edges.heads}
    ids = list(range(1, count + 1)) if all(1 <= node <= count for node in ends) else sorted(ends)
    network = Network(str(path), ids, edges, directed=True)
    if reading.field_with(Role.PAIRS) and (trips := _beside(path, "_trips")):
        network.demands = _trips(Lines(files.read_text(trips, reading.encoding), str(trips), "~"))
    if nodes := _beside(path, "_node", "_nodes"):
        network.nodes = _coordinates(nodes, ids, reading)
    return network


def _beside(path: Path, *endings: str) -> Path | None:
    base = files.stem(path).lower().removesuffix("_net")
    wanted = [(base + ending, suffix) for ending in endings for suffix in (files.suffix(path), ".geojson")]
    found = (other for other in path.parent.iterdir() if (files.stem(other).lower(), files.suffix(other)) in wanted)
    return max(found, key=files.suffix, default=None)


def _metadata(lines: Lines) -> dict[str, str]:
    found: dict[str, str] = {}
    for line in lines:
        key, _, value = line.removeprefix("<").partition(">")
        if key.upper() == "END OF METADATA":
            return found
        found[key.upper()] = value.strip()
    raise Unreadable(f"{lines.name} has no <END OF METADATA>; it may be cut short")


def _links(lines: Lines) -> Links:
    rows: list[list[float]] = []
    for line in lines:
        tail, head, *values = lines.words(line.rstrip(";"), 4, "from to capacity length ... ;")[: 2 + len(_ATTRIBUTES)]
        rows.append([lines.whole(tail), lines.whole(head), *map(lines.value, values)])
        if len(rows[-1]) != len(rows[0]):
            raise lines.fault(f"this link has {len(rows[-1])} values but the first has {len(rows[0])}")
    return Links.from_rows(rows, *_ATTRIBUTES[: len(rows[0]) - 2 if rows else None])


def _trips(lines: Lines) -> Links:
    total = _metadata(lines).get("TOTAL OD FLOW")
    declared = lines.value(total) if total else 0.0
    origin, rows = None, []
    for line in lines:
        if found := re.match(r"(?i)origin\s+(\S+)", line):
            origin, line = lines.whole(found[1]), line[found.end() :]
        for entry in filter(str.strip, line.split(";")):
            destination, colon, flow = entry.partition(":")
            if origin is None or not colon:
                raise lines.fault(f"expected 'Origin N' and then 'destination : trips;', not {shown(entry.strip())}")
            rows.append((origin, lines.whole(destination.strip()), lines.value(flow.strip())))
    held = sum(row[2] for row in rows)
    if declared and abs(held - declared) > _TOTAL_TOLERANCE * declared:
        warn(f"{lines.name} declares {declared:,.10g} trips but holds {held:,.10g}; it may be cut short")
    return Links.from_rows(rows, "demand")


def _coordinates(path: Path, ids: list[int], reading: Reading) -> Attributes:
    text = files.read_text(path, reading.encoding)
    if files.suffix(path) == ".geojson":
        data = files.parse_json(text, str(path))
        if not isinstance(data, dict) or not geojson.is_geojson(data):
            raise Unreadable(f"{path} is not GeoJSON")
        drawn = geojson.parse(data, str(path), reading)
        return coordinates(
            ids, {node: xy for node, *xy in zip(drawn.ids, drawn.nodes["x"], drawn.nodes["y"], strict=True)}
        )
    lines, places = Lines(text, str(path), "~"), {}
    for index, line in enumerate(lines):
        if index or line[0].isdigit():
            node, x, y = lines.words(line.rstrip(";"), 3, "node x y ;")[:3]
            places[lines.whole(node)] = lines.value(x), lines.value(y)
    return coordinates(ids, places)
