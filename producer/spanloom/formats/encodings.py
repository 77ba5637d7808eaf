"""Finds the encoding of a text file: by its mark, by the user's word, as UTF-8, or else by a guess that is reported."""

import codecs
import re

from spanloom.errors import Unreadable
from spanloom.formats.reading import warn
from spanloom_tasks.core.errors import shown

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][\xa1-\xac\xaf\xb1\xb3\xb9\xbc-\xbf\xd7\xf7][A-Za-z]|\ufffd")
_SAMPLE = 2**16


def decode(data: bytes, name: str, encoding: str | None) -> str:
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(data[:_SAMPLE]) or _declared_in_xml(data[:200])
    if not codec:
        _require_text(data[:_SAMPLE].decode("latin-1"), name)
    try:
        text = data.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        if codec or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise Unreadable(
                f"{name}, line {line}: this is not {codec or 'utf-8'} text; the file is damaged or cut short, "
                "or needs another --encoding"
            ) from None
        text = _in_code_page(data, name)
    except (LookupError, ValueError):
        raise Unreadable(f"{name}: {shown(codec)} is no known encoding; try --encoding utf-8 or cp1252") from None
    _require_text("\0" if "\0" in text else text[:_SAMPLE], name)
    return text


def _require_text(sample: str, name: str) -> None:
    if _CONTROL.search(sample):
        raise Unreadable(f"{name} is a binary file, not text, an Excel workbook or Parquet")


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared_in_xml(head: bytes) -> str | None:
    found = re.match(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", head)
    return found[1].decode() if found else None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * text.count("\ufffd")


def _in_code_page(data: bytes, name: str) -> str:
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:500])
    codec = "cp1252"
    # Statistics cannot tell Western text from its neighbours on a few names, so they speak only if it is unlikely.
    if _NOT_WESTERN.search(sample.decode(codec, "replace")):
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
        codec = best.encoding if best else codec
    try:
        text = data.decode(codec)
    except UnicodeDecodeError:
        raise Unreadable(f"{name} is not UTF-8 and its code page is unclear; name it with --encoding") from None
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", sample.decode(codec, "replace"))
    example = f", which gives {shown(word[0])}" if word else ""
    warn(f"{name} is not UTF-8 and was read as {codec}{example}; if that is wrong, use --encoding")
    return text
