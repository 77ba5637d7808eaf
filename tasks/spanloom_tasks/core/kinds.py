"""The types that a field may be declared with. Plain `int`, `float`, `bool` and `str` declare scalars."""

from enum import StrEnum
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray


class Kind(StrEnum):
    """What one value of a field is."""

    INTEGER = "integer"
    BIG_INTEGER = "integer of any size"
    NUMBER = "number"
    FLAG = "true or false"
    TEXT = "text"
    LABEL = "id"
    NODE = "node id"


class Shape(StrEnum):
    """How a field's values are arranged. A table's columns are lists."""

    SCALAR = "scalar"
    LIST = "list"
    MATRIX = "matrix"
    TABLE = "table"


Ints = Annotated[NDArray[np.int64], Kind.INTEGER, Shape.LIST]
Floats = Annotated[NDArray[np.float64], Kind.NUMBER, Shape.LIST]
Flags = Annotated[NDArray[np.bool_], Kind.FLAG, Shape.LIST]
Texts = Annotated[NDArray[np.object_], Kind.TEXT, Shape.LIST]
IntMatrix = Annotated[NDArray[np.int64], Kind.INTEGER, Shape.MATRIX]
FloatMatrix = Annotated[NDArray[np.float64], Kind.NUMBER, Shape.MATRIX]

BigInt = Annotated[int, Kind.BIG_INTEGER, Shape.SCALAR]
"""A Python integer to solvers, decimal text to users."""

Labels = Annotated[NDArray[Any], Kind.LABEL, Shape.LIST]
"""Integers or text, kept as given: an int64 array when all are integers, else an object array."""

NodeRef = Annotated[int, Kind.NODE, Shape.SCALAR]
NodeRefs = Annotated[NDArray[np.int64], Kind.NODE, Shape.LIST]
"""Node ids to users, rows of the node table to solvers."""
