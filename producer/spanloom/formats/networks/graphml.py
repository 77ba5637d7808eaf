"""GraphML. Nested graphs are flattened."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.networks.network import Network
from spanloom.formats.networks.node_link import from_records
from spanloom.formats.reading import Reading
from spanloom.formats.scalars import to_id


def parse(text: str, path: Path, _: Reading) -> Network:
    root = _document(text, str(path))
    graphs = root.findall("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        raise Unreadable(f"{path} is XML, but not GraphML with one graph")
    if next(root.iter("hyperedge"), None) is not None:
        raise Unreadable(f"{path} has hyperedges, and an edge must have two ends")
    nodes, edges = _records(root, "node", ("id",)), _records(root, "edge", ("source", "target"))
    default = "true" if graphs[0].get("edgedefault") == "directed" else "false"
    one_way = [edge.get("directed", default) in ("true", "1") for edge in root.iter("edge")]
    if any(one_way):
        two_way = [edge for edge, directed in zip(edges, one_way, strict=True) if not directed]
        edges += [edge | {"source": edge["target"], "target": edge["source"]} for edge in two_way]
    return from_records(str(path), [node["id"] for node in nodes], nodes, edges, directed=any(one_way))


def _document(text: str, name: str) -> Element:
    """The root element, with no namespaces in its tags."""
    if "<!ENTITY" in text:
        raise Unreadable(f"{name} declares XML entities, which GraphML does not need and which can expand without end")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise Unreadable(f"{name} is not valid XML, or is cut short ({error})") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _records(root: Element, tag: str, own: tuple[str, ...]) -> list[dict[str, Any]]:
    keys = [key for key in root.findall("key") if key.get("for", "all") in (tag, "all")]
    titles = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
    defaults = {titles[key.get("id")]: key.findtext("default") for key in keys if key.find("default") is not None}
    limits.require_at_most(len(defaults) * sum(1 for _ in root.iter(tag)), limits.MAX_CELLS, "values", "the GraphML")
    return [
        defaults
        | {titles.get(data.get("key"), data.get("key", "")): data.text for data in element.findall("data")}
        | {name: to_id(element.attrib[name]) if name in element.attrib else None for name in own}
        for element in root.iter(tag)
    ]
