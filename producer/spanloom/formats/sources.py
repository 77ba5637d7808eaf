"""Tells what a source is, and hands it to its reader."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import files, memberships, networks, objects
from spanloom.formats.networks import node_link, tntp
from spanloom.formats.networks.network import Network
from spanloom.formats.reading import Reading, counted, listed
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.problem import AnyProblem

Loaded = dict[str, Any] | Network
TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq"}


def is_graph(source: Any) -> bool:
    return any(base.__name__ == "Graph" and base.__module__.startswith("networkx") for base in type(source).__mro__)


def load(problem: AnyProblem, source: Any, reading: Reading) -> Loaded:
    if isinstance(source, Mapping):
        return _from_mapping(reading, source, "the mapping", follow_paths=True)
    if isinstance(source, str) and source.startswith("random:"):
        return objects.read_fields(reading, _sample(problem, source), follow_paths=False)
    if isinstance(source, str) and source.startswith("topohub:"):
        return node_link.from_topohub(source)
    if isinstance(source, str | os.PathLike):
        if not os.fspath(source):
            raise Unreadable("the name of the input is empty")
        path = Path(source).expanduser() if os.fspath(source).startswith("~/") else Path(source)
        return _from_folder(reading, path) if os.path.isdir(path) else _from_file(reading, path)  # noqa: PTH112
    if is_graph(source):
        return node_link.from_graph(source)
    if objects.is_frame(source) or isinstance(source, np.ndarray):
        from spanloom.formats.tables.frames import read_lone

        return read_lone(reading, source)
    raise Unreadable(f"an instance is a path, a mapping, a frame or a NetworkX graph, not {type(source).__name__}")


def _sample(problem: AnyProblem, source: str) -> Mapping[str, Any]:
    found = re.fullmatch(r"random:([0-9]{1,30})(?::([0-9]{1,30}))?", source)
    if not found:
        raise Unreadable(f"{shown(source)} should be random:SIZE or random:SIZE:SEED, with whole numbers")
    size, largest = int(found[1]), max(10 * problem.scale.size, 1000)
    if not 1 <= size <= largest:
        raise Unreadable(f"{source}: the size must be from 1 to {largest:,} ({problem.scale.unit}) for {problem.id}")
    try:
        return problem.sample(size, np.random.default_rng(int(found[2] or 0)))
    except MemoryError:
        raise Unreadable(f"{source} does not fit in memory") from None


def _from_mapping(reading: Reading, data: Mapping[str, Any], name: str, *, follow_paths: bool) -> Loaded:
    return networks.from_json(data, name, reading) or objects.read_fields(reading, data, follow_paths=follow_paths)


def _from_file(reading: Reading, path: Path) -> Loaded:
    content = files.read_content(path, reading.encoding)
    if isinstance(content, str):
        if files.suffix(path) == ".stu":
            return memberships.from_toronto(reading, content, str(path))
        if files.suffix(path) in (".json", ".geojson") or re.match(r'\s*\{\s*["}]', content):
            data = files.parse_json(content, str(path))
            if not isinstance(data, dict):
                raise Unreadable(f"{path} must hold a JSON object with the fields {', '.join(reading.declared.fields)}")
            return _from_mapping(reading, data, str(path), follow_paths=False)
        if network := networks.from_text(content, path, reading):
            return network
    from spanloom.formats import tables

    return tables.read_file(reading, path, content)


def _from_folder(reading: Reading, folder: Path) -> Loaded:
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))
    except OSError as error:
        raise Unreadable(f"{folder} cannot be read: {error.strerror}") from None
    table_files = [path for path in paths if files.suffix(path) in TABLE_SUFFIXES]
    whole = [path for path in paths if tntp.is_net_file(path)] or table_files or paths
    if len(whole) == 1:
        return _from_file(reading, whole[0])
    if whole is not table_files:
        held = f"{counted(len(whole), 'file')} ({listed(path.name for path in whole)})" if whole else "no files"
        raise Unreadable(f"{folder} is not a folder of tables: it holds {held}; name one file")
    from spanloom.formats import tables

    return tables.read_folder(reading, folder, table_files)
