"""Every way in: files, folders, named networks and Python objects become the mapping that a problem declares.

Readers go by a declaration's kinds and roles, never by a problem's id. Heavy libraries load only when needed.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from spanloom.errors import Unreadable
from spanloom.formats import assembly, files, sources
from spanloom.formats.reading import Reading
from spanloom_tasks.core.problem import AnyProblem

__all__ = ["name_of", "read_instance", "read_solution"]

_NONE: Mapping[str, Any] = MappingProxyType({})


def read_instance(
    problem: AnyProblem,
    source: Any,
    *,
    fields: Mapping[str, Any] = _NONE,
    tables: Mapping[str, Any] = _NONE,
    columns: Mapping[str, str] = _NONE,
    encoding: str | None = None,
    decimal: str | None = None,
) -> dict[str, Any]:
    """The instance in the user's ids, not yet validated. Raises `Unreadable`; warns with `SpanloomWarning`.

    Args:
        source: A file, a folder, `topohub:GROUP/NAME`, `random:SIZE[:SEED]`, a mapping, a frame or a NetworkX graph.
        fields: Scalars and lists that replace the source's. Text is converted to the field's kind.
        tables: Files or frames that replace the source's tables.
        columns: The source's name for a column, by `COLUMN` or `TABLE.COLUMN`.
        encoding: The encoding of text files that have no byte-order mark.
        decimal: The decimal mark of tables, `.` or `,`.
    """
    reading = Reading(problem.instance, columns, encoding, decimal)
    return assembly.assemble(reading, sources.load(problem, source, reading), fields, tables)


def name_of(source: Any) -> str | None:
    """A short name for the instance, if its source has one."""
    if isinstance(source, str) and source.startswith("random:"):
        return source
    if isinstance(source, str) and source.startswith("topohub:"):
        return source.partition("/")[2] or None
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        return path.resolve().name if os.path.isdir(path) else files.stem(path).removesuffix("_net")  # noqa: PTH112
    return str(source.name) or None if sources.is_graph(source) else None


def read_solution(problem: AnyProblem, path: str | os.PathLike[str]) -> dict[str, Any]:
    """The solution in a JSON file, which holds it alone or as the `solution` of one result line."""
    data = files.parse_json(files.read_text(Path(path)), str(path))
    if isinstance(data, dict) and "solution" in data and "solution" not in problem.solution.fields:
        if data.get("problem", problem.id) != problem.id:
            raise Unreadable(f"{path} is a result of {data['problem']}, not of {problem.id}")
        if data["solution"] is None:
            raise Unreadable(f"{path} is a result without a solution")
        data = data["solution"]
    if not isinstance(data, dict):
        raise Unreadable(f"{path} must hold a JSON object with the fields {', '.join(problem.solution.fields)}")
    return data
