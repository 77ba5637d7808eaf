"""Joins a source with the user's `--table` and `--set` into one instance."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spanloom.errors import Unreadable
from spanloom.formats import memberships, node_ids, objects, scalars
from spanloom.formats.networks import fitting, lengths, simplifying
from spanloom.formats.networks.network import Network
from spanloom.formats.reading import Reading
from spanloom_tasks.core.cells import BadValue
from spanloom_tasks.core.errors import shown, unknown
from spanloom_tasks.core.kinds import Shape
from spanloom_tasks.core.records import Field


def assemble(
    reading: Reading, loaded: dict[str, Any] | Network, fields: Mapping[str, Any], tables: Mapping[str, Any]
) -> dict[str, Any]:
    given = {name: _table(reading, name, source) for name, source in tables.items()}
    given |= {name: _field(reading, name, value) for name, value in fields.items()}
    if isinstance(loaded, Network):
        instance = fitting.fit(reading, loaded, given)
    else:
        instance = reading.labels | loaded | given
        lengths.complete_table(reading, instance)
    memberships.complete(reading, instance)
    node_ids.resolve(reading, instance, [*given, *reading.origins])
    simplifying.simplify_if_needed(reading, instance, loaded.name if isinstance(loaded, Network) else None)
    for key, theirs in reading.columns.items():
        if key not in reading.columns_found:
            raise Unreadable(f"--column {key}={theirs}: the input has no column {shown(theirs)} to serve as {key}")
    return {name: instance[name] for name in reading.declared.fields if name in instance} | instance


def _replaced(reading: Reading, name: str, flag: str) -> Field:
    if name not in reading.declared.fields:
        raise Unreadable(f"{flag}: {unknown('field', name, reading.declared.fields)}")
    reading.origins.pop(name, None)  # what the source gave is replaced
    return reading.declared.fields[name]


def _table(reading: Reading, name: str, source: Any) -> Any:
    spec = _replaced(reading, name, "--table")
    if spec.shape is Shape.SCALAR:
        raise Unreadable(f"--table: {name} is a single value; give it with --set {name}=VALUE")
    return objects.read_field(reading, spec, Path(source) if isinstance(source, str) else source, follow_paths=True)


def _field(reading: Reading, name: str, value: Any) -> Any:
    spec = _replaced(reading, name, "--set")
    try:
        value = scalars.from_text(spec, value) if isinstance(value, str) else value
    except BadValue as bad:
        raise Unreadable(f"--set {name}: {bad.cause}") from None
    return objects.read_field(reading, spec, value, follow_paths=False)
