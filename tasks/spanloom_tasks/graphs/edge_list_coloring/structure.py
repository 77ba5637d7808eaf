"""Whether the paper's theorem covers a graph."""

from collections.abc import Iterator
from functools import cache
from itertools import islice

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.planarity import embedding
from spanloom_tasks.core import Context
from spanloom_tasks.graphs.edge_list_coloring.model import Instance

SLICE = 2**15


def sufficient_list_size(instance: Instance, context: Context) -> int | None:
    count, u, v = len(instance.nodes), instance.edges.u, instance.edges.v
    if len(u) > 3 * count or embedding(count, u, v, context) is None or _has_pattern(instance, context):
        return None
    top = int(instance.degrees.max())
    return 7 if top == 5 else top + 1


def _has_pattern(instance: Instance, context: Context) -> bool:
    """For each edge ab in a triangle abc, look for a path b, z, y, x, a that avoids c."""
    graph = instance.graph

    @cache
    def near(node: int) -> set[int]:
        return set(graph.head[graph.first[node] : graph.first[node + 1]].tolist())

    for a, b in _edges_in_triangles(instance, context):
        for c in islice(near(a) & near(b), 4):  # a path has three inner nodes, so it misses one of any four
            for z in near(b) - {a, c}:
                context.check_time()
                if any((near(y) & near(a)) - {b, c, z} for y in near(z) if y not in (a, b, c)):
                    return True
    return False


def _edges_in_triangles(instance: Instance, context: Context) -> Iterator[list[int]]:
    """Each with its end of higher degree first. Only the other end's neighbours are tried, which are few if planar."""
    count, graph, degree, u, v = (
        len(instance.nodes),
        instance.graph,
        instance.degrees,
        instance.edges.u,
        instance.edges.v,
    )
    ends, pairs = np.where(degree[u] >= degree[v], [u, v], [v, u]), np.sort(np.append(u * count + v, v * count + u))
    for start, stop in slices(len(u), context, SLICE):
        a, b = part = ends[:, start:stop]
        edge = np.arange(len(b)).repeat(degree[b])
        wanted = a[edge] * count + graph.head[np.arange(len(edge)) + (graph.first[b + 1] - degree[b].cumsum())[edge]]
        yield from part[
            :, np.unique(edge[pairs.take(np.searchsorted(pairs, wanted), mode="clip") == wanted])
        ].T.tolist()
