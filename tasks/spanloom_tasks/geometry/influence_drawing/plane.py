"""The graph as a map in the plane, and the tests that it is of a class that can be drawn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from spanloom_tasks.algorithms.planarity import embedding
from spanloom_tasks.core import Context, Ints, Invalid
from spanloom_tasks.geometry.influence_drawing.model import Instance


@dataclass
class Plane:
    """Half-edges h and h ^ 1 make an edge. Corner h lies between h and the next half-edge clockwise, in h's face."""

    tail: Ints
    around: Ints
    """The half-edges node by node, clockwise round each."""
    outer: list[int]
    """West, south, east and north, which run counterclockwise."""

    @cached_property
    def head(self) -> Ints:
        return self.tail.reshape(-1, 2)[:, ::-1].ravel()

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.tail)

    @cached_property
    def clockwise(self) -> Ints:
        following, ends = np.empty_like(self.around), self.degree.cumsum()
        following[self.around] = np.roll(self.around, -1)
        following[self.around[ends - 1]] = self.around[ends - self.degree]
        return following

    @cached_property
    def face(self) -> Ints:
        """The number of the face on the right of each half-edge. No face has more than four sides."""
        least = corner = np.arange(len(self.tail))
        for _ in range(3):
            corner = self.clockwise[corner] ^ 1
            least = np.minimum(least, corner)
        return np.asarray((least == np.arange(len(least))).cumsum()[least] - 1)

    @property
    def outer_face(self) -> int:
        return int(self.face[self.half_edge(*self.outer[:2])])

    def half_edge(self, tail: int, head: int) -> int:
        return int(((self.tail == tail) & (self.head == head)).argmax())


def embedded(instance: Instance, context: Context) -> Plane:
    count, outer, u, v = len(instance.nodes), instance.outer.tolist(), instance.edges.u, instance.edges.v
    if not instance.triangulated:
        _require_bipartite(count, u, v)
    around = embedding(count + 1, np.append(u, outer), np.append(v, [count] * 4), context)
    if around is None:
        raise Invalid("the graph cannot be drawn without crossings inside its outer cycle")
    if instance.triangulated:
        _require_irreducible(count, u, v)
    tail, outside = np.column_stack([u, v]).ravel(), (around[-4:] // 2 - len(u)).tolist()
    around = around[around < len(tail)]
    if (outside[1] - outside[0]) % 4 != 1:  # seen from the node outside, the outer cycle runs clockwise
        around = around[::-1][np.argsort(tail[around[::-1]], kind="stable")]
    return Plane(tail, around, outer)


def stellated(plane: Plane) -> Plane:
    """With a new node in each inner face of a quadrangulation, joined to its four corners."""
    count, halves = len(plane.degree), len(plane.tail)
    corners = np.flatnonzero(plane.face != plane.outer_face)
    centers = count + plane.face[corners] - (plane.face[corners] > plane.outer_face)
    tail = np.append(plane.tail, np.column_stack([plane.tail[corners], centers]))
    place, spoke = np.zeros(len(tail), np.int64), np.zeros(halves, np.int64)
    place[plane.around], spoke[corners] = 2 * np.arange(halves), np.arange(halves, len(tail), 2)
    place[spoke[corners]] = place[corners] + 1
    corner = corners[np.unique(centers, return_index=True)[1]]
    for turn in range(4):  # this walk round a face is counterclockwise
        place[spoke[corner] ^ 1], corner = -turn, plane.clockwise[corner] ^ 1
    return Plane(tail, np.lexsort((place, tail)), plane.outer)


def _require_bipartite(count: int, u: Ints, v: Ints) -> None:
    """In two copies of the nodes, with each edge changing copies, only an odd cycle joins a node to its twin."""
    ends = np.append(u, v), np.append(v, u) + count
    doubled = sparse.coo_array((np.ones(2 * len(u)), ends), shape=(2 * count, 2 * count))
    part = sparse.csgraph.connected_components(doubled, directed=False)[1]
    if (part[:count] == part[count:]).any():
        raise Invalid("the graph has as many edges as a quadrangulation, but also a cycle of odd length")


def _require_irreducible(count: int, u: Ints, v: Ints) -> None:
    """Count each triangle at its node of least degree, which takes linear time in a planar graph."""
    rank = np.bincount(np.append(u, v)).argsort().argsort()
    ends = np.minimum(rank[u], rank[v]), np.maximum(rank[u], rank[v])
    upward = sparse.csr_array((np.ones(len(u), np.int64), ends), shape=(count, count))
    if extra := int((upward.T @ upward).multiply(upward).sum()) - (2 * count - 6):
        raise Invalid(f"the triangulation must be irreducible, but there are nodes inside {extra} of its triangles")
