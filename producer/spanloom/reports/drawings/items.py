"""The rows of a solution, joined with what the instance says of the items or jobs that they place."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spanloom.reports.wording import title
from spanloom.solved import Solved, by_role, names_for
from spanloom_tasks.core import Ints, Record, Role, Table
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field

_SIZES = (Role.RADIUS, Role.WIDTH, Role.HEIGHT, Role.DURATION)


@dataclass
class Items:
    name: str
    count: int
    columns: Mapping[Field, Any]
    instance: Record

    def own(self, role: Role) -> Any:
        return next((cells for spec, cells in self.columns.items() if spec.role is role), None)

    def size(self, role: Role) -> Any:
        """A column of their own, or else the instance's."""
        if (cells := self.own(role)) is not None or self._source is None:
            return cells
        table, rows = self._source
        return None if (cells := by_role(table, role)) is None else cells[rows]

    @property
    def nodes(self) -> Ints | None:
        return next((cells for spec, cells in self.columns.items() if spec.kind is Kind.NODE), None)

    def noun(self, role: Role) -> str:
        """The declared name of the column with this role, or else the role's."""
        return next((spec.name.replace("_", " ") for spec in self.columns if spec.role is role), role.value)

    @property
    def by_position(self) -> bool:
        """Whether only its position says which of the instance's items a row is about."""
        return self._source is not None and self._reference is None

    def label(self, row: int) -> str:
        """Its name, or else its row number in the instance, or else in the solution."""
        return (self._names is not None and self._names[row]) or str(self._source[1][row] if self._source else row)

    def hint(self, row: int, details: str) -> str:
        named = self._names is not None and self._names[row]
        return f"{'' if named else self._noun + ' '}{self.label(row)}: {details}"

    def machine_name(self, number: int, noun: str | None = None) -> str:
        spec = next(spec for spec in self.columns if spec.role is Role.MACHINE)
        names = names_for(spec, self.instance)
        return (names is not None and names[number]) or f"{noun or title(spec.name)} {number}"

    @cached_property
    def _names(self) -> Any:
        return self.size(Role.NAME)

    @cached_property
    def _reference(self) -> Field | None:
        references = (spec for spec in self.columns if spec.row_of and spec.role is not Role.MACHINE)
        return next((spec for spec in references if isinstance(getattr(self.instance, spec.row_of or ""), Table)), None)

    @property
    def _noun(self) -> str:
        return title(self._reference.name) if self._reference else "Row"

    @cached_property
    def _source(self) -> tuple[Table, Ints] | None:
        """The instance's table and a row of it for each item. Equal length counts only if it brings a missing size."""
        if self._reference:
            return getattr(self.instance, self._reference.row_of or ""), self.columns[self._reference]
        if any(self.own(role) is not None for role in (*_SIZES, Role.FINISH)):
            return None
        sized = (table for table in tables(self.instance) if by_role(table, *_SIZES) is not None)
        return next(((table, np.arange(self.count)) for table in sized if len(table) == self.count), None)


def tables(record: Record) -> Iterator[Table]:
    return (value for name in record.fields if isinstance(value := getattr(record, name), Table))


def items_with(solved: Solved, role: Role, record: Record | None = None) -> Iterator[Items]:
    """Each table of the solution that has rows and a column with this role; and its lists, if one has the role.

    A plan is left out, having a drawing of its own.
    """
    record = solved.solution if record is None else record
    given = {spec: value for spec in record.fields.values() if (value := getattr(record, spec.name)) is not None}
    for spec, value in given.items():
        if spec.columns and spec.role is not Role.PLAN and by_role(value, role) is not None and len(value):
            columns = {column: getattr(value, name) for name, column in spec.columns.fields.items()}
            columns = {column: cells for column, cells in columns.items() if cells is not None}
            yield Items(title(spec.name), len(value), columns, solved.instance)
        elif spec.shape is Shape.LIST and spec.role is role and len(value):
            lists = {other: cells for other, cells in given.items() if other.shape is Shape.LIST and other.role}
            alike = {other: cells for other, cells in lists.items() if len(cells) == len(value) and other.role != role}
            yield Items(title(spec.name), len(value), {spec: value} | alike, solved.instance)


def scalar(solved: Solved, role: Role) -> float | None:
    """The solution's single value with this role, or else the instance's."""
    records = solved.solution, solved.instance
    given = (getattr(one, spec.name) for one in records for spec in one.with_role(role) if spec.shape is Shape.SCALAR)
    return next((float(value) for value in given if value is not None), None)
