"""SNDlib's native format. Its links have costs and capacities but no length."""

import re
from collections.abc import Iterator
from pathlib import Path

from spanloom.errors import Unreadable
from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Links, Network, coordinates, could_be_degrees
from spanloom.formats.reading import Reading
from spanloom.formats.scalars import to_id
from spanloom_tasks.core.errors import shown

_LINK_VALUES = ("installed_capacity", "installed_capacity_cost", "routing_cost", "setup_cost")


def parse(text: str, path: Path, _: Reading) -> Network:
    lines = Lines(text, str(path), "#")
    ids, places, links, demands, seen = [], {}, [], [], set()
    for section, line in _sections(lines):
        seen.add(section)
        line = re.sub(r"[()]", " ", line)
        if section == "NODES" and line.strip():
            node, *place = line.split()
            ids.append(to_id(node))
            if place:
                places[ids[-1]] = [lines.value(word) for word in lines.words(line, 3, "node ( x y )")[1:3]]
        elif section == "LINKS" and line:
            words = lines.words(line, 7, "link ( node node ) capacity cost routing_cost setup_cost ( modules )")
            links.append((to_id(words[1]), to_id(words[2]), *map(lines.value, words[3:7])))
        elif section == "DEMANDS" and line:
            words = lines.words(line, 5, "demand ( node node ) unit value longest_path")
            demands.append((to_id(words[1]), to_id(words[2]), lines.value(words[4])))
    if missing := [section for section in ("NODES", "LINKS", "DEMANDS") if section not in seen]:
        raise Unreadable(f"{path} has no {missing[0]} section; it may be cut short")
    network = Network(str(path), ids, Links.from_rows(links, *_LINK_VALUES), coordinates(ids, places))
    network.demands = Links.from_rows(demands, "demand") if demands else None
    network.geographic = bool(places) and could_be_degrees(*zip(*places.values(), strict=True))
    return network


def _sections(lines: Lines) -> Iterator[tuple[str, str]]:
    """Each line within a section, and an empty one where a section opens."""
    section, depth = "", 0
    for line in lines:
        if depth:
            depth += line.count("(") - line.count(")")
            if line != ")":
                yield section, line
        elif opening := re.fullmatch(r"(\w+)\s*\(\s*(\))?", line):
            section, depth = opening[1].upper(), 0 if opening[2] else 1
            yield section, ""
        elif not line.startswith("?"):
            raise lines.fault(f"expected a section such as 'NODES (', not {shown(line)}")
    if depth:
        raise Unreadable(f"{lines.name} ends inside its {section[:40]} section; it may be cut short")
