"""msgpack for instances and solutions. Long columns travel as raw bytes, and huge integers as decimal text."""

import hashlib
import struct
from collections.abc import Mapping
from typing import Any, NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import Invalid
from spanloom_tasks.core.integers import from_decimal, to_decimal

_ARRAY, _BIG_INTEGER = 1, 2
_ARRAY_HEADER = struct.Struct("<3sqq")
"""The NumPy type, the rows, and the columns (-1 for a list)."""
_SHORT_COLUMN = 32
_SHORT_MESSAGE = 2048
_MSGPACK_INTEGERS = range(-(2**63), 2**64)


class Blob(NamedTuple):
    """Encoded data, and the hash under which it is stored."""

    digest: str
    data: bytes


def blob(value: Any, *, sort_keys: bool = True) -> Blob:
    data = encode(value, sort_keys=sort_keys)
    return Blob(digest(data, 16), data)


def digest(data: bytes, size: int) -> str:
    return hashlib.blake2b(data, digest_size=size).hexdigest()


def encode(value: Any, *, sort_keys: bool = True) -> bytes:
    """With its keys sorted, the same value always gives the same bytes. A solution keeps its declared order."""
    encoder = _encoders[sort_keys]
    try:
        try:
            data = encoder.encode(value)
            if len(data) <= _SHORT_MESSAGE:
                return data
        except OverflowError:
            pass
        return encoder.encode(_compact(value))
    except (TypeError, ValueError, RecursionError) as error:
        raise Invalid(f"the data cannot be stored: {error}") from None


def decode(data: bytes | memoryview) -> Any:
    """Arrays come back read-only, and short ones as lists."""
    return _decoder.decode(data)


def _compact(value: Any) -> Any:
    """The value with its long, uniform lists as arrays, and its huge integers as text."""
    if isinstance(value, Mapping):
        return {key: _compact(inner) for key, inner in value.items()}
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.tolist()
    if isinstance(value, list | tuple):
        types = set(map(type, value))
        if types <= {str, type(None)}:
            return value
        if len(value) >= _SHORT_COLUMN and types in ({int}, {float}, {bool}):
            try:
                return np.array(value, types.pop())
            except OverflowError:
                pass
        return [_compact(inner) for inner in value]
    if type(value) is int and value not in _MSGPACK_INTEGERS:
        return msgspec.msgpack.Ext(_BIG_INTEGER, to_decimal(value).encode())
    return value


def _encode_other(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        if value.size < _SHORT_COLUMN or value.dtype.kind not in "biuf" or value.ndim > 2 or value.itemsize > 8:
            return value.tolist()
        array = value.astype(_narrowest(value), copy=False)
        header = _ARRAY_HEADER.pack(array.dtype.str.encode(), *(*array.shape, -1)[:2])
        return msgspec.msgpack.Ext(_ARRAY, header + array.tobytes())
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping | range):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise TypeError(f"it holds a {type(value).__name__}")


def _narrowest(array: NDArray[Any]) -> np.dtype[Any]:
    if array.dtype.kind in "iu":
        reach = max(-int(array.min()), int(array.max()))
        for size in (1, 2, 4, 8):
            if reach < 2 ** (8 * size - 1):
                return np.dtype(f"<i{size}")
    return array.dtype.newbyteorder("<")


def _decode_other(code: int, data: memoryview) -> Any:
    if code == _BIG_INTEGER:
        return from_decimal(bytes(data).decode())
    dtype, rows, columns = _ARRAY_HEADER.unpack_from(data)
    array = np.frombuffer(bytes(data[_ARRAY_HEADER.size :]), dtype.decode())
    return array if columns < 0 else array.reshape(rows, columns)


_encoders = [msgspec.msgpack.Encoder(enc_hook=_encode_other, order=order) for order in (None, "sorted")]
_decoder = msgspec.msgpack.Decoder(ext_hook=_decode_other)
