"""Gives a problem the parts of a network that it declares, by their roles."""

from collections import Counter
from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import names
from spanloom.formats.networks import lengths, simplifying
from spanloom.formats.networks.attributes import PLACES, declared_columns, typed
from spanloom.formats.networks.network import Links, Network, all_pairs
from spanloom.formats.node_ids import Directory
from spanloom.formats.objects import as_array
from spanloom.formats.reading import Reading, column_with, columns_of, counted, ends_of, is_needed, warn
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Floats, Ints, Kind, Shape
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role

_ID, _NUMBER = Places.fields["id"], Field("")


def fit(reading: Reading, network: Network, given: dict[str, Any]) -> dict[str, Any]:
    """The instance, in which the fields that the user has `given` stand in place of the network's."""
    edge_table = reading.field_with(*((Role.ARCS, Role.EDGES) if network.directed else (Role.EDGES, Role.ARCS)))
    node_table = reading.field_with(Role.NODES) or next(
        (table for table in reading.declared.fields.values() if column_with(table, Role.X)), None
    )
    if not edge_table and not column_with(node_table, Role.X):
        fields = ", ".join(reading.declared.fields)
        raise Unreadable(f"{network.name} is a network, but this problem takes none; its fields are {fields}")
    given = dict(given)
    places = declared_columns(Reading(reading.declared, {}), PLACES, network.nodes, network.name)
    reading.node_names = list(zip(network.ids, places.get("name", []), strict=False))
    if node_table and node_table.name in reading.origins:
        _overlay(reading, network, places, given.pop(node_table.name), reading.origins[node_table.name].name)
    fitting = _Fitting(reading, network)
    found: dict[str, Any] = {}
    points_suffice = network.metric and network.nodes and column_with(node_table, Role.X)
    replaced = any(table.name in given for table in reading.declared.with_role(Role.EDGES, Role.ARCS))
    if edge_table and not replaced and (edge_table.required or not points_suffice):
        found[edge_table.name] = fitting.edges(edge_table)
    if node_table:
        found[node_table.name] = fitting.nodes(node_table)
    return found | fitting.what_to_join(given) | given


def _overlay(reading: Reading, network: Network, places: dict[str, Any], table: dict[str, Any], name: str) -> None:
    """Lay a file's node table over the network's nodes, which keep the attributes that it lacks."""
    directory = Directory(network.ids, reading.node_names)
    if "id" not in table:
        raise Unreadable(f"{name} has no ids by which to join it to {network.name}")
    rows = {directory.find(label): row for row, label in enumerate(table["id"].tolist())}
    if len(rows) < len(table["id"]):
        raise Unreadable(f"{name} lists a node twice")
    if strangers := [node for node in rows if node not in directory.ids]:
        raise Unreadable(f"{name}: {shown(strangers[0])} is not a node of {network.name}")
    for column, cells in table.items():
        if column != "id":
            before = network.nodes.get(column, places.get(column, [None] * len(network.ids)))
            network.nodes[column] = [
                cells[rows[node]] if node in rows else old for node, old in zip(network.ids, before, strict=True)
            ]
    network.geographic = reading.geographic if "x" in table else network.geographic


