"""Turns one piece of text into a value of a declared kind, for `--set` and for the attributes of networks."""

import json
import re
from typing import Any

from spanloom_tasks.core.cells import BadValue
from spanloom_tasks.core.errors import shown
from spanloom_tasks.core.kinds import Kind, Shape
from spanloom_tasks.core.records import Field

INTEGER_ID = r"(0|-?[1-9][0-9]{0,17})"
"""An id is an integer only if it is written as one would print: `007` and `+7` stay text."""
FLAGS = dict.fromkeys(["true", "yes", "y", "t", "1", "1.0", "x", "on", "ja", "oui", "si", "sí", "wahr", "vrai"], True)
FLAGS |= dict.fromkeys(["false", "no", "n", "f", "0", "0.0", "off", "nein", "non", "falsch", "faux"], False)
NULLS = ["", "null", "none", "na", "n/a", "#n/a", "nan", "-"]
"""What stands for no value where a number or a flag is expected."""

_is_integer_id = re.compile(INTEGER_ID).fullmatch
is_number = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?").fullmatch


def to_id(text: str) -> int | str:
    return int(text) if _is_integer_id(text) else text


def from_text(spec: Field, text: str) -> Any:
    """The field's value. A list is JSON or has commas between its values; a matrix or table is JSON."""
    if spec.shape is Shape.SCALAR:
        return None if text == "null" and not spec.required else cell_from_text(spec, text)
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = text
    if value is None or isinstance(value, list | dict):
        return value
    if spec.shape is not Shape.LIST:
        raise BadValue(f"a {spec.shape} is given as JSON, or with --table {spec.name}=FILE")
    inner = text.strip() if spec.kind is Kind.TEXT else text.strip().removeprefix("[").removesuffix("]")
    return [cell_from_text(spec, cell.strip()) for cell in inner.split(",")] if inner else []


def cell_from_text(spec: Field, text: str) -> Any:
    if spec.kind in (Kind.TEXT, Kind.BIG_INTEGER):
        return text
    text = text.strip()
    if spec.kind in (Kind.LABEL, Kind.NODE):
        return to_id(text)
    if text.lower() in NULLS:
        return None
    if spec.kind is Kind.FLAG:
        if text.lower() not in FLAGS:
            raise BadValue(f"{shown(text)} is neither yes nor no")
        return FLAGS[text.lower()]
    if not is_number(text):
        raise BadValue(f"{shown(text)} is not a number")
    return int(text) if spec.kind is Kind.INTEGER and re.fullmatch(r"[+-]?[0-9]{1,30}", text) else float(text)
