"""What the user asked of one reading, and what it has found out so far."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from spanloom.errors import SpanloomWarning, Unreadable
from spanloom_tasks.core.errors import shown, unknown
from spanloom_tasks.core.kinds import Ints, Kind
from spanloom_tasks.core.parsing import leaves
from spanloom_tasks.core.records import Field, Record
from spanloom_tasks.core.roles import Role

_DECIMAL_MARKS = {None: None, ".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class Origin:
    """Where a table came from, with each row's number as the user sees it there."""

    name: str
    rows: Sequence[int] | Ints

    def fault(self, index: int, cause: str, column: str | None = None) -> Unreadable:
        place = f"{self.name}, row {self.rows[index]}"
        return Unreadable(f"{place}, column {shown(column)}: {cause}" if column else f"{place}: {cause}")


@dataclass
class Reading:
    declared: type[Record]
    columns: Mapping[str, str]
    encoding: str | None = None
    decimal: str | None = None
    origins: dict[str, Origin] = field(default_factory=dict)
    """The fields that were read from table files."""
    columns_found: set[str] = field(default_factory=set)
    labels: dict[str, Any] = field(default_factory=dict)
    """Lists of names that came with a matrix."""
    node_names: list[tuple[Any, Any]] = field(default_factory=list)
    """A network's ids with their names, which serve to find nodes even if the problem keeps no names."""
    geographic: bool = False
    """Whether a table named its coordinates as longitude and latitude."""

    def __post_init__(self) -> None:
        if self.decimal not in _DECIMAL_MARKS:
            raise Unreadable(f"--decimal takes 'point' or 'comma', not {shown(self.decimal)}")
        self.decimal = _DECIMAL_MARKS[self.decimal]
        for name in self.columns:
            known = [(f"{table}." if "." in name else "") + spec.name for table, spec in leaves(self.declared) if table]
            if name not in known:
                raise Unreadable(f"--column: {unknown('column', name, dict.fromkeys(known))}")

    def field_with(self, *roles: Role) -> Field | None:
        """The instance's field with the earliest of these roles."""
        return next((spec for role in roles for spec in self.declared.with_role(role)), None)

    def column_key(self, table: Field, column: str) -> str | None:
        """The key of `columns` that speaks of this column."""
        return next((key for key in (f"{table.name}.{column}", column) if key in self.columns), None)


def columns_of(table: Field) -> list[Field]:
    return list(table.columns.fields.values()) if table.columns else []


def column_with(table: Field | None, role: Role) -> Field | None:
    return next((spec for spec in columns_of(table) if spec.role is role), None) if table else None


def ends_of(table: Field) -> list[str]:
    """The names of the two columns that hold the ends of an edge or pair; none for any other table."""
    ends = [spec.name for spec in columns_of(table) if spec.kind in (Kind.NODE, Kind.LABEL)][:2]
    return ends if len(ends) == 2 and (table.role in (Role.EDGES, Role.ARCS, Role.PAIRS) or ends == ["u", "v"]) else []


def is_needed(column: Field) -> bool:
    return column.required and not column.nullable


def warn(message: str) -> None:
    warnings.warn(message, SpanloomWarning, stacklevel=2)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(names: Iterable[object]) -> str:
    """A user's names as they appear in a message: never many."""
    every = list(names)
    return ", ".join(map(shown, every[:8])) + (", ..." if len(every) > 8 else "")
