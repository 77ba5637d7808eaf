"""Makes a declared table of named columns, whatever held them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import memberships, names
from spanloom.formats.reading import Origin, Reading, columns_of, ends_of, is_needed, listed, warn
from spanloom.formats.tables import cells
from spanloom.formats.tables.numbers import Numerals, looks_numeric
from spanloom.formats.tables.sheet import Habit
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role

_ROW_LABELS = {"", "id", "fid", "objectid", "index", "no", "nr", "row", "link", "linkid", "edge", "edgeid", "unnamed0"}


@dataclass(frozen=True)
class Columns:
    header: list[str]
    cells: Callable[[int], pl.Series]
    origin: Origin
    habit: Habit


def read_table(reading: Reading, table: Field, source: Columns) -> dict[str, Any]:
    positions = _locate(reading, table, source)
    specs = [spec for spec in memberships.as_written(table) if spec.name in positions]
    raw = {spec.name: source.cells(positions[spec.name]) for spec in specs}
    if table.required and not any(map(len, raw.values())):
        warn(f"{source.origin.name} has a header and no rows")
    numeric = [raw[spec.name] for spec in specs if spec.kind in cells.NUMERIC and raw[spec.name].dtype == pl.String]
    numerals = Numerals(numeric, reading.decimal, source.habit)
    found = {
        spec.name: cells.convert(spec, raw[spec.name], numerals, source.origin, source.header[positions[spec.name]])
        for spec in specs
    }
    if any(found[end].dtype == object for end in ends_of(table)):
        _report_lookalikes(source.origin.name, pl.concat([cells.as_text(raw[end]) for end in ends_of(table)]))
    reading.origins[table.name] = source.origin
    return {name: values for name, values in found.items() if values is not None}


def _locate(reading: Reading, table: Field, source: Columns) -> dict[str, int]:
    """Where each column stands. A missing quantity is never made up while a column of numbers lies unused."""
    name, header = source.origin.name, source.header
    positions = names.match_columns(reading, table, header, name)
    for spec in columns_of(table):
        flag = f"--column {spec.name}=NAME"
        if spec.name in positions:
            reading.geographic |= spec.role is Role.X and names.is_longitude(header[positions[spec.name]])
        elif is_needed(spec) and (spec.role is not Role.EDGE_VALUE or _unused_numbers(source, positions)):
            raise Unreadable(f"{name} has no column {spec.name} among {listed(header)}; name it with {flag}")
        elif _has_a_default_quantity(spec) and (unused := _unused_numbers(source, positions)):
            warn(f"{name} has no column {spec.name}, so each is {shown(spec.default)}; for {listed(unused)} say {flag}")
    if not positions:
        raise Unreadable(f"{name} has no column of {table.name} among {listed(header)}; see --column")
    return positions


def _report_lookalikes(name: str, ids: pl.Series) -> None:
    """Ids stay as typed, so `Bonn` and `bonn`, or `7` and `7.0`, are two nodes. That is seldom what was meant."""
    ids = ids.gather(ids.hash().arg_unique())  # far quicker than `unique` on text
    numbers = ids.cast(pl.Float64, strict=False).cast(pl.String).str.strip_suffix(".0")
    spelt_as_float = ids.str.contains(r"^[0-9]+([.]0+|([.][0-9]+)?[eE][+][0-9]+)$")
    forms = numbers.zip_with(spelt_as_float, ids.str.to_lowercase().str.replace_all("  +", " "))
    if forms.n_unique() < len(forms):
        twins = ids.filter(forms == forms.filter(forms.is_duplicated()).min()).sort()
        warn(f"{name}: {listed(twins)} are different nodes; spell them alike if they are one")


def _has_a_default_quantity(spec: Field) -> bool:
    return spec.kind in cells.NUMERIC and not spec.required and spec.default is not None


def _unused_numbers(source: Columns, positions: dict[str, int]) -> list[str]:
    return [
        title
        for at, title in enumerate(source.header[:100])
        if at not in positions.values()
        and names.plain(title) not in _ROW_LABELS
        and looks_numeric(cells.as_text(source.cells(at).head(20))).any()
    ]
