"""Turns the words of a call into jobs."""

import dataclasses
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spanloom import formats, job_files
from spanloom.batches import Batch
from spanloom.client import Client
from spanloom.jobs import Job, request_of, seeds_of, vetted
from spanloom.local import read
from spanloom.submitting import check_run_count
from spanloom_tasks.core import Invalid, catalogue, shown


@dataclass
class Call:
    """The flags of one command."""

    method: str = "auto"
    options: list[str] | None = None
    seed: int = 0
    repeat: int | None = None
    time_limit: float | None = None
    effort: int | None = None
    memory_limit: str | None = None
    fields: list[str] | None = None
    tables: list[str] | None = None
    columns: list[str] | None = None
    encoding: str | None = None
    decimal: str | None = None
    fresh: bool = False
    keep: str = "all"

    @classmethod
    def of(cls, arguments: dict[str, Any]) -> "Call":
        """The call from a command's own arguments, which have the same names."""
        return cls(**{spec.name: arguments[spec.name] for spec in dataclasses.fields(cls) if spec.name in arguments})

    def template(self, problem: str) -> Job:
        """A job with the call's settings and no instance yet."""
        options = {name: _option(text) for name, text in _assignments("--option", self.options).items()}
        settings = {name: getattr(self, name) for name in ("seed", "repeat", "time_limit", "effort", "memory_limit")}
        return Job(problem, None, method=self.method, options=options, **settings)

    def job(self, problem: str, source: str) -> Job:
        job = self.template(problem)
        vetted(job)
        job.name, job.instance = formats.name_of(source), self.instance(problem, source)
        return job

    def instance(self, problem: str, source: str) -> dict[str, Any]:
        return read(problem, source, **self.reading())

    def reading(self) -> dict[str, Any]:
        """The arguments of `read`."""
        return {
            "fields": _assignments("--set", self.fields),
            "tables": _assignments("--table", self.tables),
            "columns": _assignments("--column", self.columns),
            "encoding": self.encoding,
            "decimal": self.decimal,
        }

    def files(self, *sources: str) -> list[str]:
        """What a call on these sources reads."""
        return [*sources, *self.reading()["tables"].values()]


class Work:
    """What `run` or `submit` is asked to do. A wrong call fails here, before any server is started."""

    def __init__(self, words: list[str], call: Call) -> None:
        self._call, self._strict = call, False
        self.jobs: Iterable[Job]
        self.problems: Iterable[str]
        """Those that the jobs may be of."""
        self.files = call.files(*words)
        first, *sources = words
        if not sources and first.lower().endswith((".jsonl", ".ndjson")):
            self._title, self.jobs = Path(first).name, self._from_file(Path(first))
            self.problems = catalogue.problem_ids()
        elif not sources and first.lower().endswith(".toml"):
            from spanloom.studies import Study

            study = Study(Path(first), call.template(""), call.reading())
            self._title, self.jobs, self._strict = study.title, study.jobs(), True
            self.problems, self.files = [study.problem.id], [*self.files, *study.sources]
        else:
            self._title, self.jobs, self._strict = first, self._from_inputs(first, sources), True
            self.problems = [first]

    def inspect(self, admit: Callable[[Job], Job]) -> None:
        """Have each job pass through `admit` once its instance is read, unless a bad job must not stop the others."""
        if self._strict:
            self.jobs = map(admit, self.jobs)

    def submit(self, client: Client) -> Batch:
        return client._submit(self.jobs, self._title, self._call.fresh, self._call.keep, self._strict)

    def _from_file(self, path: Path) -> Iterator[Job]:
        call = self._call
        if call.fields or call.tables or call.columns or call.encoding or call.decimal:
            raise Invalid("--set, --table, --column, --encoding and --decimal apply to INPUT files, not to a job file")
        defaults = call.template("")
        request_of(defaults)
        check_run_count(job_files.count_lines(path))
        return job_files.read_jobs(path, defaults)

    def _from_inputs(self, problem: str, sources: list[str]) -> Iterator[Job]:
        if not sources:
            if problem not in catalogue.problem_ids() and Path(problem).exists():
                raise Invalid(f"name the problem before {problem}, or give a job file (.jsonl) or a study (.toml)")
            catalogue.load(problem)
            raise Invalid(f"give at least one INPUT after {problem}, such as a file or random:20")
        template = self._call.template(problem)
        vetted(template)
        check_run_count(len(seeds_of(template)) * len(sources))
        names = [formats.name_of(source) for source in sources]
        if len(set(names)) < len(set(sources)):  # such as a/edges.csv and b/edges.csv
            names = list(sources)
        return (
            dataclasses.replace(template, instance=self._call.instance(problem, source), name=name)
            for source, name in zip(sources, names, strict=True)
        )


def _assignments(flag: str, texts: list[str] | None) -> dict[str, str]:
    values = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not (name and equals):
            raise Invalid(f"{flag} takes NAME=VALUE, not {shown(text)}")
        values[name.strip()] = value
    return values


def _option(text: str) -> Any:
    try:
        return json.loads(text.lower() if text.lower() in ("true", "false") else text)
    except ValueError:
        try:
            return float(text)
        except ValueError:
            return text
