"""Reads the keys of one TOML table, refusing typos and wrong types."""

from collections.abc import Collection, Mapping
from typing import Any

from spanloom_tasks.core import Invalid, shown
from spanloom_tasks.core.errors import unknown

_WORDS = {str: "text", int: "a whole number", float: "a number", dict: "a table"}


class Keys:
    """`place` names the table in messages, and is empty for the top of the file."""

    def __init__(self, table: Mapping[str, Any], known: Collection[str], place: str = "") -> None:
        self._table, self._in = table, f" in {place}" if place else ""
        for key in table:
            if key not in known:
                raise unknown(f"{place} key".strip(), key, known)

    def __contains__(self, key: str) -> bool:
        return key in self._table

    def one(self, key: str, *types: type, default: Any = None) -> Any:
        return self._typed(key, self._table[key], types) if key in self._table else default

    def required(self, key: str, *types: type) -> Any:
        if key not in self._table:
            raise Invalid(f"the key {key!r} is missing{self._in}")
        return self.one(key, *types)

    def several(self, key: str, *types: type, default: Any = None) -> list[Any]:
        """A list, for which one value may stand."""
        if key not in self._table:
            return [default]
        values = self._table[key] if isinstance(self._table[key], list) else [self._table[key]]
        if not values:
            raise Invalid(f"{key}{self._in} is an empty list")
        return [self._typed(key, value, types) for value in values]

    def _typed(self, key: str, value: Any, types: tuple[type, ...]) -> Any:
        if type(value) in types or (type(value) is int and float in types):
            return value
        raise Invalid(f"{key}{self._in} must be {' or '.join(_WORDS[kind] for kind in types)}, not {shown(value)}")
