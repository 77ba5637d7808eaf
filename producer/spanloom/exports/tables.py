"""Runs, summaries and solutions as flat tables of plain Python values, by column."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spanloom.results import Result, json_number
from spanloom.solved import Solved, links_field, names_for
from spanloom.summaries import Summary
from spanloom_tasks.core import Role
from spanloom_tasks.core.export import export, plain
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.problem import AnyProblem
from spanloom_tasks.core.records import Field

Columns = dict[str, list[Any]]

RUNS, SUMMARY = "runs", "summary"
FIGURES = "figures"
"""The table of a solution's scalars, which has one row."""

_RUN_FIELDS = [spec.name for spec in dataclasses.fields(Result) if spec.repr]
_SUMMARY_FIELDS = [spec.name for spec in dataclasses.fields(Summary)]
_PROVENANCE = ("solver_version", "host", "started", "finished")
_VALUES = ("objective", "bound", "best", "mean", "median", "spread", "worst")


def run_columns(results: Sequence[Result]) -> Columns:
    origins = [result.provenance or {} for result in results]
    return _flat(results, _RUN_FIELDS) | {name: [origin.get(name) for origin in origins] for name in _PROVENANCE}


def summary_columns(rows: Sequence[Summary]) -> Columns:
    return _flat(rows, _SUMMARY_FIELDS)


def table_names(problem: AnyProblem) -> list[str]:
    """The tables that a solution of this problem makes, the main one first."""
    specs, links = problem.solution.fields.values(), links_field(problem)
    names = [spec.name for spec in specs if spec.shape is not Shape.SCALAR]
    scalars = [FIGURES] if len(names) < len(specs) else []
    return list(dict.fromkeys(([links.name] if links else []) + names + scalars))


def solution_tables(solved: Solved) -> dict[str, Columns]:
    """Each table, list and matrix of the solution as a table, and its scalars as one more.

    Beside a column of nodes, or of rows that have names, stands a column of those names.
    """
    values = export(solved.solution, solved.instance)
    tables: dict[str, Columns] = {}
    for name, spec in solved.solution.fields.items():
        numbered, value = getattr(solved.solution, name), values[name]
        if value is None:
            continue
        if spec.columns:
            table = tables[name] = {"step": list(range(1, len(numbered) + 1))} if spec.role is Role.PLAN else {}
            for column, cells in value.items():
                table |= _named(solved, spec.columns.fields[column], cells, getattr(numbered, column))
        elif spec.shape is Shape.SCALAR:
            tables.setdefault(FIGURES, {}).update(_named(solved, spec, [value], [numbered]))
        else:
            tables[name] = _places(solved, spec, value.shape) | _named(solved, spec, value.ravel(), numbered.ravel())
    return {name: tables[name] for name in table_names(solved.problem) if name in tables}


def keyed(result: Result, table: Columns) -> Columns:
    """A solution's table, led by the columns that tell it from those of other runs."""
    keys = {"run": result.run, "name": result.name, "method": result.method, "seed": result.seed}
    return {name: [value] * row_count(table) for name, value in keys.items()} | table


def row_count(table: Mapping[str, Sequence[Any]]) -> int:
    return len(next(iter(table.values()), ()))


def _flat(records: Sequence[Any], names: list[str]) -> Columns:
    table = {name: [getattr(record, name) for record in records] for name in names}
    table["options"] = [json.dumps(options, ensure_ascii=False) if options else None for options in table["options"]]
    return table | {name: list(map(_figure, table[name])) for name in _VALUES if name in table}


def _figure(value: float | None) -> float | str | None:
    """A float, so that the column has the same type in every batch; or exact text for a huge count."""
    exact = json_number(value)
    return float(exact) if isinstance(exact, int) else exact


def _places(solved: Solved, spec: Field, shape: tuple[int, ...]) -> Columns:
    """The columns that say which cell of a list or matrix a row holds."""
    if spec.role in (Role.NODE_GROUP, Role.NODE_VALUE) and shape == solved.network.ids.shape:
        node = Field("", name="node", kind=Kind.NODE)
        return _named(solved, node, solved.network.ids, np.arange(shape[0]))
    return dict(zip(("row", "column"), np.indices(shape).reshape(len(shape), -1).tolist(), strict=False))


def _named(solved: Solved, spec: Field, cells: Any, rows: Any) -> Columns:
    names = names_for(spec, solved.instance)
    table = {spec.name: plain(cells)}
    if names is not None:
        table[f"{spec.name}_name"] = [names[row] or None if row >= 0 else None for row in plain(rows)]
    return table
