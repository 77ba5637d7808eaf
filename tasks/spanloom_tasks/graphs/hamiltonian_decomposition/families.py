"""The paper's interconnection networks, as tables with a row of neighbours for each node."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from spanloom_tasks.core import IntMatrix, Invalid

EDGE_LIMIT = 2_000_000
LEAST_DIMENSION = {
    "complete-transposition": 2,
    "alternating-group": 3,
    "hypercube-extension-1": 1,
    "hypercube-extension-2": 1,
    "rotation-swap": 3,
    "generalized-hypercube": 1,
    "folded-hypercube": 2,
}


def require_buildable(family: str, dimension: int, base: int, position: int) -> None:
    if dimension < LEAST_DIMENSION[family]:
        raise Invalid(f"dimension: {family} needs at least {LEAST_DIMENSION[family]}, not {dimension}")
    if family == "rotation-swap" and position >= dimension:
        raise Invalid(f"position: {position} must be below the dimension, {dimension}")
    n = min(dimension, 64)  # every family is too large long before
    nodes, degree = {
        "complete-transposition": (math.factorial(n), math.comb(n, 2)),
        "alternating-group": (math.factorial(n) // 2, 2 * n - 4),
        "hypercube-extension-1": (6**n, 2 * n),
        "hypercube-extension-2": (6**n, 3 * n),
        "rotation-swap": (math.factorial(n), 3),
        "generalized-hypercube": (base**n, n * (base - 1)),
        "folded-hypercube": (2**n, n + 1),
    }[family]
    if nodes * degree > 2 * EDGE_LIMIT:
        raise Invalid(f"this {family} network of dimension {dimension} has more than {EDGE_LIMIT:,} edges")


def neighbours(family: str, n: int, base: int, position: int) -> IntMatrix:
    match family:
        case "complete-transposition":
            return _arrangements(n, list(itertools.combinations(range(n), 2)))
        case "alternating-group":
            return _arrangements(n, [move for i in range(2, n) for move in ((0, 1, i), (i, 1, 0))], even=True)
        case "rotation-swap":
            return _arrangements(n, [range(n), range(n)[::-1], (position - 1, position)])
        case "hypercube-extension-1":
            return _power(_arrangements(3, [(0, 1), (0, 2)]), n)
        case "hypercube-extension-2":
            return _power(_arrangements(3, [(0, 1), (0, 2), (1, 2)]), n)
        case "generalized-hypercube":
            return _power((np.arange(base)[:, None] + np.arange(1, base)) % base, n)
        case _:
            return np.column_stack([np.arange(2**n) ^ flip for flip in (*(1 << bit for bit in range(n)), 2**n - 1)])


def _arrangements(length: int, moves: Sequence[Sequence[int]], even: bool = False) -> IntMatrix:
    """A move rotates the positions that it lists."""
    rows = np.zeros((1, 0), np.int8)
    for size in range(1, length + 1):
        rows = np.vstack([np.insert(rows + (rows >= first), 0, first, axis=1) for first in range(size)])
    if even:
        inversions = np.sum([rows[:, a] > rows[:, b] for a, b in itertools.combinations(range(length), 2)], axis=0)
        rows = rows[inversions % 2 == 0]
    place_value = length ** np.arange(length)[::-1]
    codes, columns = rows @ place_value, []
    for move in moves:
        moved = place_value.copy()
        moved[list(move)] = np.roll(place_value[list(move)], 1)
        columns.append(np.searchsorted(codes, rows @ moved))
    return np.column_stack(columns)


def _power(factor: IntMatrix, n: int) -> IntMatrix:
    """The Cartesian power: an edge moves one digit along an edge of the factor."""
    base, columns = len(factor), []
    nodes = np.arange(base**n)
    for place_value in base ** np.arange(n):
        digit = nodes // place_value % base
        columns.append(nodes[:, None] + (factor[digit] - digit[:, None]) * place_value)
    return np.hstack(columns)
