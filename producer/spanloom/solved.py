"""An instance and its solution as exports, studies and reports see them: by roles alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spanloom_tasks.core import Flags, Floats, Ints, Labels, Record, Role, Table, catalogue
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.core.problem import AnyProblem
from spanloom_tasks.core.records import Field

_NO_ROWS = np.empty(0, np.int64)


def by_role(record: Record | None, *roles: Role) -> Any:
    """The first field or column that has one of these roles and is given, or None."""
    given = (getattr(record, spec.name) for spec in record.with_role(*roles)) if record is not None else ()
    return next((value for value in given if value is not None), None)


def ends(table: Table | None) -> tuple[Ints, Ints]:
    """The first two node columns of a table of edges, pairs or links."""
    if table is None:
        return _NO_ROWS, _NO_ROWS
    first, second, *_ = (getattr(table, name) for name, spec in table.fields.items() if spec.kind is Kind.NODE)
    return first, second


def links_field(problem: AnyProblem) -> Field | None:
    """The solution's plan, or else its links."""
    return next(iter(problem.solution.with_role(Role.PLAN) or problem.solution.with_role(Role.LINKS)), None)


def edges_field(problem: AnyProblem, instance: Record | None = None) -> Field | None:
    """The table of edges or arcs; of a problem that takes either, the one that the instance gives."""
    specs = problem.instance.with_role(Role.EDGES, Role.ARCS)
    return next((spec for spec in specs if instance is None or getattr(instance, spec.name) is not None), None)


def names_for(spec: Field, instance: Record) -> Any:
    """The names of the nodes or rows that a field of a solution refers to, or None."""
    table = by_role(instance, Role.NODES) if spec.kind is Kind.NODE else getattr(instance, spec.row_of or "", None)
    return by_role(table, Role.NAME) if isinstance(table, Table) else None


def edge_column(problem: AnyProblem) -> str | None:
    """The column of the solution's links that gives their rows among the instance's edges."""
    links, edges = links_field(problem), edges_field(problem)
    if not (links and links.columns and edges):
        return None
    return next((name for name, spec in links.columns.fields.items() if spec.row_of == edges.name), None)


class Network:
    """The nodes and edges of an instance. It has none of either if the problem is not about a network."""

    def __init__(self, instance: Record) -> None:
        self.nodes: Table | None = by_role(instance, Role.NODES)
        self.edges: Table | None = by_role(instance, Role.EDGES, Role.ARCS)
        self.directed = self.edges is not None and self.edges is by_role(instance, Role.ARCS)
        self.ids: Labels = getattr(self.nodes, "id", _NO_ROWS)
        self.u, self.v = ends(self.edges)
        built = by_role(self.edges, Role.BUILT)
        self.built: Flags = np.zeros(len(self.u), bool) if built is None else built

    @cached_property
    def points(self) -> Floats:
        """A row of x and y for each node, NaN where unknown."""
        x, y = by_role(self.nodes, Role.X), by_role(self.nodes, Role.Y)
        return np.full((len(self.ids), 2), np.nan) if x is None or y is None else np.column_stack([x, y]).astype(float)

    @cached_property
    def located(self) -> Flags:
        return np.asarray(~np.isnan(self.points).any(axis=1))

    @cached_property
    def could_be_degrees(self) -> bool:
        return bool(self.located.any() and (np.abs(self.points[self.located]) <= (180, 90)).all())

    @cached_property
    def labels(self) -> list[str]:
        """Each node's name, or else its id."""
        names = by_role(self.nodes, Role.NAME)
        ids = list(map(str, self.ids.tolist()))
        return ids if names is None else [name or id for name, id in zip(names.tolist(), ids, strict=True)]


@dataclass
class Solved:
    """An instance with a solution. In both, nodes are numbered from 0."""

    problem: AnyProblem
    instance: Record
    solution: Record

    @classmethod
    def of(cls, problem: str, instance: Mapping[str, Any], solution: Mapping[str, Any]) -> "Solved":
        declared = catalogue.load(problem)
        parsed = parse(declared.instance, instance)
        return cls(declared, parsed, parse(declared.solution, solution, instance=parsed))

    @cached_property
    def network(self) -> Network:
        return Network(self.instance)

    @cached_property
    def node_columns(self) -> list[tuple[Field, Any]]:
        """The groups and values of nodes in those tables of the solution that list each node once, in node order."""
        found = []
        for table in (getattr(self.solution, name) for name in self.solution.fields):
            if isinstance(table, Table) and (specs := table.with_role(Role.NODE_GROUP, Role.NODE_VALUE)):
                nodes = next(
                    (getattr(table, name) for name, spec in table.fields.items() if spec.kind is Kind.NODE), ()
                )
                order = np.argsort(nodes)
                if np.array_equal(np.sort(nodes), np.arange(len(self.network.ids))):
                    found += [
                        (spec, cells[order]) for spec in specs if (cells := getattr(table, spec.name)) is not None
                    ]
        return found

    @property
    def links(self) -> Table | None:
        """The solution's plan or links."""
        spec = links_field(self.problem)
        return getattr(self.solution, spec.name) if spec else None

    @property
    def edge_rows(self) -> Ints | None:
        """For each of the links, its row among the instance's edges, where the solution says so."""
        column = edge_column(self.problem)
        return getattr(self.links, column, None) if column else None
