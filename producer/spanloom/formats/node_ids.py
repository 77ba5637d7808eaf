"""Finds the nodes that typed text refers to: by id, whether that is an integer or text, or else by name."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats.objects import as_array
from spanloom.formats.reading import Reading, column_with, ends_of, listed
from spanloom.formats.scalars import to_id
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Shape
from spanloom_tasks.core.parsing import node_references
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role


class Directory:
    """The ids and names of some nodes."""

    def __init__(self, ids: Iterable[Any], named: Iterable[tuple[Any, Any]]) -> None:
        self.ids, self._named = set(ids), named

    @cached_property
    def _by_name(self) -> dict[str, list[Any]]:
        found: dict[str, list[Any]] = {}
        for node, name in self._named:
            if name is not None:
                found.setdefault(str(name), []).append(node)
        return found

    def find(self, label: Any) -> Any:
        """The id that the label stands for, or the label itself if there is none."""
        if type(label) not in (int, str) or label in self.ids:
            return label
        twin = to_id(label) if isinstance(label, str) else str(label)
        if twin in self.ids:
            return twin
        nodes = self._by_name.get(str(label), [label])
        if len(nodes) > 1:
            raise Unreadable(f"{len(nodes)} nodes are named {shown(label)}; use one of their ids: {listed(nodes)}")
        return nodes[0]


def resolve(reading: Reading, instance: dict[str, Any], typed: list[str]) -> None:
    """Replace, in the fields named in `typed`, each reference to a node by that node's id."""
    nodes = reading.field_with(Role.NODES)
    if nodes is None or not typed:
        return
    listed_ids = _cells(instance.get(nodes.name), "id")
    label = column_with(nodes, Role.NAME)
    named = list(zip(listed_ids, _cells(instance.get(nodes.name), label.name), strict=False)) if label else []
    named = named or reading.node_names
    edges = reading.declared.with_role(Role.EDGES, Role.ARCS)
    ends = [(table.name, end) for table in edges for end in ends_of(table)]
    references = [(table, spec) for table, spec in node_references(reading.declared) if (table or spec.name) in typed]
    directory, closed = Directory(listed_ids, named), bool(listed_ids) and not nodes.partial
    for table, spec in references:
        if (table, spec.name) in ends and listed_ids:
            _resolve_field(reading, instance, table, spec, directory, strict=closed)
    others = [(table, spec) for table, spec in references if (table, spec.name) not in ends]
    if others and not closed:
        directory.ids.update(*(_cells(instance.get(table), end) for table, end in ends))
    for table, spec in others:
        _resolve_field(reading, instance, table, spec, directory, strict=bool(directory.ids))


def _cells(table: Any, column: str) -> list[Any]:
    values = table.get(column) if isinstance(table, dict) else None
    return values.tolist() if isinstance(values, np.ndarray) and values.ndim == 1 else []


def _resolve_field(
    reading: Reading, instance: dict[str, Any], table: str | None, spec: Field, directory: Directory, *, strict: bool
) -> None:
    holder = instance.get(table) if table else instance
    if not isinstance(holder, dict) or spec.name not in holder:
        return
    if spec.shape is Shape.SCALAR:
        holder[spec.name] = directory.find(holder[spec.name])
        return
    labels = _cells(holder, spec.name)
    if directory.ids.issuperset(labels):
        return
    labels = [directory.find(label) for label in labels]
    holder[spec.name] = as_array(spec, labels)
    if strict and (origin := reading.origins.get(table or spec.name)):
        for row, label in enumerate(labels):
            if label is not None and label not in directory.ids:
                raise origin.fault(row, f"{shown(label)} is not a node of the network")
