"""Reads JOBS.jsonl, a line at a time."""

import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

import msgspec

from spanloom.errors import Unreadable
from spanloom.jobs import Job, Layers, Unusable
from spanloom_tasks.core.errors import Invalid, unknown
from spanloom_worker import codec

_SETTINGS = ("method", "options", "seed", "repeat", "time_limit", "effort", "memory_limit")
_KEYS = frozenset({"problem", "instance", "name", "expect", *_SETTINGS})


def count_lines(path: Path) -> int:
    """The file's jobs. Raises `Unreadable` unless it is text with at least one."""
    try:
        with _opened(path) as lines:
            count = sum(not line.isspace() for line in lines)
    except OSError as error:
        raise Unreadable(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise Unreadable(f"{path} is not UTF-8 text, as a job file must be") from None
    if not count:
        raise Unreadable(f"{path} holds no jobs")
    return count


def read_jobs(path: Path, defaults: Job) -> Iterator[Job]:
    """A job for each line that is not blank. Settings that a line leaves out come from `defaults`."""
    settings = {name: getattr(defaults, name) for name in _SETTINGS}
    with _opened(path) as lines:
        for number, line in enumerate(lines, 1):
            if line.isspace():
                continue
            fields: Any = {}
            try:
                fields = _decoded(line)
                job = _job(fields, settings, path.parent)
            except Invalid as error:
                problem = fields.get("problem")
                job = dataclasses.replace(defaults, problem=problem, instance=Unusable(f"line {number}: {error}"))
            name = fields.get("name")
            job.name = f"line {number}" if name is None else str(name)
            yield job


def _opened(path: Path) -> TextIO:
    with path.open("rb") as file:
        wide = file.read(2) in (b"\xff\xfe", b"\xfe\xff")
    return path.open(encoding="utf-16" if wide else "utf-8-sig")


def _decoded(line: str) -> dict[str, Any]:
    try:
        try:
            fields = msgspec.json.decode(line)
        except msgspec.DecodeError:
            fields = json.loads(line)  # it takes NaN and Infinity, which validation can then name
    except (ValueError, RecursionError) as error:
        raise Invalid(f"this is not JSON ({getattr(error, 'msg', error)})") from None
    if not isinstance(fields, dict):
        raise Invalid("a job must be a JSON object with a problem and an instance")
    return fields


def _job(fields: dict[str, Any], defaults: dict[str, Any], folder: Path) -> Job:
    if not fields.keys() <= _KEYS:
        raise unknown("key", min(fields.keys() - _KEYS), sorted(_KEYS))
    for name in "problem", "instance":
        if fields.get(name) is None:
            raise Invalid(f"the job has no {name}")
    instance = fields["instance"]
    if not isinstance(instance, str):
        instance = Layers([codec.blob(instance)])
    elif not instance.startswith(("topohub:", "random:")):
        instance = folder / instance
    settings = defaults | {name: fields[name] for name in _SETTINGS if fields.get(name) is not None}
    return Job(fields["problem"], instance, **settings)
