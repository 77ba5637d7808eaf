"""Road-like networks with gravity demand."""

from typing import Any

import numpy as np

from spanloom_tasks.construction._roads import road_network
from spanloom_tasks.core import Ints

PAIRS_PER_NODE = 20


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` towns on a bent grid with some roads missing. Demand grows with population and falls with distance."""
    count = max(size, 2)
    network = road_network(count, rng)
    x, y = network["nodes"]["x"], network["nodes"]["y"]
    a, b = _pairs(count, rng)
    population = rng.lognormal(0, 1, count)
    weight = np.ceil(20 * population[a] * population[b] / (1 + np.hypot(x[a] - x[b], y[a] - y[b])))
    return {**network, "pairs": {"u": a, "v": b, "weight": weight.astype(np.int64)}}


def _pairs(count: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    if count <= 2 * PAIRS_PER_NODE + 1:
        a, b = np.triu_indices(count, 1)
        return a, b
    a = np.repeat(np.arange(count), PAIRS_PER_NODE)
    return a, (a + rng.integers(1, count, len(a))) % count
