"""Fusy's drawing of an irreducible triangulation, from its minimum transversal structure."""

import numpy as np
from scipy import sparse

from spanloom_tasks.algorithms.forest_sums import subtree_sums, sums_to_root
from spanloom_tasks.algorithms.max_flow import Residual
from spanloom_tasks.core import Context, Flags, Ints
from spanloom_tasks.geometry.influence_drawing.plane import Plane

RED_IN, BLUE_IN, RED_OUT, BLUE_OUT = range(4)
"""The runs of half-edges, clockwise round an inner node. Red flows from south to north, and blue from west to east."""


def coordinates(plane: Plane, context: Context) -> tuple[Ints, Ints]:
    """Each node's x and y, on a grid whose sides add up to one less than the number of nodes."""
    inner = ~np.isin(plane.tail, plane.outer)
    plain = _some_plain_corners(plane, inner, context)
    plain = _least_plain_corners(plane, inner, plain)
    context.check_time()
    run = _runs(plane, inner, plain)
    context.check_time()
    west, south, east, north = plane.outer
    dual = _spanning_tree(plane.face, plane.face[np.arange(len(run)) ^ 1], plane.outer_face)
    east_of, width = _faces_on_right(plane, dual, inner, run, RED_OUT, [south, east, north])
    context.check_time()
    y, height = _faces_on_right(plane, dual, inner, run, BLUE_OUT, [west, south, east])
    x = width - east_of
    x[plane.outer], y[plane.outer] = (0, 0, width, width), (height, 0, 0, height)
    return x, y


def _some_plain_corners(plane: Plane, inner: Flags, context: Context) -> Ints:
    """1 for each corner at an inner node that is between edges of one colour, in some structure.

    Each triangle of inner nodes gives one of its corners. Those at an outer node have their plain corner there.
    """
    count, faces = len(plane.degree), plane.face.max() + 1
    free = np.bincount(plane.face[~inner], minlength=faces) == 0
    corners = np.flatnonzero(free[plane.face])
    excess = np.append(4 - plane.degree, free)
    excess[plane.outer] = 0
    residual = Residual(count + faces, count + plane.face[corners], plane.tail[corners], np.ones_like(corners))
    residual.push(excess, context)
    plain = np.zeros(len(inner), np.int64)
    plain[corners] = residual.flow
    return plain


def _least_plain_corners(plane: Plane, inner: Flags, plain: Ints) -> Ints:
    """Go down the lattice of structures to its minimum, by a potential on the edges: distances from the outer nodes."""
    corners, count = np.flatnonzero(inner), len(inner) // 2
    before, after = corners // 2, plane.clockwise[corners] // 2
    lengths = np.append(plain[corners], 1 - plain[corners]).astype(float)  # stored zeros are arcs too
    graph = sparse.csr_array((lengths, (np.append(after, before), np.append(before, after))), shape=(count, count))
    distance = sparse.csgraph.dijkstra(graph, indices=np.unique(np.flatnonzero(~inner) // 2), min_only=True)
    least = plain.copy()
    least[corners] += (distance[after] - distance[before]).astype(np.int64)
    return least


def _runs(plane: Plane, inner: Flags, plain: Ints) -> Ints:
    """The run of each half-edge of an inner edge. It changes at corners that are not plain, and by 2 along an edge."""
    changes = (inner & (plain == 0))[plane.around]
    relative = np.empty_like(plain)
    relative[plane.around] = changes.cumsum() - changes
    twin, south = np.arange(len(inner)) ^ 1, plane.outer[1]
    halves = np.flatnonzero(inner | inner[twin])
    parent, used = _spanning_tree(plane.tail[halves], plane.head[halves], south)
    upward, shift = halves[used], np.zeros(len(plane.degree), np.int64)
    shift[plane.tail[upward]] = relative[upward ^ 1] + 2 - relative[upward]
    shift[south] = RED_OUT - relative[plane.half_edge(south, plane.outer[0])]
    return (relative + sums_to_root(parent, shift)[plane.tail]) % 4


def _spanning_tree(tail: Ints, head: Ints, root: int) -> tuple[Ints, Ints]:
    """Each node's parent, and the arcs that lead to parents, in a simple graph with an arc each way."""
    graph = sparse.csr_array((np.ones(len(tail)), (tail, head)))
    parent = sparse.csgraph.breadth_first_order(graph, root)[1].astype(np.int64)
    return parent, np.flatnonzero(parent[tail] == head)


def _faces_on_right(
    plane: Plane, dual: tuple[Ints, Ints], inner: Flags, run: Ints, out: int, right_side: list[int]
) -> tuple[Ints, int]:
    """How many faces of one colour's map lie to the right of each inner node's path, and how many there are.

    Each such face is counted at the triangle where it begins. A half-edge that the dual tree crosses carries the count
    of all beyond it, so that a clockwise cycle adds up to the count that it encloses.
    """
    source, corner, sink = right_side
    begins = (inner & (run == out) & (run[plane.clockwise] == out)) | (plane.tail == source)
    begins &= plane.face != plane.outer_face
    parent, crossed = dual
    beyond = subtree_sums(parent, np.bincount(plane.face[begins], minlength=len(parent)))[plane.face[crossed]]
    carried = np.zeros(len(run), np.int64)
    carried[crossed], carried[crossed ^ 1] = beyond, -beyond
    firsts = plane.clockwise[inner & (run != run[plane.clockwise])]

    def along(followed: int) -> Ints:
        steps = firsts[run[firsts] == followed]
        onward, amount = np.full(len(plane.degree), -1), np.zeros(len(plane.degree), np.int64)
        onward[plane.tail[steps]], amount[plane.tail[steps]] = plane.head[steps], carried[steps]
        return sums_to_root(onward, amount)

    back = carried[plane.half_edge(sink, corner)] + carried[plane.half_edge(corner, source)]
    return along(out) - along(out - 2) + back, int(begins.sum())
