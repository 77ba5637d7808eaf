"""Bounds from the Laplacian L, and the rounding of the semidefinite relaxation.

The relaxation maximizes <L, Y>/3 over positive semidefinite Y with unit diagonal, zero row sums and entries of at
least -1/2. That set has no interior, which troubles interior-point codes but not ADMM.
"""

import math

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from spanloom_tasks.core import Deadline, FloatMatrix, Floats, Ints, OutOfTime
from spanloom_tasks.graphs.max_3_section.swaps import Sections

PENALTY = 0.2
MOST_STEPS = 2_000
DENSE_NODES = 400


def bound_by_eigenvalue(sections: Sections) -> None:
    count = sections.count
    if count / 3 * sections.load.max() >= sections.bound:  # the top eigenvalue is at least the largest load
        return
    if count <= DENSE_NODES:
        sections.bound = min(sections.bound, count / 3 * np.linalg.eigvalsh(_laplacian(sections))[-1])
        return

    def compute(deadline: Deadline) -> tuple[float, bool]:
        def apply(vector: Floats) -> Floats:
            if deadline.passed:
                raise OutOfTime
            return np.asarray(sections.load * vector - sections.matrix @ vector)

        operator, start = LinearOperator((count, count), apply, dtype=float), np.random.default_rng(0).random(count)
        try:
            top = eigsh(operator, 1, v0=start, tol=1e-7, return_eigenvectors=False)[0]
        except OutOfTime:
            return math.inf, False
        return count / 3 * top * (1 + 1e-6) * sections.unit, True

    sections.context.share_bound(compute, 0.1)


def relax(sections: Sections, tolerance: float) -> FloatMatrix:
    """A unit vector for each node, from one step of ADMM a round. Tightens the bound."""
    count, laplacian = sections.count, _laplacian(sections)
    scale = count / np.linalg.norm(laplacian)
    gains, boxed, dual, vectors = scale / 3 * laplacian, np.eye(count), np.zeros((count, count)), np.eye(count)
    for step in range(1, MOST_STEPS + 1):
        if not sections.context.next_round():
            break
        values, basis = np.linalg.eigh(_centred(boxed - dual + gains / PENALTY))
        vectors = basis[:, values > 0] * np.sqrt(values[values > 0])
        gram = vectors @ vectors.T
        boxed = np.maximum(gram + dual, -0.5)
        np.fill_diagonal(boxed, 1)
        dual += gram - boxed
        if step % 10 == 0:
            bound = _dual_bound(gains, PENALTY * dual)
            sections.bound = min(sections.bound, bound / scale)
            if bound - (gains * gram).sum() <= tolerance * bound and np.abs(gram - boxed).max() <= 0.01:
                break
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-12))


def rounded(vectors: FloatMatrix, theta: float, rng: np.random.Generator) -> Ints:
    """Project on a random complex line, add noise, and see which third of the circle each node falls in."""
    count, rank = vectors.shape
    real, imaginary = (
        math.sqrt(theta) * vectors @ rng.standard_normal((rank, 2)) + math.sqrt(1 - theta) * rng.normal(size=(count, 2))
    ).T
    return np.asarray(np.floor(np.arctan2(imaginary, real) * 1.5 / np.pi) % 3, np.int64)


def _dual_bound(gains: FloatMatrix, prices: FloatMatrix) -> float:
    """Valid for any prices: those on the diagonal pay for its ones, the negative ones off it for the floor of -1/2."""
    diagonal, floor = np.diag(prices), np.maximum(-prices, 0)
    np.fill_diagonal(floor, 0)
    rest = _centred(gains + floor - np.diag(diagonal))
    top = np.linalg.eigvalsh(rest - np.linalg.norm(rest) / len(rest))[-1]  # pushes the constant vector to the bottom
    return float(diagonal.sum() + floor.sum() / 2 + len(rest) * top)


def _laplacian(sections: Sections) -> FloatMatrix:
    return np.asarray(np.diag(sections.load) - sections.matrix.toarray())


def _centred(matrix: FloatMatrix) -> FloatMatrix:
    return np.asarray(matrix - matrix.mean(axis=0) - matrix.mean(axis=1, keepdims=True) + matrix.mean())
