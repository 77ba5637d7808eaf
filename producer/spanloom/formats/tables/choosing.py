"""Decides which field a file, sheet or frame holds."""

from collections.abc import Callable

from spanloom.errors import Unreadable
from spanloom.formats import names
from spanloom.formats.reading import Reading, columns_of, is_needed
from spanloom_tasks.core.kinds import Shape
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role


def candidates(reading: Reading, name: str) -> list[Field]:
    """The fields that a lone table may be, likeliest first: edges, arcs, then what is required."""
    specs = [spec for spec in reading.declared.fields.values() if spec.shape is not Shape.SCALAR]
    if not specs:
        raise Unreadable(f"{name} is read as a table, but this problem takes only {', '.join(reading.declared.fields)}")
    return sorted(specs, key=_likeliest_first)


def _likeliest_first(spec: Field) -> tuple[bool, ...]:
    return spec.role is not Role.EDGES, spec.role is not Role.ARCS, not spec.required


def lone_field(reading: Reading, name: str, fits: Callable[[Field], bool]) -> Field:
    """The likeliest field, unless that is optional and only another table `fits`."""
    specs = candidates(reading, name)
    return specs[0] if specs[0].required else next((spec for spec in specs if spec.columns and fits(spec)), specs[0])


def named_field(reading: Reading, title: str) -> Field | None:
    specs = [spec for spec in reading.declared.fields.values() if spec.shape is not Shape.SCALAR]
    specs.sort(key=_likeliest_first)
    return next(
        (spec for exact in (True, False) for spec in specs if names.names_field(spec, title, exactly=exact)), None
    )


def has_columns(reading: Reading, table: Field, header: list[str]) -> bool:
    """Whether the header names the columns without which there is no table. An edge value can be worked out."""
    found = names.match_columns(reading, table, header)
    needed = (spec.name for spec in columns_of(table) if is_needed(spec) and spec.role is not Role.EDGE_VALUE)
    return bool(found) and all(name in found for name in needed)
