"""The expansion as the methods compute it, to rank graphs and to say whether they are Ramanujan."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from spanloom_tasks.core import Context, Floats

DENSE_NODES = 300
FILTER_DEGREE = 16


def ramanujan_limit(degree: int) -> float:
    return 2 * math.sqrt(degree - 1) / degree + 1e-9


def least_expansion(count: int, degree: int) -> float:
    """The squares of the eigenvalues add up to the trace of the squared matrix, which is at least n d."""
    return math.sqrt(max(count - degree, 0) / (degree * (count - 1)))


def expansion(matrix: Any, degree: int, context: Context, enough: float = math.inf) -> float:
    """The expansion; or, if it is above `enough`, any value between the two."""
    steps, count = matrix / degree, matrix.shape[0]
    if count <= DENSE_NODES:
        return float(np.abs(np.linalg.eigvalsh(steps.toarray() - 1 / count)).max())

    def step(vector: Floats) -> Floats:
        context.check_time()
        moved: Floats = steps @ vector
        moved -= moved.mean()
        return moved

    def stretch(vector: Floats) -> float:
        return float(np.linalg.norm(step(vector)) / np.linalg.norm(vector))

    start = _dominant(lambda vector: step(step(vector)), np.random.default_rng(1).standard_normal(count), 0.02)
    if (rough := stretch(start)) > enough:
        return rough
    # The top eigenvalues crowd together. A Chebyshev polynomial spreads them, and saves most of ARPACK's own work.
    scale = 1 / (0.99 * rough)

    def filtered(vector: Floats) -> Floats:
        before = vector - vector.mean()
        vector = scale * step(before)
        for _ in range(FILTER_DEGREE - 1):
            before, vector = vector, 2 * scale * step(vector) - before
        return vector

    return stretch(_dominant(filtered, start, 1e-4))


def _dominant(apply: Callable[[Floats], Floats], start: Floats, tolerance: float) -> Floats:
    operator = LinearOperator((len(start),) * 2, apply, dtype=float)
    return np.asarray(eigsh(operator, 1, v0=start, tol=tolerance)[1][:, 0])
