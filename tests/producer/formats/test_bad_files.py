import contextlib
import gzip
import json
import os
import re
import warnings

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom.errors import SpanloomWarning, Unreadable
from spanloom.formats import limits, read_instance
from spanloom_tasks.core import Invalid
from spanloom_tasks.core.parsing import parse
from tests.producer.formats import samples
from tests.producer.formats.declared import Expression, Multicast, Plan, Shop, Simple, Wireless, problem, read
from tests.producer.formats.samples import NETWORKS, workbook
from tests.producer.formats.test_tables import CLEAN, GERMAN, SAVED, parquet

COUNTED = {
    **{kind: text for kind, text in NETWORKS.items() if kind != "networkx edge list"},
    "sndlib": samples.SNDLIB,
    "tsplib": samples.TSPLIB_MATRIX.format("UPPER_ROW", "1 2 3 4 5 6" + " " * 40),
    "flowtime": samples.FLOWTIME,
    "lateness": samples.LATENESS,
}
PACKED = {"workbook": SAVED["workbook"], "parquet": parquet(**samples.EDGES), "gzip": SAVED["gzip"]}
TEXTS = COUNTED | {
    "points": samples.TSPLIB,
    "edge list": NETWORKS["networkx edge list"],
    "csv": CLEAN,
    "semicolons": GERMAN,
    "matrix": ",1,2\n1,0,2.5\n2,3,0\n",
    "jobs": "duration limit\n1 2\n3 -\n",
    "lines": samples.collection(
        samples.line([[[0, 0], [1, 0]], [[2, 0], [3, 0]]], "MultiLineString", length=2), samples.line([1, 0], "Point")
    ),
}
ODD_WORDS = [
    *'\n\t ,;"()[]{}#<>:-é\0',
    "",
    "0",
    "1",
    "-1",
    "1.5",
    "1e999",
    "1e308",
    "nan",
    "9" * 30,
    "null",
    "[]",
    "{}",
]
DECLARATIONS = st.sampled_from([Plan, Multicast, Simple, Wireless, Shop, Expression])
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["", "1", "a", "Point"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "u", "v", "1", "x"]), inner),
    max_leaves=6,
)


def assert_result_or_clear_error(declared, source, **flags):
    with warnings.catch_warnings(), contextlib.suppress(Unreadable, Invalid):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", SpanloomWarning)
        parse(declared, read_instance(problem(declared), source, **flags))


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("spoiled") / "input"


@pytest.mark.parametrize("kind", TEXTS)
@given(data=st.data(), declared=DECLARATIONS)
def test_spoiled_text_gives_a_result_or_a_clear_error(scratch, kind, data, declared):
    words = re.findall(r"[\w.]+|[^\w.]", TEXTS[kind])
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(words)))
        words[at : at + data.draw(st.sampled_from([0, 1, 1, 1, 5, 999]))] = [
            data.draw(st.sampled_from(ODD_WORDS + words))
        ]
    scratch.write_text("".join(words), encoding="utf-8")
    assert_result_or_clear_error(declared, scratch)
    for name in {"pairs", "nodes", "destinations"} & declared.fields.keys():
        assert_result_or_clear_error(declared, {}, tables={name: scratch})


@pytest.mark.parametrize("kind", ["node-link", "geojson", "lines", "instance"])
@given(data=st.data(), declared=DECLARATIONS)
def test_spoiled_json_gives_a_result_or_a_clear_error(scratch, kind, data, declared):
    holder = document = json.loads(TEXTS.get(kind) or json.dumps({"edges": samples.EDGES, "nodes": [{"id": 1}]}))
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 5))):
            break
        holder = holder[key]
    holder[key] = data.draw(JSON_VALUES)
    scratch.write_text(json.dumps(document))
    assert_result_or_clear_error(declared, scratch, fields={"depot": "1"} if declared is Plan else {})


