"""The commands about problems, which need no server."""

from pathlib import Path
from typing import Annotated

import typer

from spanloom.cli import flags
from spanloom.cli.terminal import note, number, print_table

app = typer.Typer()


@app.command()
def problems(
    word: Annotated[str | None, typer.Argument(metavar="[ID]", help="A problem's id, or words to search for.")] = None,
    json: flags.Json = False,
) -> None:
    """List the problems, search them, or describe one."""
    import itertools
    from json import dumps

    from spanloom import reference
    from spanloom_tasks.core import catalogue

    ids = catalogue.problem_ids()
    found = [catalogue.load(id) for id in ([word] if word in ids else ids)]
    if word and word not in ids:
        words = word.lower().split()
        found = [problem for problem in found if all(map(reference.about(problem).lower().__contains__, words))]
        found = found or [catalogue.load(word)]  # raises, with the nearest id
    if json:
        for problem in found:
            methods = [method.name for method in problem.methods]
            print(dumps({"id": problem.id, "summary": problem.summary, "methods": methods}))
    elif word in ids:
        print(reference.page(found[0]), end="")
    else:
        for family, members in itertools.groupby(found, lambda problem: problem.id.partition(".")[0]):
            print_table([family, ""], ([f"  {problem.id}", problem.summary] for problem in members))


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
