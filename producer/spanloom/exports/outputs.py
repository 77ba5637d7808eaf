"""The files that `--out` asks for. What can be refused is refused before anything is computed."""

import contextlib
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spanloom.batches import Batch
from spanloom.errors import SpanloomWarning, Unwritable
from spanloom.exports import contents, geojson, writers
from spanloom.exports.files import require_writable, whole_file
from spanloom.exports.sheets import Sheet
from spanloom.exports.tables import RUNS, SUMMARY, table_names
from spanloom.jobs import Job, Layers
from spanloom.results import Result
from spanloom.solved import Network, links_field
from spanloom_tasks.core import Invalid, catalogue
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.core.problem import AnyProblem
from spanloom_worker import codec

SUFFIXES = (".csv", ".xlsx", ".parquet", ".jsonl", ".json", ".geojson", ".html")


@dataclass
class Output:
    path: Path
    table: str | None = None

    @classmethod
    def of(cls, text: str) -> "Output":
        """From `FILE` or `TABLE=FILE`."""
        named = re.fullmatch(r"([a-z_]+)=(.+)", text)
        output = cls(Path(os.path.expanduser(named[2])), named[1]) if named else cls(Path(text))  # noqa: PTH111
        if output.suffix not in SUFFIXES:
            raise Unwritable(f"--out {text}: the file's name must end in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}")
        if output.table and output.suffix in (".geojson", ".html"):
            raise Unwritable(f"--out {text}: a {output.suffix} file takes no table's name")
        require_writable(output.path)
        return output

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()


class Outputs:
    """The `--out` flags of one command.

    Args:
        problems: Those that the runs may be of. They are looked at only if that matters.
        inputs: The files that must not be overwritten.
        batch: False for one run.
    """

    def __init__(
        self, texts: Sequence[str], problems: Iterable[AnyProblem], inputs: Iterable[str] = (), *, batch: bool = True
    ) -> None:
        self._outputs = [Output.of(text) for text in texts]
        self._maps = any(output.suffix == ".geojson" for output in self._outputs)
        self._admitted: set[str] = set()
        taken = {os.path.realpath(text): "is an input" for text in inputs}
        for output in self._outputs:
            if (place := os.path.realpath(output.path)) in taken:
                raise Unwritable(f"--out: {output.path} {taken[place]}; choose another name")
            taken[place] = "is named twice"
        self._fit(problems, batch)

    def _fit(self, problems: Iterable[AnyProblem], batch: bool) -> None:
        if not batch and any(output.suffix == ".html" for output in self._outputs):
            raise Unwritable("a report is made from a batch; use `spanloom run` in place of `spanloom solve`")
        known = [RUNS, SUMMARY] if batch else [RUNS]
        wanted = [output.table for output in self._outputs if output.table and output.table not in known]
        problems = list(problems) if wanted or self._maps else []
        known += [name for problem in problems for name in table_names(problem)]
        for table in wanted:
            if table not in known:
                raise Unwritable(f"--out: {unknown('table', table, dict.fromkeys(known))}")
        if self._maps and problems and not any(map(links_field, problems)):
            geojson.require_links(problems[0])

    def admit(self, job: Job) -> Job:
        """Refuse a job whose instance has been read, and cannot be put on the map that is asked for."""
        instance: Any = job.instance
        if not self._maps or (isinstance(instance, Layers) and instance[0].digest in self._admitted):
            return job
        if isinstance(instance, Layers):
            self._admitted.add(instance[0].digest)
            instance = codec.decode(instance[0].data)
        with contextlib.suppress(Invalid):  # the run will name the fault
            geojson.require_coordinates(Network(parse(catalogue.load(job.problem).instance, instance)), job.name)
        return job

    def write(self, source: Result | Batch) -> Iterator[str]:
        """Write each file whole, and say what it holds."""
        return (f"wrote {output.path} ({_write(output, source)})" for output in self._outputs)


def problems_of(batch: Batch) -> Iterable[AnyProblem]:
    known = catalogue.problem_ids()
    yield from (catalogue.load(id) for id in dict.fromkeys(row.problem for row in batch.summary()) if id in known)


def _write(output: Output, source: Result | Batch) -> str:
    if isinstance(source, Batch) and output.suffix == ".html":
        source.report(output.path)
        return "the report"
    with whole_file(output.path) as draft:
        if output.suffix == ".geojson":
            geojson.write_geojson(draft, contents.solutions(source))
            return "a line for each link"
        if output.suffix in (".json", ".jsonl") and output.table is None:
            results = [source] if isinstance(source, Result) else source.results()
            array = output.suffix == ".json" and isinstance(source, Batch)
            (writers.write_array if array else writers.write_lines)(draft, (run.to_json().encode() for run in results))
            return "the run and its solution" if isinstance(source, Result) else "the runs and their solutions"
        return _write_tables(draft, output, source)


def _write_tables(draft: Path, output: Output, source: Result | Batch) -> str:
    table = output.table
    if table is None and output.suffix != ".xlsx":
        table = RUNS if isinstance(source, Batch) else table_names(catalogue.load(source.problem))[0]
    with contextlib.ExitStack() as stack:
        sheets = {table: stack.enter_context(Sheet())} if table else {}
        for name, piece in contents.pieces(source, table):
            if name not in sheets:
                sheets[name] = stack.enter_context(Sheet())
            sheets[name].add(piece)
        if table and not sheets[table].header:
            sheets[table].add({"run": []})
            warnings.warn(f"no run has a solution with {table}, so {output.path} has no rows", SpanloomWarning, 2)
        if output.suffix == ".xlsx":
            writers.write_workbook(draft, sheets)
        else:
            writers.WRITERS[output.suffix](draft, *sheets.values())
    held = ", ".join(f"{name}: {sheet.rows:,} row{'s' * (sheet.rows != 1)}" for name, sheet in sheets.items())
    return held if output.table or output.suffix == ".xlsx" else f"{held}; --out TABLE=FILE writes another table"