@pytest.mark.parametrize("kind", PACKED)
@settings(max_examples=12)
@given(position=st.integers(0, 10_000), noise=st.binary(min_size=1, max_size=4))
def test_spoiled_bytes_give_a_result_or_a_clear_error(scratch, kind, position, noise):
    at = position % len(PACKED[kind])
    scratch.write_bytes(PACKED[kind][:at] + noise + PACKED[kind][at + len(noise) :])
    assert_result_or_clear_error(Plan, scratch)


def test_damage_on_which_the_parquet_library_aborts_does_not_end_the_process(save):
    damaged = bytearray(PACKED["parquet"])
    for position, byte in [(197, 41)]:
        damaged[position] = byte
    with pytest.raises(Unreadable, match="damaged"):
        read(Plan, save(bytes(damaged), "a.parquet"))


@pytest.mark.parametrize("kind", [*COUNTED, *PACKED])
def test_a_file_that_is_cut_short_is_refused(save, kind):
    content = (COUNTED | PACKED)[kind]
    share = {"sndlib": 0.5, "tsplib": 0.67}.get(kind, 0.8)
    with pytest.raises(Unreadable, match="half"):
        read(Plan, save(content[: int(len(content) * share)], "half"))


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b",,\n,,\n", "is empty"),
        (bytes(range(256)), "binary file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
        ("ü,ü,1\n".encode() * 9 + b"\xc3", "line 10: this is not utf-8"),
        ('{"edges": ' + "[" * 100_000, "nested too deeply"),
        ('{"depot": 1, "depot": 2}', "'depot' twice"),
        ('{"depot": ' + "9" * 5000 + "}", "too many digits"),
        ("graph [ " + "a [ " * 100_000, "out of place"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "XML entities"),
        (f"p sp {10**12} 0\n", "too large"),
        (f"SECTION Graph\nNodes {10**12}\nEND\nEOF", "too large"),
        (f"<NUMBER OF NODES> {10**12}\n<END OF METADATA>\n", "too large"),
        (f"DIMENSION: {10**12}\nEDGE_WEIGHT_TYPE: EUC_2D\n", "too large"),
        (samples.TSPLIB_MATRIX.format("UPPER_ROW", 1).replace("4", "9000000"), "too large"),
        (f"{10**12}\n0 1 2 3\n", "too large"),
        (f"{10**12} 1 0\n0 1 2\n", "too large"),
        (workbook({"a": '<row><c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>'}), "too large"),
        (
            workbook({"a": "<row>" + "<c><v>1</v></c>" * 99 + '</row><row r="999999"><c><v>1</v></c></row>'}),
            "too large",
        ),
        (workbook({"a": [[1]]}, f'<sst uniqueCount="{10**12}"></sst>'), "too large"),
        (
            workbook({"a": '<row><c t="s"><v>0</v></c></row>' * 999}, f"<sst><si><t>{'a' * 2**20}</t></si></sst>"),
            "too large",
        ),
        (workbook({"a": [[1]]}).replace(b"workbook.xml", b"workbook.bin"), "not an .xlsx workbook"),
        ("u,v" + ",w" * 30_000 + "\n1,2\n", "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_an_empty_binary_or_absurd_file_is_refused(save, content, fault):
    with pytest.raises(Unreadable, match=fault):
        read(Plan, save(content, "input"))


def test_a_huge_file_is_refused_unread(save):
    path = save("u,v,length\n")
    os.truncate(path, limits.MAX_BYTES + 1)
    with pytest.raises(Unreadable, match="too large"):
        read(Plan, path)


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(save):
    with pytest.raises(Unreadable, match="too large"):
        read(Plan, save(gzip.compress(b" " * 2**20) * (limits.MAX_BYTES // 2**20 + 1)))
    book = bytearray(workbook({"a": [[1]]}))
    size = book.rindex(b"PK\x01\x02") + 24
    for stated, fault in ((2**31, "too large"), (5, "damaged")):
        book[size : size + 4] = stated.to_bytes(4, "little")
        with pytest.raises(Unreadable, match=fault):
            read(Plan, save(bytes(book), "a.xlsx"))
    with pytest.raises(Unreadable, match="too large"):
        read(Plan, save(parquet(u=pl.repeat("a" * 2**16, 5000, eager=True)), "a.parquet"))
