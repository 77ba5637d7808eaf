"""Any solution on a network that is not a plan: its links, routes, chosen nodes, and groups or values of nodes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spanloom.reports import maps
from spanloom.reports.blocks import Key, Section
from spanloom.reports.drawings.items import items_with
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.svg import BLUE, ORANGE, PALE, PALETTE, RAMP, RED, ramp
from spanloom.reports.wording import figure, link_name, title
from spanloom.solved import Network, Solved, by_role, ends, links_field
from spanloom_tasks.core import Ints, Role
from spanloom_tasks.core.kinds import Kind

SHADES = 24


def draw(subject: Subject) -> Section | None:
    solved, network = subject.solved, subject.solved.network
    u, v = ends(solved.links)
    if solved.solution.with_role(Role.PLAN) or not maps.fits(network, len(u)):
        return None
    if any(items.nodes is not None for items in items_with(solved, Role.X)):
        return None  # the solution places the nodes itself
    if not (len(network.u) or len(u) or network.located.any()):
        return None
    canvas = maps.Map(network, (u, v), beside=len(network.ids) <= maps.NAMED)
    canvas.background("Network")
    if len(u) and (spec := links_field(solved.problem)):
        canvas.lines(u, v, [BLUE] * len(u), (link_name(network.labels, *link) for link in zip(u, v, strict=True)))
        canvas.legend.append(Key(title(spec.name), BLUE))
    marked = list(_marked(solved))
    for (name, nodes), color, size in zip(marked, (RED, ORANGE, "#129c8b"), (5.6, 4.8, 4.1), strict=False):
        canvas.dots(nodes, color, max(size, 2 * size / canvas.pen))
        canvas.legend.append(Key(title(name), color, "ring"))
    if marked:
        canvas.dots(np.concatenate([nodes for _, nodes in marked[:3]]), "#fff", 3.3)
    _nodes(canvas, solved)
    canvas.names(node for _, nodes in marked if len(nodes) <= 20 for node in nodes.tolist())
    return Section("The solution", panels=[canvas.figure("Map")])


def _marked(solved: Solved) -> Iterator[tuple[str, Ints]]:
    """The nodes that the solution or the instance singles out. A list of all nodes singles out none."""
    for record in solved.solution, solved.instance:
        for name, spec in record.fields.items():
            if spec.kind is Kind.NODE and not spec.columns and (value := getattr(record, name)) is not None:
                nodes = np.unique(value)
                if 0 < len(nodes := nodes[nodes >= 0]) < len(solved.network.ids):
                    yield name, nodes


def _nodes(canvas: maps.Map, solved: Solved) -> None:
    lists = solved.solution.with_role(Role.NODE_GROUP, Role.NODE_VALUE)
    for spec, values in [(spec, getattr(solved.solution, spec.name)) for spec in lists] + solved.node_columns:
        if values is not None and len(values) == len(solved.network.ids):
            if spec.role is Role.NODE_GROUP:
                _groups(canvas, solved.network, title(spec.name), values)
            else:
                _values(canvas, title(spec.name), values)
            return
    if len(solved.network.ids) <= maps.HINTED or by_role(solved.instance, Role.EDGES, Role.ARCS) is None:
        canvas.dots(np.arange(len(solved.network.ids)), "#263445", 1.9)


def _groups(canvas: maps.Map, network: Network, name: str, groups: Any) -> None:
    """A negative group is none. Colours repeat when there are many, so edges within a group take its colour too."""
    kinds, shade = np.unique(groups, return_inverse=True)
    colors = [PALE if kind < 0 else PALETTE[at % len(PALETTE)] for at, kind in enumerate(kinds.tolist())]
    inner = np.flatnonzero((groups[network.u] == groups[network.v]) & (groups[network.u] >= 0))[: maps.LARGEST]
    u, v = network.u[inner], network.v[inner]
    canvas.lines(u, v, [colors[at] for at in shade[u]], (f"{name}: {group}" for group in groups[u]))
    painted, details = np.array(colors)[shade], groups.tolist()
    for color in dict.fromkeys(colors):
        canvas.dots(np.flatnonzero(painted == color), color, 2.7, details)
    if len(kinds) <= len(PALETTE):
        canvas.legend += [Key(f"{name}: {kind}", color, "dot") for kind, color in zip(kinds, colors, strict=True)]
    else:
        canvas.legend.append(Key(f"{name} ({len(kinds):,}; colours repeat)", ",".join(PALETTE[:5]), "ramp"))


def _values(canvas: maps.Map, name: str, values: Any) -> None:
    known = np.isfinite(values)
    low, high = (float(values[known].min()), float(values[known].max())) if known.any() else (0, 0)
    shade = np.where(known, np.round((values - low) / (high - low or 1) * SHADES), -1)
    details = [figure(value) for value in values.tolist()] if len(values) <= maps.HINTED else None
    for level, color in enumerate([PALE, *ramp(np.linspace(0, 1, SHADES + 1))], -1):
        canvas.dots(np.flatnonzero(shade == level), color, 2.7, details)
    canvas.legend.append(Key(f"{name}, from {figure(low)} to {figure(high)}", ",".join(RAMP), "ramp"))
