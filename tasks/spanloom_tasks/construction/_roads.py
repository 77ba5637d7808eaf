"""Road-like networks for samples."""

import math
from typing import Any

import numpy as np

from spanloom_tasks.core import Ints


def road_network(count: int, rng: np.random.Generator) -> dict[str, Any]:
    """The `nodes` and `edges` of `count` towns on a bent grid with some roads missing."""
    width, node = math.isqrt(count - 1) + 1, np.arange(count)
    x, y = ((along + rng.uniform(-0.35, 0.35, count)).round(3) for along in (node % width, node // width))
    u, v = _roads(count, width, rng)
    length = np.ceil(10 * np.hypot(x[u] - x[v], y[u] - y[v]) * rng.uniform(1, 1.4, len(u)))
    return {"nodes": {"id": node, "x": x, "y": y}, "edges": {"u": u, "v": v, "length": length.astype(np.int64)}}


def _roads(count: int, width: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Each town keeps at least one of its roads west and south, so that all stay connected."""
    node = np.arange(count)
    has_west, has_south, loss = node % width > 0, node >= width, rng.random(count)
    west = node[has_west & ~(has_south & (loss < 0.05))]
    south = node[has_south & ~(has_west & (loss > 0.95))]
    return np.concatenate([west - 1, south - width]), np.concatenate([west, south])
