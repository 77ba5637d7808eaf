"""Instances, solutions and options are declared once, as typed classes. Everything else is derived from that."""

import dataclasses
import functools
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar, dataclass_transform

from spanloom_tasks.core.kinds import Kind, Labels, Shape
from spanloom_tasks.core.roles import Role

REQUIRED: Any = object()
T = TypeVar("T")
_SCALARS = {int: Kind.INTEGER, float: Kind.NUMBER, bool: Kind.FLAG, str: Kind.TEXT}


@dataclasses.dataclass(frozen=True, slots=True)
class Field:
    """One declared field or column. See `field`."""

    meaning: str
    default: Any = REQUIRED
    role: Role | None = None
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    choices: tuple[str, ...] = ()
    null: Any = REQUIRED
    row_of: str | None = None
    partial: bool = False
    name: str = ""
    kind: Kind = Kind.NUMBER
    shape: Shape = Shape.SCALAR
    columns: "type[Table] | None" = None

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def nullable(self) -> bool:
        return self.null is not REQUIRED


def field(
    meaning: str,
    *,
    default: Any = REQUIRED,
    role: Role | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    above: float | None = None,
    choices: tuple[str, ...] = (),
    null: Any = REQUIRED,
    row_of: str | None = None,
    partial: bool = False,
) -> Any:
    """Declare a field, with a line of meaning. Its annotation gives its type. Numbers must be finite.

    Args:
        default: What an absent or null field stands for. `None` (with a type `X | None`) leaves it absent, and `()`
            makes a list or table empty. A column's default fills the column, or its null cells.
        minimum, maximum, above: Limits on every value; `above` is strict.
        choices: The texts allowed.
        null: Cells may be null, and solvers see (and write) this value for them, such as -1, NaN or infinity.
            Such a column may be left out.
        row_of: Values are row numbers, from 0, of this table or list of the instance.
        partial: For the node table: edges may name nodes that it does not list. They take its defaults.
    """
    return Field(meaning, default, role, minimum, maximum, above, choices, null, row_of, partial)


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(field,))
class Record:
    """The base of instances, solutions and options."""

    fields: ClassVar[Mapping[str, Field]] = {}

    def __init_subclass__(cls) -> None:
        hints = typing.get_type_hints(cls, include_extras=True)
        own = {name: _typed(spec, name, hints[name]) for name, spec in vars(cls).items() if isinstance(spec, Field)}
        cls.fields = {**cls.fields, **own}
        for name, spec in own.items():
            setattr(cls, name, dataclasses.field() if spec.required else dataclasses.field(default=spec.default))
        dataclasses.dataclass(cls, kw_only=True, eq=False)

    @classmethod
    def with_role(cls, *roles: Role) -> list[Field]:
        """The fields that have one of these roles, in the order of declaration."""
        return [spec for spec in cls.fields.values() if spec.role in roles]

    def validate(self) -> None:
        """Raise `Invalid` for a fault that spans fields. Called on an instance or options once each field is valid."""


class Table(Record):
    """Named columns of equal length. The first column is never absent."""

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.fields))))


def per_declaration(derive: Callable[[type[Record]], T]) -> Callable[[type[Record]], T]:
    """Work out something about a declaration only once."""
    return typing.cast(Callable[[type[Record]], T], functools.cache(derive))


def _typed(spec: Field, name: str, hint: Any) -> Field:
    if typing.get_origin(hint) in (typing.Union, types.UnionType):
        (hint,) = (option for option in typing.get_args(hint) if option is not type(None))
    if isinstance(hint, type) and issubclass(hint, Table):
        return dataclasses.replace(spec, name=name, shape=Shape.TABLE, columns=hint)
    kind, shape = (_SCALARS[hint], Shape.SCALAR) if hint in _SCALARS else hint.__metadata__
    return dataclasses.replace(spec, name=name, kind=kind, shape=shape)


class NodeTable(Table):
    """The base of the table with role `NODES`. Solvers always get it whole, so its length is the node count.

    Its rows are the user's, followed by the nodes that only edges name, in order of first appearance.
    """

    id: Labels = field("The node's id: an integer or text.")


class NoOptions(Record):
    """The options of a method that has none."""
