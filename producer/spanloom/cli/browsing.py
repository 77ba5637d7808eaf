"""The commands about problems, which need no server."""

from pathlib import Path
from typing import Annotated

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note, number, print_table

app = typer.Typer()


@app.command()
def problems(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[ID | WORDS...]", help="A problem's id, or your question.")
    ] = None,
    json: flags.Json = False,
) -> None:
    """List the problems, search them, or describe one."""
    import re
    from json import dumps

    from spanloom import finding, reference
    from spanloom_tasks.core import Invalid, catalogue

    asked = " ".join(words or [])
    described = bool(re.fullmatch(r"[a-z]+\.[\w-]+", asked))
    if described or not asked:
        found = [catalogue.load(id) for id in ([asked] if asked else catalogue.problem_ids())]
    elif not (found := finding.find(asked)):
        raise Invalid(f"no problem speaks of {asked!r}; `spanloom problems` lists them all")
    if json:
        for problem in found:
            methods = [method.name for method in problem.methods]
            print(dumps({"id": problem.id, "summary": problem.summary, "methods": methods}))
    elif described:
        print(reference.page(found[0]), end="")
    else:
        families: dict[str, list[list[str]]] = {}
        for problem in found:
            families.setdefault(problem.id.partition(".")[0], []).append([f"  {problem.id}", problem.summary])
        for family, rows in families.items():
            print_table([family, ""], rows)


@app.command()
def example(problem: flags.Problem) -> None:
    """Print a small instance of a problem, as JSON."""
    from json import dumps

    from spanloom.local import read
    from spanloom_tasks.core import catalogue
    from spanloom_tasks.core.export import plain

    def lines(value: object, indent: str) -> str:
        if not isinstance(value, dict) or not value:
            return dumps(value)
        inner = ",\n".join(f"{indent}  {dumps(key)}: {lines(item, indent + '  ')}" for key, item in value.items())
        return f"{{\n{inner}\n{indent}}}"

    print(lines(plain(read(problem, f"random:{catalogue.load(problem).example_size}")), ""))


@app.command()
def check(
    problem: flags.Problem,
    source: flags.Input,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution as JSON, or a line of --json.")],
    fields: flags.Fields = None,
    tables: flags.Tables = None,
    columns: flags.Columns = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
) -> None:
    """Check a solution, and compute its objective."""
    from spanloom import formats
    from spanloom.cli import calls
    from spanloom_tasks.core import Refused, catalogue, solving

    instance = calls.Call.of(locals()).instance(problem, source)
    declared = catalogue.load(problem)
    try:
        objective = solving.check(declared, instance, formats.read_solution(declared, solution))
    except Refused as error:
        note(f"refused: {error}")
        raise typer.Exit(1) from None
    print("valid" if objective is None else f"valid, objective {number(objective)}")
