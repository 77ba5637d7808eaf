"""Network formats, told apart by content. Each parser gives a `Network`, and `fitting` makes an instance of it."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from spanloom.formats import files
from spanloom.formats.networks import construction_sets as sets
from spanloom.formats.networks import dimacs, edge_lists, geojson, gml, graphml, node_link, sndlib, stp, tntp, tsplib
from spanloom.formats.networks.network import Network
from spanloom.formats.reading import Reading
from spanloom_tasks.core.roles import Role

_Parser = Callable[[str, Path, Reading], Network]
_FORMATS: list[tuple[str, tuple[str, ...], _Parser]] = [
    (r"^<(NUMBER OF \w+|END OF METADATA)>", (".tntp",), tntp.parse),
    (r"\A<(\?xml|graphml|!)", (".graphml", ".xml"), graphml.parse),
    (r"\A\?SNDlib|^NODES *\($", (), sndlib.parse),
    (r"\A33D32945|^SECTION +(Graph|Comment)$", (".stp",), stp.parse),
    (r"^graph\s*\[", (".gml",), gml.parse),
    (r"^(EDGE_WEIGHT_TYPE *:|NODE_COORD_SECTION)", (".tsp", ".atsp"), tsplib.parse),
    (r"\A(c( .*)?\n+)*+p +\w+ +\d+ +\d+$", (".gr", ".col", ".clq", ".dimacs"), dimacs.parse),
    (r"\A(#.*\n+)*+\S+ \S+ \{('.*)?\}$", (), edge_lists.parse),
]
"""The telltale of each format among its first lines, the suffixes that name it if no telltale shows, and its parser."""


def from_text(text: str, path: Path, reading: Reading) -> Network | None:
    """The network in a text file, or None if it is in no network format."""
    head = "\n".join(line.strip() for line in text[: 2**16].replace("\t", " ").strip().split("\n")[:1000])
    for telltale, _, parse in _FORMATS:
        if re.search(telltale, head, re.IGNORECASE | re.MULTILINE):
            return parse(text, path, reading)
    for _, suffixes, parse in _FORMATS:
        if files.suffix(path) in suffixes:
            return parse(text, path, reading)
    if reading.field_with(Role.EDGES, Role.ARCS) and files.suffix(path) not in (".csv", ".tsv"):
        return sets.parse(text, path, reading)
    return None


def from_json(data: Mapping[str, Any], name: str, reading: Reading) -> Network | None:
    """The network in a JSON object, or None if it is an instance."""
    if geojson.is_geojson(data):
        return geojson.parse(data, name, reading)
    return node_link.parse(data, name) if node_link.is_node_link(data) else None
