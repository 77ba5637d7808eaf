import msgpack
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Invalid
from spanloom_tasks.core.export import plain
from spanloom_worker import codec

cells = st.none() | st.booleans() | st.integers(-(2**80), 2**80) | st.floats(allow_nan=False) | st.text(max_size=3)
columns = st.builds(lambda part, times: part * times, st.lists(cells, max_size=2), st.sampled_from([1, 3000]))


@given(
    st.recursive(cells | columns, lambda inner: st.dictionaries(st.text(max_size=3), inner, max_size=3), max_leaves=4)
)
def test_values_come_back_equal(value):
    assert plain(codec.decode(codec.encode(value))) == value


@pytest.mark.parametrize("dtype", ["i8", ">i4", "u1", "u8", "f8", "f4", "?", "U3", "O"])
@pytest.mark.parametrize("shape", [(4,), (200,), (20, 10)])
def test_arrays_come_back_equal(dtype, shape):
    array = np.arange(np.prod(shape)).reshape(shape).astype(dtype).T
    assert plain(codec.decode(codec.encode({"column": array}))) == {"column": array.tolist()}


def test_a_long_column_is_raw_bytes_in_plain_msgpack():
    column = np.linspace(0, 1, 1000)
    assert msgpack.unpackb(codec.encode(column.tolist())).data.endswith(column.tobytes())


def test_the_digest_ignores_the_order_of_keys():
    assert codec.blob({"a": 1, "b": 2}).digest == codec.blob({"b": 2, "a": 1}).digest


def test_an_object_is_refused_and_never_pickled():
    with pytest.raises(Invalid, match="cannot be stored"):
        codec.encode({"edges": object()})
