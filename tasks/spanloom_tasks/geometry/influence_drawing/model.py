"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import require_simple
from spanloom_tasks.core import Flags, Ints, Invalid, NodeRefs, Record, Role, Table, field, require, shown

LONGEST_SIDE = 10_000_000
"""Up to here, floating-point angles tell all directions on the grid apart."""


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


class Instance(Record):
    edges: Edges = field("The edges of a simple planar graph.", role=Role.EDGES)
    outer: NodeRefs = field(
        "The outer 4-cycle: west, south, east and north. They go to the top left, bottom left, bottom right and top "
        "right corner."
    )
    nodes: Places = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)

    @property
    def triangulated(self) -> bool:
        return len(self.edges) == 3 * len(self.nodes) - 7

    def validate(self) -> None:
        """The methods test the rest, which needs an embedding. A drawing that passes the check proves it too."""
        count, u, v, outer = len(self.nodes), self.edges.u, self.edges.v, self.outer.tolist()
        require_simple(self.nodes.id, u, v)
        keys = np.minimum(u, v) * count + np.maximum(u, v)
        if len(outer) != 4 or len(set(outer)) != 4:
            raise Invalid("outer must list four different nodes: west, south, east and north")
        for pair in zip(outer, outer[1:] + outer[:1], strict=True):
            if min(pair) * count + max(pair) not in keys:
                one, other = map(shown, self.nodes.id[list(pair)].tolist())
                raise Invalid(f"outer must be a cycle in its order, but no edge joins {one} and {other}")
        if len(u) not in (3 * count - 7, 2 * count - 4):
            raise Invalid(
                f"with {count} nodes a triangulation has {3 * count - 7} edges and a quadrangulation {2 * count - 4}, "
                f"but there are {len(u)}"
            )


class Positions(Table):
    id: NodeRefs = field("The node.")
    x: Ints = field("Its grid column, from 0 to `width`.", role=Role.X)
    y: Ints = field("Its grid row, from 0 to `height`.", role=Role.Y)


class Solution(Record):
    nodes: Positions = field("Where each node goes.")
    width: int = field("The width of the grid.", minimum=1, maximum=LONGEST_SIDE)
    height: int = field("The height of the grid.", minimum=1, maximum=LONGEST_SIDE)


def check(instance: Instance, solution: Solution) -> int:
    count, placed, width, height = len(instance.nodes), solution.nodes, solution.width, solution.height
    require(np.array_equal(np.sort(placed.id), np.arange(count)), "each node must be placed once")
    order = np.argsort(placed.id)
    x, y = placed.x[order], placed.y[order]
    require(((x >= 0) & (x <= width) & (y >= 0) & (y <= height)).all(), "a node lies outside the grid")
    require(np.diff(np.sort(x * (height + 1) + y)).all(), "two nodes share a point")
    corners = x[instance.outer].tolist(), y[instance.outer].tolist()
    require(corners == ([0, 0, width, width], [height, 0, 0, height]), "the outer nodes must be at their corners")
    require(_faces_tile(instance, x, y), "edges cross, or pass through a node")
    require(_boxes_empty(x, y, instance.edges.u, instance.edges.v), "a node lies inside the box of an edge")
    return width + height


def _faces_tile(instance: Instance, x: Ints, y: Ints) -> bool:
    """Whether all faces but the outer one, as the edges' angles trace them, are simple and counterclockwise.

    Their boundaries add up to the outer rectangle, so they then cover each point of it once, and nothing crosses.
    """
    tail, head = np.append(instance.edges.u, instance.edges.v), np.append(instance.edges.v, instance.edges.u)
    around = np.lexsort((np.arctan2(y[head] - y[tail], x[head] - x[tail]), tail))
    clockwise = np.empty_like(around)
    clockwise[around] = np.roll(around, 1)
    ends = np.flatnonzero(np.diff(tail[around], append=-1))
    clockwise[around[np.append(0, ends[:-1] + 1)]] = around[ends]
    following = np.roll(clockwise, len(instance.edges))
    outside = np.zeros(len(tail), bool)
    for start, end in zip(instance.outer, np.roll(instance.outer, 1), strict=True):
        outside |= (tail == start) & (head == end)
    walk = [np.flatnonzero(~outside)]
    for _ in range(3 if instance.triangulated else 4):
        walk.append(following[walk[-1]])
    if (walk[-1] != walk[0]).any() or outside[walk[1]].any():
        return False

    def turns_left(a: Ints, b: Ints, c: Ints) -> Flags:
        return (x[b] - x[a]) * (y[c] - y[a]) > (y[b] - y[a]) * (x[c] - x[a])

    a, b, c, d = (tail[step] for step in walk[:4])
    if instance.triangulated:
        return bool(turns_left(a, b, c).all())
    return bool((turns_left(a, b, c) & turns_left(c, d, a) | turns_left(b, c, d) & turns_left(d, a, b)).all())


def _boxes_empty(x: Ints, y: Ints, u: Ints, v: Ints) -> bool:
    """Split the nodes between each edge's ends, by x, into blocks of 1, 2, 4, ..., and search each block by y."""
    order, stride = np.argsort(x), y.max() + 1
    first = np.searchsorted(x[order], np.minimum(x[u], x[v]), "right")
    end = np.searchsorted(x[order], np.maximum(x[u], x[v]))
    bottom, top, block = np.minimum(y[u], y[v]), np.maximum(y[u], y[v]), np.arange(len(x))
    while (left := first < end).any():
        first, end, bottom, top = first[left], end[left], bottom[left], top[left]
        keys = np.append(np.sort(block * stride + y[order]), len(x) * stride)
        for odd, searched in (first % 2 == 1, first), (end % 2 == 1, end - 1):
            base = searched[odd] * stride
            if (keys[np.searchsorted(keys, base + bottom[odd], "right")] < base + top[odd]).any():
                return False
        first, end, block = (first + 1) // 2, end // 2, block // 2
    return True
