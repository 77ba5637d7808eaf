"""Random networks, made as for the paper's simulations."""

import math
from typing import Any

import numpy as np
from scipy.spatial import KDTree


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Range 50 and 10 sources.

    Beyond 100 nodes the range shrinks to give about 20 neighbours, and beyond 250 every 25th node is a source.
    """
    count = max(size, 3)
    max_range = 50.0 if count <= 100 else 100 * math.sqrt(20 / (math.pi * count))
    return random_network(count, max(min(10, count // 2), count // 25), max_range, rng)


def random_network(count: int, source_count: int, max_range: float, rng: np.random.Generator) -> dict[str, Any]:
    """Points in a square of side 100, drawn until they are 2-connected.

    Node 0 is the root and the sources follow it, which is as good as a random choice.
    """
    import networkx as nx

    while True:
        points = rng.uniform(0, 100, (count, 2))
        graph = nx.Graph(KDTree(points).query_pairs(max_range, output_type="ndarray").tolist())
        if len(graph) == count and nx.is_biconnected(graph):
            break
    nodes = {"id": np.arange(count), "x": points[:, 0], "y": points[:, 1]}
    return {"nodes": nodes, "max_range": max_range, "root": 0, "sources": 1 + np.arange(source_count), "path_count": 2}
