"""Random networks, made as for the paper's simulations."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial import KDTree


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Eight sectors a node, of radius 600. Beyond 100 nodes the radius shrinks, to keep the number of neighbours."""
    return random_network(size, 8, 600 * min(1, math.sqrt(100 / size)), rng)


def random_network(size: int, mean_sectors: int, mean_radius: float, rng: np.random.Generator) -> dict[str, Any]:
    """Points in a square of side 1,000, drawn until node 0 can reach them all.

    The number of a node's sectors and their widths and radii are normal, with the paper's variances.
    """
    while True:
        instance = _draw(size, mean_sectors, mean_radius, rng)
        coverage = instance["coverage"]
        ends = instance["sectors"]["node"][coverage["sector"]], coverage["node"]
        graph = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(size, size))
        if len(breadth_first_order(graph, 0, return_predecessors=False)) == size:
            return instance


def _draw(size: int, mean_sectors: int, mean_radius: float, rng: np.random.Generator) -> dict[str, Any]:
    points = rng.uniform(0, 1000, (size, 2))
    counts = rng.normal(mean_sectors, math.sqrt(2), size).round().clip(2).astype(np.int64)
    owner, first = np.arange(size).repeat(counts), counts.cumsum() - counts
    radius = rng.normal(mean_radius, math.sqrt(mean_radius), len(owner)).clip(0)
    width = rng.normal(360 / mean_sectors, math.sqrt(180 / mean_sectors), len(owner)).clip(0)
    # The paper does not say where sectors point. Here a node's lie side by side, from a random bearing.
    start = rng.uniform(0, 360, size)[owner] + width.cumsum() - width
    pairs = KDTree(points).query_pairs(radius.max(), output_type="ndarray")
    sender, hearer = np.concatenate([pairs, pairs[:, ::-1]]).T
    east, north = (points[hearer] - points[sender]).T
    bearing, distance = np.degrees(np.arctan2(north, east)), np.hypot(east, north)
    heard = []
    for offset in range(counts.max()):
        rows = np.flatnonzero(counts[sender] > offset)
        sector = first[sender[rows]] + offset
        inside = (distance[rows] <= radius[sector]) & ((bearing[rows] - start[sector]) % 360 <= width[sector])
        heard.append(sector[inside] * size + hearer[rows[inside]])
    sector, node = np.divmod(np.sort(np.concatenate(heard)), size)
    return {
        "nodes": {"id": np.arange(size), "x": points[:, 0], "y": points[:, 1]},
        "source": 0,
        "sectors": {"node": owner, "power": 0.0001 * width / 360 * radius**2},
        "coverage": {"sector": sector, "node": node},
    }
