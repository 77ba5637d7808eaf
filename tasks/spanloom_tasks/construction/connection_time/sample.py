"""Road-like networks with gravity demand."""

import math
from typing import Any

import numpy as np

from spanloom_tasks.core import Ints

PAIRS_PER_NODE = 20


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` towns on a bent grid with some roads missing. Demand grows with population and falls with distance."""
    count = max(size, 2)
    width, node = math.isqrt(count - 1) + 1, np.arange(count)
    x, y = ((along + rng.uniform(-0.35, 0.35, count)).round(3) for along in (node % width, node // width))
    u, v = _roads(count, width, rng)
    length = np.ceil(10 * np.hypot(x[u] - x[v], y[u] - y[v]) * rng.uniform(1, 1.4, len(u)))
    a, b = _pairs(count, rng)
    population = rng.lognormal(0, 1, count)
    weight = np.ceil(20 * population[a] * population[b] / (1 + np.hypot(x[a] - x[b], y[a] - y[b])))
    return {
        "nodes": {"id": node, "x": x, "y": y},
        "edges": {"u": u, "v": v, "length": length.astype(np.int64)},
        "pairs": {"u": a, "v": b, "weight": weight.astype(np.int64)},
    }


def _roads(count: int, width: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Each town keeps at least one of its roads west and south, so that all stay connected."""
    node = np.arange(count)
    has_west, has_south, loss = node % width > 0, node >= width, rng.random(count)
    west = node[has_west & ~(has_south & (loss < 0.05))]
    south = node[has_south & ~(has_west & (loss > 0.95))]
    return np.concatenate([west - 1, south - width]), np.concatenate([west, south])


def _pairs(count: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    if count <= 2 * PAIRS_PER_NODE + 1:
        a, b = np.triu_indices(count, 1)
        return a, b
    a = np.repeat(np.arange(count), PAIRS_PER_NODE)
    return a, (a + rng.integers(1, count, len(a))) % count
