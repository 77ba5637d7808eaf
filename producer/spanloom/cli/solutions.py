"""The start of a solution, as a person reads it."""

from typing import Any

from spanloom.cli.terminal import number, print_table, printable
from spanloom.results import Result
from spanloom.solved import Solved, names_for
from spanloom_tasks.core.export import plain
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field

ROWS, WIDEST = 10, 200


def print_solution(result: Result) -> None:
    """The first rows of each table and list, with nodes and jobs by name where they have one."""
    if result._arrays is None:
        return
    solved = result._solved()
    for name, spec in solved.solution.fields.items():
        value, numbered = result._arrays.get(name), getattr(solved.solution, name)
        if value is None:
            continue
        if spec.columns:
            rows, columns = len(numbered), spec.columns.fields
            print(f"\n{name}" + (f" (the first {ROWS} of {rows:,} rows)" if rows > ROWS else ""))
            cells = [_cells(solved, columns[key], values, getattr(numbered, key)) for key, values in value.items()]
            print_table(list(value), zip(*cells, strict=True))
        elif spec.shape is Shape.SCALAR:
            print("\n" + printable(f"{name}: {_cells(solved, spec, [value], [numbered])[0]}"))
        else:
            more = f", ... ({len(value):,} in all)" if len(value) > ROWS else ""
            print("\n" + printable(f"{name}: {', '.join(_cells(solved, spec, value, numbered))}{more}"))


def _cells(solved: Solved, spec: Field, values: Any, rows: Any) -> list[str]:
    names = None if spec.shape is Shape.MATRIX else names_for(spec, solved.instance)

    def text(value: Any, row: Any) -> str:
        if value is None or (spec.kind is Kind.NUMBER and spec.shape is not Shape.MATRIX):
            return number(value)
        whole = str((names is not None and row >= 0 and names[row]) or value)
        return whole if len(whole) <= WIDEST else f"{whole[:WIDEST]}... ({len(whole):,} characters)"

    return list(map(text, plain(values[:ROWS]), rows[:ROWS]))
