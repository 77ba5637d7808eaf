"""Measures a workbook before it is decoded, to refuse at once a small file that unpacks to a huge one."""

import io
import re
import zipfile

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom.formats.reading import warn

_FILLED_CELL = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{1,9})([0-9]{1,18})["'][^<>]*+(?<!/)>""")
_ROW = re.compile(rb"""[<:]row\b(?:[^<>]{0,500}?\br\s*=\s*["']([0-9]{1,18}))?""")
_CELL_WITHOUT_ADDRESS = re.compile(rb"[<:]c(?=[\s>/])(?![^<>]{0,500}\br\s*=)")
_SHARED_TEXT = re.compile(rb"""\bt\s*=\s*["']s["'][^<>]*+>\s*<[\w:]*v>\s*([0-9]{1,18})""")
_COUNT = re.compile(rb"""[cC]ount\s*=\s*["']([0-9]{9,30})""")


def require_modest(data: bytes, name: str) -> None:
    parts = _unpacked(zipfile.ZipFile(io.BytesIO(data)), name)
    if not any(title.endswith("workbook.xml") for title in parts) or "content.xml" in parts:
        raise Unreadable(f"{name} is not an .xlsx workbook; save it as one, or unpack it if it is an archive")
    if any(b"<!ENTITY" in content for content in parts.values()):
        raise Unreadable(f"{name} declares XML entities, which no workbook needs")
    shared = b"".join(content for title, content in parts.items() if title.endswith("sharedstrings.xml"))
    limits.require_at_most(max(map(int, _COUNT.findall(shared[:2000])), default=0), limits.MAX_CELLS, "texts", name)
    sizes = [len(entry) for entry in re.split(rb"[<:]si\b", shared)[1:]]
    sheets = [content for content in parts.values() if b"sheetData" in content]
    text = sum(sizes[at] for sheet in sheets for at in map(int, _SHARED_TEXT.findall(sheet)) if at < len(sizes))
    limits.require_at_most(text, limits.MAX_BYTES, "bytes of text", name)
    limits.require_at_most(sum(map(_area, sheets)), limits.MAX_CELLS, "cells between its sheets' corners", name)
    if errors := sum(sheet.count(b' t="e"') for sheet in sheets):
        warn(f"{name}: cells that hold an error such as #DIV/0! count as blank (there are {errors:,})")


def _unpacked(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    limits.require_at_most(sum(part.file_size for part in archive.infolist()), limits.MAX_BYTES, "bytes unpacked", name)
    parts = {}
    for part in archive.infolist():
        part.file_size += 1  # so that a part that is larger than it says shows itself
        with archive.open(part) as file:
            parts[part.filename.lower()] = content = file.read(part.file_size)
        if len(content) == part.file_size:
            raise zipfile.BadZipFile
    return parts


def _area(sheet: bytes) -> int:
    """A sheet is read as a full rectangle, so one far cell costs as much as all those before it."""
    addresses = _FILLED_CELL.findall(sheet)
    width = max(map(_column_number, {letters for letters, _ in addresses}), default=0)
    height = max((int(digits) for _, digits in addresses), default=0)
    if _CELL_WITHOUT_ADDRESS.search(sheet):
        numbers = _ROW.findall(sheet)
        height = max(height, max((int(number or 0) for number in numbers), default=0) + numbers.count(b""))
        width += max(len(_CELL_WITHOUT_ADDRESS.findall(row)) for row in sheet.split(b"row>"))
    return width * height


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))
