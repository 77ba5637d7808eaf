"""Edge lists as NetworkX writes them by default: `u v {'weight': 3}`. Plain edge lists are read as tables."""

import ast
from pathlib import Path
from typing import Any

from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Network
from spanloom.formats.networks.node_link import from_records
from spanloom.formats.reading import Reading
from spanloom.formats.scalars import to_id

_LONGEST_LINE = 10_000


def parse(text: str, path: Path, _: Reading) -> Network:
    lines = Lines(text, str(path))
    edges = [_edge(lines, line) for line in lines if not line.startswith("#") or line.endswith("}")]
    ids = list(dict.fromkeys(edge[end] for edge in edges for end in ("source", "target")))
    return from_records(str(path), ids, [{}] * len(ids), edges, directed=False)


def _edge(lines: Lines, line: str) -> dict[str, Any]:
    try:
        tail, head, rest = line[:_LONGEST_LINE].split(maxsplit=2)
        return {**ast.literal_eval(rest), "source": to_id(tail), "target": to_id(head)}
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        raise lines.fault("expected two nodes and then plain attributes, as in a b {'weight': 3}") from None
