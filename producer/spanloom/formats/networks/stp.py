"""The STP format of SteinLib, and its headerless form in the PACE 2018 challenge."""

from collections.abc import Iterator
from pathlib import Path

from spanloom.errors import Unreadable
from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Links, Network, coordinates
from spanloom.formats.reading import Reading, warn
from spanloom_tasks.core.errors import shown


def parse(text: str, path: Path, _: Reading) -> Network:
    lines = Lines(text, str(path), "#")
    network = None
    for line in lines:
        keyword, *title = line.lower().split()
        if keyword == "eof" and network:
            return network
        if keyword == "33d32945":
            continue
        if keyword != "section":
            raise lines.fault(f"expected a SECTION, and a Graph among them, not {shown(line)}")
        if title == ["graph"] and not network:
            network = _graph(lines)
        elif title == ["terminals"] and network:
            _terminals(lines, network)
        elif title == ["coordinates"] and network:
            _coordinates(lines, network)
        elif list(_section(lines)) and title not in (["comment"], ["comments"], ["tree", "decomposition"]):
            warn(f"{path}: {shown(line)} is left out")
    if not network:
        raise Unreadable(f"{path} has no SECTION Graph")
    warn(f"{path} does not end with EOF; it may be cut short")
    return network


def _section(lines: Lines) -> Iterator[tuple[str, str]]:
    for line in lines:
        if (keyword := line.split(maxsplit=1)[0].lower()) == "end":
            return
        yield keyword, line
    raise Unreadable(f"{lines.name} ends inside a section; it may be cut short")


def _graph(lines: Lines) -> Network:
    count, declared = 0, []
    rows: dict[str, list[tuple[int, int, float]]] = {"e": [], "a": []}
    for keyword, line in _section(lines):
        if keyword in rows:
            _, tail, head, value = lines.words(line, 4, "E node node weight")[:4]
            rows[keyword].append((lines.node(tail, count), lines.node(head, count), lines.value(value)))
        elif keyword == "nodes":
            count = lines.node_count(lines.words(line, 2, "Nodes count")[1])
        elif keyword in ("edges", "arcs"):
            declared.append(lines.whole(lines.words(line, 2, "Edges count")[1]))
        elif keyword not in ("optimal", "obstacles"):
            raise lines.fault(f"expected Nodes, Edges, Arcs, E or A, not {shown(line)}")
    lines.require_count(len(rows["e"]) + len(rows["a"]), sum(declared) if declared else None, "edges")
    reverse = [(head, tail, value) for tail, head, value in rows["e"]] if rows["a"] else []
    edges = Links.from_rows(rows["e"] + reverse + rows["a"], "weight")
    return Network(lines.name, list(range(1, count + 1)), edges, directed=bool(rows["a"]))


def _terminals(lines: Lines, network: Network) -> None:
    declared = None
    for keyword, line in _section(lines):
        word = lines.words(line, 2, "T node")[1]
        if keyword == "terminals":
            declared = lines.whole(word)
        elif keyword == "t":
            network.terminals.append(lines.node(word, len(network.ids)))
        elif keyword == "root":
            network.root = lines.node(word, len(network.ids))
        else:
            raise lines.fault(f"expected Terminals, T or Root, not {shown(line)}")
    lines.require_count(len(network.terminals), declared, "terminals")


def _coordinates(lines: Lines, network: Network) -> None:
    places = {}
    for _, line in _section(lines):
        _, node, *place = lines.words(line, 3, "DD node x y")
        places[lines.node(node, len(network.ids))] = [*map(lines.value, place), 0.0]
    network.nodes = coordinates(network.ids, places)
