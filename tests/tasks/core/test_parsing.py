import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import (
    BigInt,
    Flags,
    FloatMatrix,
    Floats,
    Ints,
    Invalid,
    NodeRef,
    NodeRefs,
    Record,
    Role,
    Table,
    Texts,
    field,
)
from spanloom_tasks.core.export import export, plain
from spanloom_tasks.core.parsing import parse


class Edges(Table):
    u: NodeRefs = field("")
    v: NodeRefs = field("")
    length: Floats = field("", minimum=0, default=1)
    limit: Ints = field("", minimum=0, null=-1)
    built: Flags = field("", default=False)


class Everything(Record):
    edges: Edges = field("", default=(), role=Role.EDGES)
    nodes: Places = field("", default=(), role=Role.NODES)
    root: NodeRef | None = field("", default=None)
    chosen: Ints = field("", default=(), row_of="edges")
    grid: FloatMatrix | None = field("", default=None)
    words: Texts = field("", default=())
    huge: BigInt = field("", default=0)
    mode: str = field("", default="sum", choices=("sum", "max"))


def back(data):
    record = parse(Everything, data)
    return plain(export(record, record))


ids = st.sampled_from(
    [st.integers(0, 60), st.integers(-(2**63), 2**63 - 1), st.integers(0, 9) | st.text("01a", max_size=2)]
)


@given(ids.flatmap(lambda id: st.lists(st.tuples(id, id), min_size=1, max_size=20)), st.sampled_from([1, 40]))
def test_nodes_are_numbered_by_first_appearance_and_keep_their_ids(ends, times):
    ends = (ends + [(number, number + 1) for number in range(times - 1)]) * times
    u, v = map(list, zip(*ends, strict=True))
    found = back({"edges": {"u": u, "v": v}, "root": v[-1]})
    assert found["nodes"]["id"] == list(dict.fromkeys(id for pair in ends for id in pair))
    assert (found["edges"]["u"], found["edges"]["v"], found["root"]) == (u, v, v[-1])


def test_rows_columns_and_arrays_give_the_same_instance():
    rows = [{"u": 5, "v": 6, "length": 2, "note": "extra"}, {"u": 6, "v": 7, "limit": 3}]
    columns = {"u": np.array([5, 6], "u1"), "v": np.array([6.0, 7.0]), "length": (2, None), "limit": [None, 3]}
    assert back({"edges": rows}) == back({"edges": columns})
    assert back({"edges": rows})["edges"] == plain(columns) | {"length": [2, 1], "built": [False, False]}


def test_matrices_text_nulls_and_huge_integers_come_back():
    data = {"grid": [[1, 2.5], [3, 4]], "words": ["a", ""], "huge": "9" * 5000, "nodes": {"id": [1, 2], "x": [None, 3]}}
    assert {name: back(data)[name] for name in data} == data


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "expected named fields"),
        ({"edgs": []}, "unknown field 'edgs'; did you mean 'edges'?"),
        ({"edges": {"u": [1]}}, "edges has no column 'v'"),
        ({"edges": {"u": [1], "v": [2, 3]}}, "column v has 2 rows but column u has 1"),
        ({"edges": [[1, 2]]}, "edges, row 0: expected named values"),
        ({"edges": {"u": [1, None], "v": [2, 3]}}, "edges, row 1, column u: the value is missing"),
        ({"edges": {"u": [1.5], "v": [2]}}, "1.5 is not an id"),
        ({"edges": {"u": [True], "v": [2]}}, "True is not an id"),
        ({"edges": {"u": [1] * 50, "v": [2] * 50, "length": [1] * 49 + [math.nan]}}, "row 49, column length: nan"),
        ({"edges": {"u": [1], "v": [2], "length": ["3"]}}, "'3' is text, not a number"),
        ({"edges": {"u": [1], "v": [2], "limit": [-1]}}, "-1 is negative"),
        ({"edges": {"u": [1], "v": [2], "limit": [2**63]}}, "does not fit in 64 bits"),
        ({"edges": {"u": [1], "v": [2], "built": ["no"]}}, "neither true nor false"),
        ({"edges": {"u": [1], "v": [2]}, "nodes": {"id": [1]}}, "column v: 2 is not a node"),
        ({"nodes": {"id": [1, 2, 1]}}, "nodes, row 2, column id: 1 is listed twice"),
        ({"nodes": {"id": [1]}, "root": "1"}, "text and numbers are different ids"),
        ({"chosen": [0]}, "0 is no row of edges"),
        ({"grid": [[1, 2], [3]]}, "grid, row 1: it has 1 values but row 0 has 2"),
        ({"mode": "least"}, "'least' is not one of sum, max"),
    ],
)
def test_a_fault_is_named_with_its_place(data, message):
    with pytest.raises(Invalid, match=re.escape(message)):
        parse(Everything, data)


names = st.sampled_from([*Everything.fields, *Edges.fields, *Places.fields])
anything = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**70), 2**70) | st.floats() | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3),
)


@given(st.sampled_from(list(Everything.fields)), anything)
def test_any_value_gives_an_instance_or_a_clear_error(name, value):
    try:
        outcome = back({name: value})
    except Invalid as error:
        outcome = str(error)
    assert name in outcome or "node" in outcome
