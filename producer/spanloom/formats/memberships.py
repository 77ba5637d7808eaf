"""Tables of who takes part in what, such as students in exams: Toronto files, and things given by name."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.reading import Reading, columns_of, counted, warn
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role


def from_toronto(reading: Reading, text: str, name: str) -> dict[str, Any]:
    """A `.stu` file has a line for each student, which lists exams from 1. A student's id is the line's number."""
    table = reading.field_with(Role.MEMBERSHIPS)
    if table is None:
        raise Unreadable(f"{name} lists the exams of students, but this problem takes no such table")
    lines = [line.split() for line in text.removesuffix("\n").split("\n")]
    spelt: dict[int, str] = {}
    for word in dict.fromkeys(word for line in lines for word in line):
        if not re.fullmatch(r"[0-9]{1,18}", word) or int(word) == 0:
            number = next(number for number, line in enumerate(lines, 1) if word in line)
            raise Unreadable(f"{name}, line {number}: {shown(word)} is not the number of an exam, counted from 1")
        spelt[int(word)] = word
    limits.require_at_most(max(spelt), limits.MAX_IMPLIED_ROWS, "exams", name)
    if blank := lines.count([]):
        warn(f"{name}: left out {counted(blank, 'blank line')}, since a student without an exam does not count")
    member, thing = columns_of(table)[:2]
    columns = {
        member.name: np.repeat(np.arange(1, len(lines) + 1), list(map(len, lines))),
        thing.name: np.array([int(word) - 1 for line in lines for word in line], np.int64),
    }
    names = [spelt.get(number, str(number)) for number in range(1, max(spelt) + 1)]
    reading.labels[_field(reading, Role.NAME)] = np.array(names, object)
    return {table.name: columns}


def as_written(table: Field) -> list[Field]:
    """The columns as a table file holds them, where a thing may have any id in place of its position."""
    specs = columns_of(table)
    if table.role is Role.MEMBERSHIPS:
        specs[1] = replace(specs[1], kind=Kind.LABEL, minimum=None)
    return specs


def complete(reading: Reading, instance: dict[str, Any]) -> None:
    """Number the things that a table file names, and count them. Beside a count, whole numbers are positions."""
    table = reading.field_with(Role.MEMBERSHIPS)
    if table is None:
        return
    count, names = _field(reading, Role.COUNT), _field(reading, Role.NAME)
    if origin := reading.origins.get(table.name):
        columns, thing = instance[table.name], columns_of(table)[1].name
        if instance.get(count) is None or columns[thing].dtype == object:
            labels = list(map(str, columns[thing].tolist()))
            if not isinstance(instance.get(names), np.ndarray):
                instance[names] = np.array(sorted(dict.fromkeys(labels), key=_natural), object)
                _report_lookalikes(origin.name, instance[names].tolist())
            position = {str(name): at for at, name in enumerate(instance[names].tolist())}
            columns[thing] = np.array([position.get(label, -1) for label in labels], np.int64)
            if len(missing := np.flatnonzero(columns[thing] < 0)):
                raise origin.fault(missing[0], f"{shown(labels[missing[0]])} is not in {names}")
    if instance.get(count) is None and isinstance(instance.get(names), np.ndarray):
        instance[count] = len(instance[names])
    elif (numbers := reading.labels.get(names)) is not None and instance[names] is numbers:
        _number_the_rest(instance, count, names)


def _number_the_rest(instance: dict[str, Any], count: str, names: str) -> None:
    """A Toronto file does not name its last exams if nobody sits them."""
    if isinstance(instance[count], int):
        limits.require_at_most(instance[count], limits.MAX_IMPLIED_ROWS, "exams", f"--set {count}")
        rest = map(str, range(len(instance[names]) + 1, instance[count] + 1))
        instance[names] = np.array([*instance[names], *rest], object)


def _field(reading: Reading, role: Role) -> str:
    return reading.declared.with_role(role)[0].name


def _natural(name: str) -> list[object]:
    """`Maths 2` comes before `Maths 10`."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part), part) if at % 2 else part for at, part in enumerate(parts)]


def _report_lookalikes(source: str, names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (twin := seen.setdefault(" ".join(name.casefold().split()), name)) != name:
            warn(f"{source}: {shown(twin)} and {shown(name)} count as different; spell them alike if they are one")
            return
