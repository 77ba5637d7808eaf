"""The one place where files are opened, unpacked and turned into text."""

import gzip
import json
import re
import zlib
from pathlib import Path
from typing import Any

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.encodings import decode
from spanloom_tasks.core.errors import shown

_PACKED_TABLES = (b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def suffix(path: Path) -> str:
    """The lower-case suffix, under any `.gz`. The end of `rdd_0.2_inst_0` is none."""
    found = re.search(r"(?<=.)\.[a-z][a-z0-9]*$", path.name.lower().removesuffix(".gz"))
    return found[0] if found else ""


def stem(path: Path) -> str:
    name = re.sub(r"(?i)\.gz$", "", path.name)
    return name[: len(name) - len(suffix(path))]


def read_bytes(path: Path) -> bytes:
    """The content of a file that is neither empty nor too large, unpacked if it is gzipped."""
    try:
        limits.require_at_most(path.stat().st_size, limits.MAX_BYTES, "bytes", str(path))
        with path.open("rb") as file:
            data = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(limits.MAX_BYTES + 1)
    except FileNotFoundError:
        raise Unreadable(f"there is no file or folder {path}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise Unreadable(f"{path} is a gzip file that is damaged or cut short") from None
    except (OSError, ValueError) as error:
        raise Unreadable(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limits.MAX_BYTES:
        raise Unreadable(f"{path} is too large: it unpacks to more than the limit of {limits.MAX_BYTES:,} bytes")
    if not data:
        raise Unreadable(f"{path} is empty")
    return data


def read_text(path: Path, encoding: str | None = None) -> str:
    return to_text(read_bytes(path), str(path), encoding)


def read_content(path: Path, encoding: str | None) -> bytes | str:
    """The bytes of Parquet or a workbook, whatever the file is called, and else the text."""
    data = read_bytes(path)
    return data if data.startswith(_PACKED_TABLES) else to_text(data, str(path), encoding)


def to_text(data: bytes, name: str, encoding: str | None) -> str:
    """Text that is not blank, with every line end as a line feed."""
    text = decode(data, name, encoding).lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise Unreadable(f"{name} is empty")
    return text


def parse_json(text: str, name: str) -> Any:
    def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(items)
        if len(found) < len(items):
            repeated = next(key for key, _ in items if found.pop(key, items) is items)
            raise Unreadable(f"{name} gives {shown(repeated)} twice in one object")
        return found

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
        if error.msg == "Extra data":
            cause = "more follows the first value, and one is expected"
        elif error.pos >= len(text.rstrip()):
            cause = "the file is cut short"
        raise Unreadable(f"{name}, line {error.lineno}, column {error.colno}: not valid JSON ({cause})") from None
    except RecursionError:
        raise Unreadable(f"{name} is nested too deeply") from None
    except ValueError:
        raise Unreadable(f"{name} holds a number with too many digits; write it in quotes") from None
