"""Where to draw each node: at its coordinates, or else where the network's shape puts it."""

import warnings

import numpy as np
from scipy import sparse

from spanloom.errors import SpanloomWarning
from spanloom.formats.networks.lengths import estimated
from spanloom.solved import Network
from spanloom_tasks.core import Floats, Ints

SMALL = 400
PIVOTS = 40


def layout(network: Network, u: Ints, v: Ints) -> tuple[Floats, str]:
    """Points in the plane (NaN for a node that is not drawn), and a sentence if they are not the user's own."""
    points, remark = network.points, ""
    if network.located.any() and not network.located.all():
        with warnings.catch_warnings(action="ignore", category=SpanloomWarning):
            points = estimated("", points, (u, v), geographic=False)
        remark = "Nodes without coordinates are placed between their neighbours."
    if not network.located.any() or np.isnan(points[np.append(u, v)]).any():
        return _schematic(len(network.ids), u, v), "The layout is schematic, for want of coordinates."
    return _projected(points) if _seem_degrees(network) else points, remark


def _seem_degrees(network: Network) -> bool:
    """Whole numbers, and points that start near the origin, are more likely planar. Only the proportions differ."""
    points = network.points[network.located]
    near_origin = (np.abs(points.min(axis=0)) <= np.ptp(points, axis=0) / 4).all()
    return bool(network.could_be_degrees and (points % 1).any() and not near_origin)


def _projected(points: Floats) -> Floats:
    longitude, latitude = points.T
    if np.nanmax(longitude % 360) - np.nanmin(longitude % 360) < np.nanmax(longitude) - np.nanmin(longitude) - 1:
        longitude = longitude % 360  # the network spans the date line
    middle = np.radians((np.nanmin(latitude) + np.nanmax(latitude)) / 2)
    return np.column_stack([longitude * max(np.cos(middle), 0.1), latitude])


def _schematic(count: int, u: Ints, v: Ints) -> Floats:
    graph = _joined(count, u, v)
    if count <= SMALL:
        hops = sparse.csgraph.shortest_path(graph, directed=False, unweighted=True)
        return _relaxed(_scaled(hops), hops)
    if graph.nnz < count:
        return _radial(graph)
    rows, nearest = [], np.full(count, np.inf)
    for _ in range(PIVOTS):
        rows.append(sparse.csgraph.dijkstra(graph, directed=False, indices=nearest.argmax(), unweighted=True))
        nearest = np.minimum(nearest, rows[-1])
    return _scaled(np.array(rows).T)


def _joined(count: int, u: Ints, v: Ints) -> sparse.csr_array:
    """The simple graph, with its components chained so that all distances are finite."""

    def graph(u: Ints, v: Ints) -> sparse.csr_array:
        apart = u != v
        ends = np.minimum(u, v)[apart], np.maximum(u, v)[apart]
        return sparse.coo_array((np.ones(apart.sum()), ends), shape=(count, count)).tocsr()

    firsts = np.unique(sparse.csgraph.connected_components(graph(u, v), directed=False)[1], return_index=True)[1]
    return graph(np.append(u, firsts[:-1]), np.append(v, firsts[1:]))


def _scaled(hops: Floats) -> Floats:
    """Classical scaling from each node's distances to some pivots (Brandes and Pich), with ties shaken apart."""
    squares = hops**2
    centered = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, sizes, _ = np.linalg.svd(centered, full_matrices=False)
    points = np.pad(vectors[:, :2] * np.sqrt(sizes[:2]), ((0, 0), (0, 2 - len(sizes[:2]))))
    return np.asarray(points + np.random.default_rng(0).normal(0, np.ptp(points) / 300 + 1e-6, points.shape))


def _relaxed(points: Floats, hops: Floats) -> Floats:
    """Stress majorization (Gansner, Koren and North), with the longer side laid level."""
    pull = 1 / np.where(hops > 0, hops, np.inf) ** 2
    solver = np.linalg.pinv(np.diag(pull.sum(axis=1)) - pull, rtol=1e-10, hermitian=True)
    for _ in range(100):
        x, y = points.T
        push = pull * hops / np.maximum(np.hypot(x[:, None] - x, y[:, None] - y), 1e-9)
        points = solver @ (push.sum(axis=1, keepdims=True) * points - push @ points)
    return np.asarray(points @ np.linalg.eigh(points.T @ points)[1][:, ::-1])


def _radial(tree: sparse.csr_array) -> Floats:
    """Rings around the tree's middle, on which each subtree has its own arc."""

    def hops(start: int) -> Floats:
        return np.asarray(sparse.csgraph.dijkstra(tree, directed=False, indices=start, unweighted=True))

    from_end = hops(int(hops(0).argmax()))
    middle = int(np.maximum(from_end, hops(int(from_end.argmax()))).argmin())
    order, parent = sparse.csgraph.depth_first_order(tree, middle, directed=False)
    size = [1] * len(order)
    for node, above in zip(order[:0:-1].tolist(), parent[order[:0:-1]].tolist(), strict=True):
        size[above] += size[node]
    angle = 2 * np.pi * (np.argsort(order) + np.array(size) / 2) / len(order)
    return np.asarray(hops(middle)[:, None] * np.column_stack([np.cos(angle), np.sin(angle)]))
