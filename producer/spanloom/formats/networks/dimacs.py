"""DIMACS graphs: shortest paths (with any `.co` file beside), colouring, flows, and PACE's bare edge lines."""

from pathlib import Path

from spanloom.errors import Unreadable
from spanloom.formats import files
from spanloom.formats.networks.lines import Lines
from spanloom.formats.networks.network import Attributes, Links, Network, coordinates
from spanloom.formats.reading import Reading, warn
from spanloom_tasks.core.errors import shown

_ARC_VALUES = {"min": ("lower", "upper", "cost"), "max": ("weight",)}
_MICRODEGREES = 1e6


def parse(text: str, path: Path, reading: Reading) -> Network:
    lines = Lines(text, str(path))
    content = (line for line in lines if line[0] not in "cC")
    first = next(content, "")
    if first[:1] not in ("p", "P"):
        raise Unreadable(f"{path} is neither STP nor DIMACS, which begins with a line 'p kind nodes edges'")
    _, kind, nodes, declared = lines.words(first.lower(), 4, "p kind nodes edges")[:4]
    count, declared_edges = lines.node_count(nodes), lines.whole(declared)
    titles = _ARC_VALUES.get(kind, ("length",))
    rows, directed, node_lines = list[list[float]](), False, 0
    for line in content:
        letter = line[0].lower()
        if letter == "n":
            node_lines += 1
        elif letter in "ae0123456789":
            directed |= letter == "a"
            tail, head, *values = lines.words(line[letter in "ae" :], 2, "a node node length")
            rows.append([lines.node(tail, count), lines.node(head, count), *map(lines.value, values)])
            if len(rows[-1]) != len(rows[0]) or len(values) not in (0, len(titles)):
                raise lines.fault(
                    f"expected two nodes and {', '.join(titles)} on every line or none, not {shown(line)}"
                )
        else:
            raise lines.fault(f"expected a line that begins with a, e, n or c, not {shown(line)}")
    # Some colouring files count each edge twice.
    lines.require_count(
        len(rows), None if kind == "col" and 2 * len(rows) == declared_edges else declared_edges, "edges"
    )
    if node_lines:
        warn(f"{path}: its {node_lines:,} lines about nodes (n) are left out")
    edges = Links.from_rows(rows, *titles[: len(rows[0]) - 2 if rows else None])
    ids = list(range(1, count + 1))
    return Network(str(path), ids, edges, _coordinates(path, ids, reading), directed, geographic=True)


def _coordinates(path: Path, ids: list[int], reading: Reading) -> Attributes:
    beside = next(
        (each for end in (".co", ".co.gz") if (each := path.with_name(files.stem(path) + end)).is_file()), None
    )
    if not beside:
        return {}
    lines, places = Lines(files.read_text(beside, reading.encoding), str(beside)), {}
    for line in lines:
        if line[0] == "v":
            _, node, x, y = lines.words(line, 4, "v node x y")[:4]
            places[lines.node(node, len(ids))] = lines.value(x) / _MICRODEGREES, lines.value(y) / _MICRODEGREES
    return coordinates(ids, places)
