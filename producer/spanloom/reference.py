"""A problem's reference page, as Markdown, from its declaration. `make docs` writes the pages under docs/problems."""

import itertools
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from spanloom_tasks.core import catalogue
from spanloom_tasks.core.bounds import Sense
from spanloom_tasks.core.kinds import Shape
from spanloom_tasks.core.problem import AnyProblem
from spanloom_tasks.core.records import Field, Record

_SENSES = {
    Sense.MINIMIZE: "The objective is minimized.",
    Sense.MAXIMIZE: "The objective is maximized.",
    Sense.VALUE: "There is nothing to optimize: a checked answer is `solved`.",
}


def page(problem: AnyProblem) -> str:
    lines = [f"# {problem.id}", "", f"{problem.summary}.", "", problem.definition, "", _SENSES[problem.sense]]
    lines += ["", "## Instance", "", *_fields(problem.instance), "", "## Solution", "", *_fields(problem.solution)]
    lines += ["", "## Methods", ""]
    for method in problem.methods:
        lines.append(f"- `{method.name}`{' (randomized)' if method.randomized else ''}: {method.guarantee}")
        lines += [
            f"  - Option `{name}` ({_type(spec)}): {spec.meaning}" for name, spec in method.options.fields.items()
        ]
    lines += ["", f"Practical size: {problem.practical_size}", "", "## Source", "", f"{problem.source}."]
    if problem.departures:
        lines += ["", "Where Spanloom departs from it:", "", *(f"- {departure}" for departure in problem.departures)]
    return "\n".join(lines) + "\n"


def index() -> str:
    lines = ["# Problems", "", "`spanloom problems ID` prints the same pages, and `spanloom example ID` an instance."]
    for family, ids in itertools.groupby(catalogue.problem_ids(), lambda id: id.partition(".")[0]):
        lines += ["", f"## {family}", "", *(f"- [{id}]({id}.md): {catalogue.load(id).summary}." for id in ids)]
    return "\n".join(lines) + "\n"


def pages() -> dict[str, str]:
    """Every page, by its file's name."""
    return {"README.md": index()} | {f"{id}.md": page(catalogue.load(id)) for id in catalogue.problem_ids()}


def _fields(declared: type[Record]) -> Iterator[str]:
    yield "| field | type | meaning |"
    yield "| --- | --- | --- |"
    for name, spec in declared.fields.items():
        yield _row(name, _type(spec), spec)
        for column, inner in spec.columns.fields.items() if spec.columns else ():
            yield _row(f"{name}.{column}", _type(inner, column=True), inner)


def _row(name: str, type_: str, spec: Field) -> str:
    meaning = spec.meaning.replace("|", r"\|")
    return f"| `{name}` | {type_} | {meaning} |"


def _type(spec: Field, column: bool = False) -> str:
    kind = " or ".join(f"`{choice}`" for choice in spec.choices) or (
        f"row of `{spec.row_of}`" if spec.row_of else spec.kind
    )
    parts = [
        "table" if spec.columns else kind if column or spec.shape is Shape.SCALAR else f"{spec.shape}, each {kind}"
    ]
    limits = {"at least": spec.minimum, "above": spec.above, "at most": spec.maximum}
    parts += [f"{words} {limit:,}" for words, limit in limits.items() if limit is not None]
    if spec.nullable:
        parts.append("or null")
    if not spec.required:
        parts.append("optional" if spec.default in (None, ()) else f"default {json.dumps(spec.default)}")
    return ", ".join(parts)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    for file_name, text in pages().items():
        (folder / file_name).write_text(text, "utf-8")
