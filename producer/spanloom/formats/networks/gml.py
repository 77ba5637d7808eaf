"""GML, read leniently: labels may repeat, and parallel edges need not be declared."""

import html
import re
from pathlib import Path
from typing import Any

from spanloom.errors import Unreadable
from spanloom.formats.networks.network import Network
from spanloom.formats.networks.node_link import from_records
from spanloom.formats.reading import Reading
from spanloom.formats.scalars import to_id
from spanloom_tasks.core.errors import shown

_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_DEEPEST = 100
_Block = list[tuple[str, Any]]


def parse(text: str, path: Path, _: Reading) -> Network:
    graphs = _blocks(_tree(text, str(path)), "graph")
    if len(graphs) != 1:
        raise Unreadable(f"{path} holds {len(graphs)} GML graphs, and one is expected")
    nodes, edges = ([_record(block) for block in _blocks(graphs[0], key)] for key in ("node", "edge"))
    directed = ("directed", "1") in graphs[0]
    return from_records(str(path), [node.get("id") for node in nodes], nodes, edges, directed=directed)


def _tree(text: str, name: str) -> _Block:
    """Keys with their values, each of which is text or another block."""
    open_blocks: list[_Block] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(open_blocks) > 1:
            open_blocks.pop()
        elif key is None and token[0].isalpha():
            key = token
        elif key is not None and token == "[" and len(open_blocks) < _DEEPEST:
            open_blocks[-1].append((key, inner := _Block()))
            open_blocks.append(inner)
            key = None
        elif key is not None and token not in ("[", "]", '"'):
            open_blocks[-1].append((key, _unescaped(token.strip('"'))))
            key = None
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise Unreadable(f"{name}, line {line}: {shown(token)} is out of place in GML")
    if key is not None or len(open_blocks) > 1:
        raise Unreadable(f"{name} ends inside a GML block; it may be cut short")
    return open_blocks[0]


def _unescaped(text: str) -> str:
    """Only whole entities: `html.unescape` alone would also change `A&notes`."""
    return re.sub(r"&#?\w{1,30};", lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def _blocks(block: _Block, wanted: str) -> list[_Block]:
    return [value for key, value in block if key.lower() == wanted and isinstance(value, list)]


def _record(block: _Block) -> dict[str, Any]:
    record: dict[str, Any] = {key: value for key, value in block if isinstance(value, str)}
    for graphics in _blocks(block, "graphics"):
        record = {key: value for key, value in graphics if key in ("x", "y")} | record
    return record | {key: to_id(record[key]) for key in ("id", "source", "target") if key in record}
