"""A study file, and the jobs that it stands for."""

import dataclasses
import glob
import os
import tomllib
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from spanloom import formats
from spanloom.errors import SpanloomWarning, Unreadable
from spanloom.jobs import Job, Layers, seeds_of
from spanloom.studies.damage import Damage
from spanloom.studies.grids import SETTINGS, settings_of
from spanloom.studies.keys import Keys
from spanloom.submitting import check_run_count
from spanloom_tasks.core import Invalid, catalogue, shown
from spanloom_worker import codec

LARGEST_FILE = 2**22
_KEYS = ("title", "problem", "instances", "methods", *SETTINGS, "damage")
_READING = ("set", "tables", "columns", "encoding", "decimal")


class Study:
    """A fault of the file is raised here. Its instances are read one at a time, as their jobs are needed.

    Args:
        defaults: The settings that the file leaves out.
        reading: Likewise, the arguments of `spanloom.read`.
    """

    def __init__(self, path: Path, defaults: Job, reading: Mapping[str, Any]) -> None:
        try:
            keys = Keys(_load(path), (*_KEYS, *_READING))
            self.problem = catalogue.load(keys.required("problem", str))
            self.title: str = keys.one("title", str, default=path.name)
            self._settings = settings_of(keys, dataclasses.replace(defaults, problem=self.problem.id))
            self.sources = _sources(keys, path)
            self._reading = _reading(keys, path.parent, reading)
            self._damage = Damage.of(keys.one("damage", dict), self.problem) if "damage" in keys else None
            instances = len(self.sources) * (self._damage.scenarios if self._damage else 1)
            check_run_count(instances * sum(len(seeds_of(job)) for job in self._settings))
        except Invalid as error:
            raise Invalid(f"{path}: {error}") from None
        _warn_of_idle_flags(path, keys, defaults)
        self._folder = path.parent

    def jobs(self) -> Iterator[Job]:
        for name, source in zip(self._names(), self.sources, strict=True):
            instance = formats.read_instance(self.problem, source, **self._reading)
            variants = self._damage.strike(self.problem, name, instance) if self._damage else None
            for variant, layers in variants or [(name, Layers([codec.blob(instance)]))]:
                for job in self._settings:
                    yield dataclasses.replace(job, instance=layers, name=variant)

    def _names(self) -> list[str]:
        names = [formats.name_of(source) or source for source in self.sources]
        if len(set(names)) == len(names):
            return names
        return [source if _is_named(source) else os.path.relpath(source, self._folder) for source in self.sources]


def _load(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
        if len(data) > LARGEST_FILE:
            raise Unreadable(f"{path} is too large for a study file")
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise Unreadable(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise Unreadable(f"{path} is not UTF-8 text, as a study file must be") from None
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"{path} is not valid TOML: {error}") from None


def _is_named(source: str) -> bool:
    return source.startswith(("topohub:", "random:"))


def _sources(keys: Keys, study: Path) -> list[str]:
    """Patterns are relative to the study's folder, and their matches sorted."""
    if "instances" not in keys:
        keys.required("instances")
    sources = []
    for pattern in keys.several("instances", str):
        if _is_named(pattern):
            sources.append(pattern)
            continue
        text = os.path.expanduser(pattern)  # noqa: PTH111
        found = glob.glob(glob.escape(text), root_dir=study.parent)  # noqa: PTH207
        found = found or glob.glob(text, root_dir=study.parent, recursive=True)  # noqa: PTH207
        if not (paths := [study.parent / match for match in sorted(found) if study.parent / match != study]):
            raise Invalid(f"instances: nothing matches {shown(pattern)} in {study.parent.resolve()}")
        sources += map(str, paths)
    return list(dict.fromkeys(sources))


def _reading(keys: Keys, folder: Path, defaults: Mapping[str, Any]) -> dict[str, Any]:
    def texts(key: str) -> dict[str, str]:
        table = keys.one(key, dict, default={})
        return {name: Keys(table, table, f"[{key}]").one(name, str) for name in table}

    return {
        "fields": defaults["fields"] | keys.one("set", dict, default={}),
        "tables": defaults["tables"] | {name: folder / file for name, file in texts("tables").items()},
        "columns": defaults["columns"] | texts("columns"),
        "encoding": keys.one("encoding", str, default=defaults["encoding"]),
        "decimal": keys.one("decimal", str, default=defaults["decimal"]),
    }


def _warn_of_idle_flags(path: Path, keys: Keys, defaults: Job) -> None:
    plain = Job("", None)
    for setting in "method", "seed", "repeat", "time_limit", "effort", "memory_limit":
        names = {"method": ["methods"], "seed": ["seed", "seeds"], "repeat": ["repeat", "seeds"]}.get(
            setting, [setting]
        )
        if getattr(defaults, setting) != getattr(plain, setting) and any(name in keys for name in names):
            flag = f"--{setting.replace('_', '-')}"
            warnings.warn(f"{flag} is only a default, and {path} has its own setting", SpanloomWarning, stacklevel=2)
