"""Networks given as records with attributes: node-link JSON, NetworkX graphs and the topohub collection."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import files
from spanloom.formats.networks.network import Links, Network, by_column, could_be_degrees
from spanloom.formats.reading import warn
from spanloom.formats.scalars import to_id
from spanloom_tasks.core.errors import shown, unknown


def is_node_link(data: Mapping[str, Any]) -> bool:
    links = data.get("links", data.get("edges"))
    if not isinstance(links, list) or not isinstance(data.get("nodes"), list):
        return False
    return isinstance(links[0], dict) and {"source", "target"} <= links[0].keys() if links else "directed" in data


def parse(data: Mapping[str, Any], name: str) -> Network:
    nodes, links = data["nodes"], data.get("links", data.get("edges"))
    for what, records in (("node", nodes), ("edge", links)):
        for number, record in enumerate(records):
            if not isinstance(record, dict):
                raise Unreadable(f"{name}: {what} {number} should be an object, not {shown(record)}")
    # D3 leaves out the ids, and its links count the nodes from 0.
    ids = [node.get("id", number) for number, node in enumerate(nodes)]
    network = from_records(name, ids, nodes, links, directed=data.get("directed") is True)
    return _with_graph_attributes(network, data["graph"]) if isinstance(data.get("graph"), dict) else network


def from_records(name: str, ids: list[Any], nodes: list[Any], edges: list[Any], *, directed: bool) -> Network:
    """A network from a mapping for each node, and one with a `source` and a `target` for each edge."""
    tails, heads = (
        [valid_id(edge.get(end), name, f"an edge's {end}") for edge in edges] for end in ("source", "target")
    )
    links = Links(tails, heads, by_column(edges, name, ("source", "target", "id", "key")))
    attributes = by_column([_with_coordinates(node) for node in nodes], name, ("id", "pos"))
    return Network(name, [valid_id(node, name, "a node's id") for node in ids], links, attributes, directed)


def from_graph(graph: Any) -> Network:
    name = f"the graph {shown(graph.name)}" if graph.name else "the graph"
    ids = {node: node.item() if isinstance(node, np.generic) else node for node in graph}
    if odd := [node for node, label in ids.items() if type(label) not in (int, str)]:
        ids |= {node: str(ids[node]) for node in odd}
        warn(f"{name}: ids are integers or text, so nodes such as {shown(odd[0])} are known by their text")
    edges = [{**data, "source": ids[tail], "target": ids[head]} for tail, head, data in graph.edges(data=True)]
    network = from_records(name, list(ids.values()), list(graph.nodes.values()), edges, directed=graph.is_directed())
    return _with_graph_attributes(network, graph.graph)


def from_topohub(source: str) -> Network:
    import topohub

    folder, key = Path(topohub.__file__).parent / "data", source.removeprefix("topohub:")
    if not re.fullmatch(r"[\w-]{1,80}(/[\w-][\w.-]{0,80}){1,3}", key) or not (folder / f"{key}.json").is_file():
        known = sorted(path.relative_to(folder).as_posix().removesuffix(".json") for path in folder.rglob("*.json"))
        alike = [other for other in known if other.lower().endswith(f"/{key.lower().rpartition('/')[2]}")]
        raise Unreadable(str(unknown("topohub network", key, alike or known)))
    network = parse(files.parse_json(files.read_text(folder / f"{key}.json"), source), source)
    network.geographic = not key.startswith("gabriel") and could_be_degrees(network.nodes["x"], network.nodes["y"])
    return network


def valid_id(value: Any, name: str, what: str) -> int | str:
    if type(value) is float and value.is_integer():
        return int(value)
    if type(value) is int or type(value) is str:
        return value
    raise Unreadable(f"{name}: {what} is {'missing' if value is None else f'{shown(value)}, not an integer or text'}")


def _with_coordinates(node: Mapping[str, Any]) -> Mapping[str, Any]:
    position = node.get("pos")
    if isinstance(position, list | tuple | np.ndarray) and len(position) >= 2:
        return {"x": position[0], "y": position[1], **node}
    return node


def _with_graph_attributes(network: Network, attributes: Mapping[str, Any]) -> Network:
    """Take `terminals`, and `demands` by origin and destination, whose keys JSON has turned into text."""
    known = set(network.ids)

    def node(key: Any) -> Any:
        return to_id(key) if isinstance(key, str) and key not in known else valid_id(key, network.name, "a node")

    if isinstance(terminals := attributes.get("terminals"), list | tuple):
        network.terminals = [node(terminal) for terminal in terminals]
    if demands := attributes.get("demands"):
        if not isinstance(demands, Mapping) or not all(isinstance(row, Mapping) for row in demands.values()):
            raise Unreadable(f"{network.name}: demands must map each origin to its destinations and their amounts")
        rows = [(node(origin), node(to), amount) for origin, row in demands.items() for to, amount in row.items()]
        network.demands = Links.from_rows(rows, "demand")
    return network
