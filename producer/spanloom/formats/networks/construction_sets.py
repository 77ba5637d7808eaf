"""The benchmark sets of network construction. They are bare numbers, so only their counts tell them apart.

Averbakh and Pereira, "The flowtime network construction problem" and "Lateness minimization in pairwise connectivity
restoration problems"; Hermans, Leus and Matuschke, "Exact and approximation algorithms for the expanding search
problem".
"""

import re
from pathlib import Path

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import files
from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Links, Network, from_matrix
from spanloom.formats.reading import Reading, warn
from spanloom.formats.scalars import is_number


def parse(text: str, path: Path, reading: Reading) -> Network | None:
    """None for a file that is none of these, such as a plain edge list."""
    if found := re.fullmatch(r"(?:adjacency_matrix|coordinates|probabilities)(_n\d+_rep\d+\.dat)", path.name):
        return _expanding_search(path, found[1], reading)
    first, _, rest = text.lstrip().partition("\n")
    counts = first.split()
    if not all(re.fullmatch("[0-9]{1,18}", count) for count in counts):
        return None
    second = rest.lstrip().partition("\n")[0].split()
    if len(counts) == 1 and all(map(is_number, second)) and len(second) >= min(int(first), 4):
        return _flowtime(Lines(text, str(path)))
    if len(counts) == 3 and _is_lateness([int(count) for count in counts], rest, has_suffix=bool(files.suffix(path))):
        return _lateness(Lines(text, str(path)))
    return None


def _flowtime(lines: Lines) -> Network:
    """The node count, a matrix of lengths, and the weights of all nodes but the first, which is the depot."""
    count = lines.node_count(next(iter(lines)))
    if not count:
        raise lines.fault("a network needs at least one node")
    values = lines.numbers()
    lines.require_count(len(values), count * count + count - 1, "lengths and weights")
    network = from_matrix(lines.name, np.reshape(values[: count * count], (count, count)))
    network.nodes, network.root = {"weight": [0.0, *values[count * count :]]}, 1
    return network


def _is_lateness(counts: list[int], rest: str, *, has_suffix: bool) -> bool:
    """Read as an edge, the first line would have to name a node that lies beyond all others and never recurs."""
    (nodes, edges, pairs), words = counts, rest.split()
    complete = len(words) == 3 * (edges + pairs)
    if not complete and (has_suffix or edges < nodes or len(words) < 3):
        return False
    return all(word.isdecimal() and len(word) < 19 and int(word) < nodes for word in words[::3] + words[1::3])


def _lateness(lines: Lines) -> Network:
    """The counts of nodes, edges and pairs; a line `u v length` for each edge; a line `u v due` for each pair."""
    words = next(iter(lines)).split()
    count, edges, pairs = lines.node_count(words[0]), lines.whole(words[1]), lines.whole(words[2])
    rows = []
    for line in lines:
        tail, head, value = lines.words(line, 3, "node node value")[:3]
        rows.append((lines.node(tail, count, first=0), lines.node(head, count, first=0), lines.value(value)))
    lines.require_count(len(rows), edges + pairs, "edges and pairs")
    links, deadlines = Links.from_rows(rows[:edges], "length"), Links.from_rows(rows[edges:], "due")
    return Network(lines.name, list(range(count)), links, demands=deadlines)


def _expanding_search(path: Path, ending: str, reading: Reading) -> Network:
    """The complete graph on points in space, at Manhattan distances. The first point is the depot."""
    folder = path.resolve().parent.parent
    paths = folder / "coordinates" / f"coordinates{ending}", folder / "probs" / f"probabilities{ending}"
    places, weights = (Lines(files.read_text(each, reading.encoding), str(each)).numbers() for each in paths)
    if len(places) != 3 * len(weights):
        raise Unreadable(f"{paths[0]} should hold three coordinates for each of the {len(weights)} lines of {paths[1]}")
    points = np.reshape(places, (-1, 3))
    warn(f"{path} is read at full density: every two nodes are joined")
    network = Network(str(path), list(range(len(points))), Links(), {"weight": weights}, root=0)
    network.metric = lambda tails, heads: np.abs(points[tails] - points[heads]).sum(axis=1)
    return network
