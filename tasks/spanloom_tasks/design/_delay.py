"""What the delay problems share: their tables, and sample networks."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Floats, Ints, NodeRefs, Role, Table, field, require

SOURCE = 'J.-M. Ho and D. T. Lee, "Minimum Delay Networks"'


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    length: Floats = field("The delay along it.", minimum=0, maximum=1e150, role=Role.EDGE_VALUE)

    def whole(self) -> bool:
        return bool((self.length == np.floor(self.length)).all())


class Links(Table):
    edge: Ints = field("The row of `edges`.", row_of="edges")
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    length: Floats = field("The delay along it.")


def links(edges: Edges, rows: Ints) -> Links:
    rows = np.sort(rows)
    return Links(edge=rows, u=edges.u[rows], v=edges.v[rows], length=edges.length[rows])


def require_true_copies(chosen: Links, edges: Edges) -> None:
    """Refuse links whose ends, in either order, or lengths are not those of their rows."""
    u, v = edges.u[chosen.edge], edges.v[chosen.edge]
    same_ends = ((chosen.u == u) & (chosen.v == v)) | ((chosen.u == v) & (chosen.v == u))
    require(same_ends.all(), "a link's ends are not those of its edge")
    require(np.allclose(chosen.length, edges.length[chosen.edge], 1e-9, 0), "a link's length is not that of its edge")


def sample_network(node_count: int, rng: np.random.Generator) -> dict[str, Any]:
    """The Delaunay triangulation of at least three random sites, with detours of up to a half on its edges."""
    from scipy.spatial import Delaunay

    x, y = rng.uniform(0, 100 * node_count**0.5, (2, node_count)).round(1)
    first, v = Delaunay(np.column_stack([x, y]), qhull_options="QJ Qbb").vertex_neighbor_vertices
    u = np.repeat(np.arange(node_count), np.diff(first))
    u, v = u[u < v], v[u < v].astype(np.int64)
    length = np.ceil(np.hypot(x[u] - x[v], y[u] - y[v]) * rng.uniform(1, 1.5, len(u)))
    return {"nodes": {"id": np.arange(node_count), "x": x, "y": y}, "edges": {"u": u, "v": v, "length": length}}
