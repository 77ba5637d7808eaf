"""Table files: CSV and its kin, workbooks and Parquet; alone, or a file or sheet for each field."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import polars as pl

from spanloom.errors import Unreadable
from spanloom.formats import files, names, objects
from spanloom.formats.reading import Reading, ends_of, listed, warn
from spanloom.formats.tables import choosing, delimited, frames, grids, headers, packed
from spanloom.formats.tables.columns import read_table
from spanloom.formats.tables.sheet import Sheet
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role

Part = Callable[[Field | None], Sheet | pl.DataFrame]
"""Opens a file or sheet, given the field that it is thought to hold."""
_SETTINGS = ("settings", "parameters", "scalars")


def read_file(reading: Reading, path: Path, content: bytes | str) -> dict[str, Any]:
    """A file that is the whole instance."""
    parts = _parts(reading, path, content)
    if len(parts) > 1 or names.plain(next(iter(parts))) in _SETTINGS:
        return _read_parts(reading, str(path), [(title, title, part) for title, part in parts.items()])
    ((title, part),) = parts.items()
    specs = choosing.candidates(reading, str(path))
    spec = next((spec for spec in specs if names.names_field(spec, title, exactly=True)), None)
    spec = spec or choosing.lone_field(reading, str(path), partial(_fits, reading, part))
    return _read(reading, spec, part, str(path))


def read_folder(reading: Reading, folder: Path, paths: list[Path]) -> dict[str, Any]:
    parts = [(files.stem(path), path.name, partial(_only_part, reading, path)) for path in paths]
    return _read_parts(reading, str(folder), list(parts))


def read_field_file(reading: Reading, spec: Field, path: Path) -> Any:
    """A file that holds one field. Of a workbook's sheets, the one named after the field."""
    if files.suffix(path) == ".json":
        value = files.parse_json(files.read_text(path, reading.encoding), str(path))
        return objects.read_field(reading, spec, value, follow_paths=False)
    return _read(reading, spec, partial(_only_part, reading, path), str(path))[spec.name]


def _parts(reading: Reading, path: Path, content: bytes | str) -> dict[str, Part]:
    if isinstance(content, str):
        if files.suffix(path) in (".parquet", ".pq", ".xlsx", ".xlsm"):
            raise Unreadable(f"{path} is not what its suffix says; if it is a text table, call it .csv")
        split = cache(
            lambda whole_lines: delimited.split(content, str(path), one_column=whole_lines, decimal=reading.decimal)
        )
        return {files.stem(path): lambda spec: split(_has_spaces_in_cells(path, spec))}
    if content.startswith(b"PAR1"):
        frame = packed.read_parquet(content, str(path))
        return {files.stem(path): lambda _: frame}
    sheets = packed.read_workbook(content, str(path))
    if not sheets:
        raise Unreadable(f"{path} is empty")
    return {title: partial(lambda sheet, _: sheet, sheet) for title, sheet in sheets.items()}


def _has_spaces_in_cells(path: Path, spec: Field | None) -> bool:
    """Whether a file with no other separator is one column, as a list of names such as `New York` is."""
    if spec and spec.shape is Shape.LIST:
        return spec.kind not in (Kind.NUMBER, Kind.INTEGER)
    return bool(spec and spec.columns and files.suffix(path) == ".csv" and not ends_of(spec))


def _only_part(reading: Reading, path: Path, spec: Field | None) -> Sheet | pl.DataFrame:
    parts = _parts(reading, path, files.read_content(path, reading.encoding))
    titles = [title for title in parts if len(parts) == 1 or (spec and names.names_field(spec, title))]
    if len(titles) != 1:
        raise Unreadable(f"{path} has the sheets {listed(parts)}; name one of them {spec.name if spec else 'alone'}")
    return parts[titles[0]](spec)


def _read_parts(reading: Reading, name: str, parts: list[tuple[str, str, Part]]) -> dict[str, Any]:
    """Each part has a title, by which its field is found, and a label for messages."""
    chosen: dict[str, tuple[str, Part]] = {}
    found: dict[str, Any] = {}
    spare = []
    for title, label, part in parts:
        if spec := choosing.named_field(reading, title):
            if spec.name in chosen:
                raise Unreadable(f"{name}: both {chosen[spec.name][0]!r} and {label!r} could be {spec.name}; keep one")
            chosen[spec.name] = label, part
        elif names.plain(title) in _SETTINGS and isinstance(sheet := part(None), Sheet):
            found |= grids.read_settings(reading, sheet)
        else:
            spare.append((label, part))
    main = choosing.candidates(reading, name)[0] if spare else None
    if main and main.name not in chosen and (main.required or not chosen):
        fitting = [entry for entry in spare if main.columns and _fits(reading, entry[1], main)]
        if len(fitting) != 1:
            labels = listed(label for _, label, _ in parts)
            raise Unreadable(f"{name}: it is unclear which of {labels} holds {main.name}; name it {main.name}")
        chosen[main.name] = fitting[0]
        spare.remove(fitting[0])
    if spare:
        warn(f"{name}: left out {listed(label for label, _ in spare)}, named after no field; see --table")
    for field, (label, part) in chosen.items():
        found = _read(reading, reading.declared.fields[field], part, f"{name}/{label}") | found
    return found


def _fits(reading: Reading, part: Part, spec: Field) -> bool:
    if not spec.columns:
        return True
    content = part(spec)
    if isinstance(content, Sheet):
        return headers.find_header(reading, spec, content) is not None
    return choosing.has_columns(reading, spec, content.columns)


def _read(reading: Reading, spec: Field, part: Part, name: str) -> dict[str, Any]:
    sheet = part(spec)
    if isinstance(sheet, pl.DataFrame):
        if spec.columns and (spec.role is not Role.PAIRS or choosing.has_columns(reading, spec, sheet.columns)):
            return {spec.name: read_table(reading, spec, frames.as_columns(sheet, name, first_row=1))}
        sheet = frames.as_sheet(sheet, name, labelled=spec.shape is not Shape.LIST)
    if not len(sheet.rows):
        raise Unreadable(f"{sheet.name} is empty")
    if spec.shape is Shape.LIST:
        return {spec.name: grids.read_list(reading, spec, sheet)}
    if spec.shape is Shape.MATRIX:
        return {spec.name: grids.read_matrix(reading, spec, sheet)}
    index = headers.find_header(reading, spec, sheet)
    if grids.is_od_matrix(spec, sheet, has_header=index is not None):
        return {spec.name: grids.read_od_matrix(reading, spec, sheet)}
    columns = headers.without_header(spec, sheet) if index is None else headers.with_header(sheet, index)
    return {spec.name: read_table(reading, spec, columns)}
