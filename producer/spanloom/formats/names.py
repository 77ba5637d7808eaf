"""Matches the names that people give to tables and columns with the declared ones."""

import re
import unicodedata
from collections.abc import Sequence

from spanloom.errors import Unreadable
from spanloom.formats.reading import Reading, column_with, columns_of, ends_of, listed
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role

_END_WORDS = "from/to source/target origin/destination tail/head start/end src/dst init/term orig/dest u/v"
_END_FORMS = ("{}", "{}node", "{}id", "{}nodeid", "node{}", "{}zone", "{}city", "{}site")
_NUMBERED_ENDS = "node1/node2 nodea/nodeb anode/bnode end1/end2 city1/city2 site1/site2"
_ENDS = [
    [form.format(pair.split("/")[side]) for pair in _END_WORDS.split() for form in _END_FORMS]
    + [pair.split("/")[side] for pair in _NUMBERED_ENDS.split()]
    for side in (0, 1)
]
LETTER_ENDS = ("aoi", "bdj")
"""These name ends too, but are as likely to be ids."""
_LONGITUDE = ["longitude", "lon", "lng", "long"]
_COLUMNS = {
    Role.EDGE_VALUE: "length distance dist len km miles cost weight duration time value",
    Role.DEMAND: "demand weight trips flow volume traffic population value",
    Role.BUILT: "built isbuilt existing exists intact standing",
    Role.NAME: "name label nodename city title",
    Role.X: "x xcoord xcoordinate easting " + " ".join(_LONGITUDE),
    Role.Y: "y ycoord ycoordinate northing latitude lat",
    "id": "node nodeid vertex site siteid code zone name label city",
    "weight": "demand population",
    "due": "duedate deadline",
    "duration": "processingtime time length",
    "student": "studentid studentnumber studentno candidate pupil studentname",
    "exam": "examcode examid examname coursecode course modulecode module subject paper",
    "release": "releasedate releasetime",
}
_TABLES = {
    Role.EDGES: "edges links roads lines net network edgelist",
    Role.ARCS: "arcs links roads net network",
    Role.NODES: "nodes vertices sites places cities points",
    Role.MEMBERSHIPS: "enrolments enrollments registrations entries",
    Role.PAIRS: "pairs demands od odmatrix trips flows",
}
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$|[\s_]+(in[\s_]+)?(km|m|mi|miles|ft|meters|metres|s|min|h|hours|days)$", re.I)


def plain(name: object) -> str:
    """A name without case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def names_field(spec: Field, name: str, *, exactly: bool = False) -> bool:
    """Whether a file or sheet of this name, or one that ends so like `city_edges`, holds the field."""
    known = [plain(spec.name), *([] if exactly or not spec.role else _TABLES.get(spec.role, "").split())]
    forms = [plain(name)] if exactly else [plain(name), plain(re.split(r"[\W_]+", name.strip())[-1])]
    return any(form in known or form + "s" in known for form in forms)


def match_columns(reading: Reading, table: Field, header: Sequence[str], name: str | None = None) -> dict[str, int]:
    """The position in `header` of each column that it has: by `--column`, by its own name, or by a synonym.

    Given the `name` of the source, two equally good candidates are an error, and `--column` counts as used.
    """
    forms = [{plain(cell), plain(_UNIT.sub("", cell[:200]))} for cell in header]
    found = _chosen_by_user(reading, table, header, note=name is not None)
    for synonyms in (False, True):
        for spec in columns_of(table):
            wanted = set(_synonyms(table, spec) if synonyms else [plain(spec.name)])
            hits = [at for at, form in enumerate(forms) if form & wanted and at not in found.values()]
            if hits and spec.name not in found:
                found[spec.name] = _best(spec, hits, header, _synonyms(table, spec), name)
    label = column_with(table, Role.NAME)
    if table.role is Role.NODES and "id" not in found and label and label.name in found:
        found["id"] = found[label.name]
    return found


def _chosen_by_user(reading: Reading, table: Field, header: Sequence[str], *, note: bool) -> dict[str, int]:
    found = {}
    for spec in columns_of(table):
        if key := reading.column_key(table, spec.name):
            theirs = reading.columns[key]
            hits = [at for at, cell in enumerate(header) if cell == theirs]
            hits += [at for at, cell in enumerate(header) if plain(cell) == plain(theirs) != ""]
            if hits:
                found[spec.name] = hits[0]
                reading.columns_found.update([key] if note else [])
    return found


def _synonyms(table: Field, spec: Field) -> list[str]:
    ends = ends_of(table)
    if spec.name in ends:
        side = ends.index(spec.name)
        return [*_ENDS[side], *LETTER_ENDS[side]]
    return (_COLUMNS.get(spec.role or "") or _COLUMNS.get(spec.name, "")).split()


def _best(spec: Field, hits: list[int], header: Sequence[str], synonyms: list[str], name: str | None) -> int:
    """Among several candidates, ids and names go by the order of the synonyms. Quantities are never chosen so."""
    ranks = {at: synonyms.index(plain(header[at])) if plain(header[at]) in synonyms else 0 for at in hits}
    hits = [at for at in hits if plain(header[at]) == plain(spec.name)] or hits
    if spec.kind in (Kind.LABEL, Kind.NODE, Kind.TEXT) or spec.role in (Role.X, Role.Y):
        hits = [at for at in hits if ranks[at] == min(ranks.values())]
    if len(hits) > 1 and name:
        candidates = [header[at] for at in hits]
        advice = f"choose with --column {spec.name}=NAME" if len(set(candidates)) > 1 else "rename all but one"
        raise Unreadable(f"{name}: each of {listed(candidates)} could be the column {spec.name}; {advice}")
    return hits[0]


def is_longitude(title: str) -> bool:
    return plain(_UNIT.sub("", title[:200])) in _LONGITUDE