class _Fitting:
    def __init__(self, reading: Reading, network: Network) -> None:
        self.reading, self.network, self.name = reading, network, network.name
        self.row_of = {node: row for row, node in enumerate(network.ids)}
        if len(self.row_of) < len(network.ids):
            raise Unreadable(f"{self.name} lists the node {shown(Counter(network.ids).most_common(1)[0][0])} twice")
        self.ids = np.asarray(as_array(_ID, network.ids), object if _beyond_int64(network.ids) else None)
        self.points, self.geographic = self._coordinates()

    def edges(self, table: Field) -> dict[str, Any]:
        network = self.network
        if network.metric:
            tails, heads = all_pairs(len(self.ids), self.name)
            attributes = {"length": network.metric(tails, heads)}
        else:
            (tails, heads), attributes = self._ends(network.edges, "an edge"), network.edges.attributes
        columns = declared_columns(self.reading, table, attributes, self.name)
        if value := column_with(table, Role.EDGE_VALUE):
            columns |= self._edge_values(value, columns.get(value.name), (tails, heads))
        rows = np.arange(len(tails))
        if network.directed and table.role is Role.EDGES:
            rows = self._undirected(table, columns, tails, heads)
        tails, heads = tails[rows], heads[rows]
        if not network.directed and table.role is Role.ARCS:
            rows, tails, heads = rows.repeat(2), np.c_[tails, heads].ravel(), np.c_[heads, tails].ravel()
        return self._table(table, tails, heads, {name: cells[rows] for name, cells in columns.items()})

    def nodes(self, table: Field) -> dict[str, Any]:
        found = {"id": self.ids} | declared_columns(self.reading, table, self.network.nodes, self.name)
        for spec in columns_of(table):
            if spec.role in (Role.X, Role.Y) and spec.name not in found:
                continue
            if spec.role in (Role.X, Role.Y):
                if not spec.nullable:
                    ends = self._ends(self.network.edges, "an edge")
                    self.points = lengths.estimated(self.name, self.points, ends, geographic=self.geographic)
                axis = self.points[:, int(spec.role is Role.Y)]
                found[spec.name] = np.where(np.isnan(axis), np.array(None), axis) if np.isnan(axis).any() else axis
            elif spec.name not in found and is_needed(spec) and spec.kind is Kind.NUMBER:
                warn(f"{self.name} gives no {spec.name} for nodes, so each is 1; --table {table.name}=FILE sets them")
                found[spec.name] = np.ones(len(self.ids))
        return {spec.name: found[spec.name] for spec in columns_of(table) if spec.name in found}

    def what_to_join(self, given: dict[str, Any]) -> dict[str, Any]:
        """The root, terminals and pairs. An optional root and pairs are two ways to say what matters: one is given."""
        network, found = self.network, dict[str, Any]()
        root, pairs = self.reading.field_with(Role.ROOT), self.reading.field_with(Role.PAIRS)
        terminals = network.terminals
        if root and root.name not in given:
            if network.root is not None and (root.required or not (pairs and pairs.name in given)):
                found[root.name] = network.root
            elif root.required and terminals:
                warn(f"{self.name}: the first terminal, {shown(terminals[0])}, is the {root.name} unless you --set it")
                found[root.name] = terminals[0]
        start = Directory(network.ids, self.reading.node_names).find((found | given).get(root.name)) if root else None
        for spec in self.reading.declared.with_role(Role.TERMINALS):
            if terminals and spec.shape is Shape.LIST:
                found[spec.name] = as_array(spec, [node for node in terminals if node != start])
        if pairs and pairs.name not in given and (network.demands or terminals):
            if root and start is not None and not pairs.required:
                what = "demands" if network.demands else "terminals"
                warn(f"{self.name}: its {what} are left out, since a {root.name} is set")
            else:
                found[pairs.name] = self._pairs(pairs)
        return found

    def _pairs(self, table: Field) -> dict[str, Any]:
        if (demands := self.network.demands) is None:
            terminals = self._rows(self.network.terminals, "a terminal")
            first, second = all_pairs(len(terminals), self.name)
            return self._table(table, terminals[first], terminals[second], {})
        tails, heads = self._ends(demands, "a demand")
        columns = declared_columns(self.reading, table, demands.attributes, self.name)
        if "demand" not in demands.attributes:
            return self._table(table, tails, heads, columns)
        amounts = np.array(typed(_NUMBER, demands.attributes["demand"], f"{self.name}, demands"), float)
        if not (amounts >= 0).all():
            raise Unreadable(f"{self.name} has a demand that is negative or missing")
        totals = np.bincount(simplifying.groups(tails, heads, directed=False), amounts, len(amounts))
        rows = np.flatnonzero((totals > 0) & (tails != heads))
        return self._table(table, tails[rows], heads[rows], dict.fromkeys(columns, totals[rows]))

    def _edge_values(self, spec: Field, stated: Any, ends: tuple[Ints, Ints]) -> dict[str, Any]:
        values = np.full(len(ends[0]), np.nan) if stated is None else np.array(stated, float)
        missing, drawn = np.isnan(values), self.network.drawn_lengths
        if not missing.any():
            return {spec.name: values if stated is None else stated}
        if drawn is not None:
            unit = "in kilometres" if self.geographic else "in the plane"
            warn(f"{self.name}: where a line has no {spec.name}, it is measured along the line, {unit}")
            return {spec.name: np.where(missing, drawn, values)}
        if np.isnan(self.points).all() and not spec.required:
            return {}
        if np.isnan(self.points).all() and not missing.all():
            tail, head = (self.ids[end[missing.argmax()]] for end in ends)
            raise Unreadable(f"{self.name}: the edge from {shown(tail)} to {shown(head)} has no {spec.name}")
        if not np.isnan(self.points).all():
            self.points = lengths.estimated(self.name, self.points, ends, geographic=self.geographic)
        measured = lengths.measure(self.name, spec.name, self.points, ends, geographic=self.geographic)
        return {spec.name: np.where(missing, measured, values)}

    def _undirected(self, table: Field, columns: dict[str, Any], tails: Ints, heads: Ints) -> Ints:
        group = simplifying.groups(tails, heads, directed=False)
        rows = simplifying.best_rows(table, columns, group)
        changed = np.bincount(group, minlength=len(group)) != 2
        changed[group[(tails == tails[group]) & (group != np.arange(len(group)))]] = True
        for cells in columns.values():
            changed[group[cells != cells[group]]] = True
        if count := changed[group[rows]].sum():
            warn(
                f"{self.name}: links between the same two nodes became one two-way edge, the shortest; "
                f"this changed {counted(count, 'edge')} that ran one way, were repeated or differed by direction"
            )
        return rows

    def _coordinates(self) -> tuple[Floats, bool]:
        header = ["id", *self.network.nodes]
        positions = names.match_columns(self.reading, PLACES, header, self.name)
        if "x" not in positions or "y" not in positions:
            return np.full((len(self.ids), 2), np.nan), self.network.geographic
        x, y = header[positions["x"]], header[positions["y"]]
        axes = [typed(_NUMBER, self.network.nodes[key], f"{self.name}, attribute {key!r} of nodes") for key in (x, y)]
        return np.array(axes, float).T, self.network.geographic or names.is_longitude(x)

    def _ends(self, links: Links, what: str) -> tuple[Ints, Ints]:
        return self._rows(links.tails, what), self._rows(links.heads, what)

    def _rows(self, nodes: list[Any], what: str) -> Ints:
        try:
            return np.array([self.row_of[node] for node in nodes], np.int64)
        except KeyError as error:
            raise Unreadable(
                f"{self.name}: {what} names {shown(error.args[0])}, which is not among its nodes"
            ) from None

    def _table(self, table: Field, tails: Ints, heads: Ints, columns: dict[str, Any]) -> dict[str, Any]:
        found = dict(zip(ends_of(table), (self.ids[tails], self.ids[heads]), strict=True)) | columns
        return {spec.name: as_array(spec, found[spec.name]) for spec in columns_of(table) if spec.name in found}


def _beyond_int64(ids: list[Any]) -> bool:
    return any(type(node) is int and not -(2**63) <= node < 2**63 for node in ids)
