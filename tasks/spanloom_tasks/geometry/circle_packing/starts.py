"""Centres to start from, with a row for each axis."""

import math

import numpy as np

from spanloom_tasks.core import FloatMatrix


def scattered(count: int, dimension: int, rng: np.random.Generator) -> FloatMatrix:
    """Points drawn evenly from the unit ball."""
    points = rng.standard_normal((dimension + 2, count))  # a sphere's shadow, two dimensions down, is even
    return np.asarray(points[:dimension] / np.sqrt((points * points).sum(axis=0)))


def lattice(count: int, dimension: int, rng: np.random.Generator) -> FloatMatrix:
    """The centres nearest a random point in the densest lattice of unit circles or spheres, nearest first."""
    basis = np.array([[2, 1, 1], [0, math.sqrt(3), math.sqrt(1 / 3)], [0, 0, math.sqrt(8 / 3)]])[:dimension, :dimension]
    extent = int(0.7 * count ** (1 / dimension)) + 2
    cells = np.indices([2 * extent + 1] * dimension).reshape(dimension, -1) - extent - rng.random((dimension, 1))
    points = (basis[:, :, None] * cells).sum(axis=1)
    return np.asarray(points[:, np.argsort((points * points).sum(axis=0), kind="stable")[:count]])
