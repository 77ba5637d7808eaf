"""Maximum flow in 64-bit integers, by push and relabel, in slices that keep a time limit."""

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import Context, Flags, Ints, kernel


class Residual:
    """A flow on a network of arcs, at first zero, kept as the room left along and against each arc."""

    def __init__(self, node_count: int, tail: Ints, head: Ints, capacity: Ints) -> None:
        self._graph = adjacency(node_count, np.append(tail, head), np.append(head, tail), True)
        slots = np.empty(2 * len(tail), np.int64)
        slots[self._graph.edge] = np.arange(len(slots))
        self._along, self._against = np.split(slots, 2)
        self._opposite = np.roll(slots, len(tail))[self._graph.edge]
        self.reset(capacity)

    def reset(self, capacity: Ints) -> None:
        """Start again from no flow."""
        self._room = np.zeros(len(self._opposite), np.int64)
        self._room[self._along] = capacity

    @property
    def flow(self) -> Ints:
        return self._room[self._against]

    def push(self, excess: Ints, context: Context) -> None:
        """Move as much as possible from the nodes of positive `excess` to those of negative, and update it.

        What cannot get through may end at any node that it can reach. O(n^3) at worst, and usually near linear.
        """
        label, queue = np.empty((2, len(excess)), np.int64)
        while True:
            context.check_time()
            waiting = _measure(self._graph, self._opposite, self._room, excess, label, queue)
            if _discharge(self._graph, self._opposite, self._room, excess, label, queue, waiting):
                return

    def pull(self, excess: Ints, context: Context) -> None:
        """As `push`, but the shortfalls do the travelling, which is faster where a few nodes supply many."""
        shortfall, self._room = -excess, self._room[self._opposite]
        self.push(shortfall, context)
        excess[:], self._room = -shortfall, self._room[self._opposite]

    def reaching(self, excess: Ints) -> Flags:
        """Which nodes could still send to one of negative `excess`. After `push`, the far side of a minimum cut."""
        label, queue = np.empty((2, len(excess)), np.int64)
        _measure(self._graph, self._opposite, self._room, excess, label, queue)
        reaches: Flags = label < len(excess)
        return reaches


@kernel
def _measure(graph: Adjacency, opposite: Ints, room: Ints, excess: Ints, label: Ints, queue: Ints) -> int:
    """Label each node by its distance to a shortfall. Queue those with an excess, farthest first, and count them."""
    count, found = len(excess), 0
    order = np.empty(count, np.int64)
    for node in range(count):
        label[node] = count
        if excess[node] < 0:
            label[node], order[found] = 0, node
            found += 1
    position = 0
    while position < found:
        node = order[position]
        position += 1
        for slot in range(graph.first[node], graph.first[node + 1]):
            other = graph.head[slot]
            if label[other] == count and room[opposite[slot]] > 0:
                label[other], order[found] = label[node] + 1, other
                found += 1
    waiting = 0
    for position in range(found - 1, -1, -1):
        if excess[order[position]] > 0:
            queue[waiting] = order[position]
            waiting += 1
    return waiting


@kernel
def _discharge(
    graph: Adjacency, opposite: Ints, room: Ints, excess: Ints, label: Ints, queue: Ints, waiting: int
) -> bool:
    """Empty the queued nodes in turn, for about as long as fresh labels would take. Returns whether none is left."""
    first, head, _ = graph
    count, front, work = len(excess), 0, 0
    current = first.copy()
    while waiting and work < len(head) + count:
        node = queue[front]
        front, waiting = (front + 1) % count, waiting - 1
        while excess[node] > 0 and label[node] < count:
            slot = current[node]
            work += 1
            if slot == first[node + 1]:
                lowest = count - 1
                for slot in range(first[node], first[node + 1]):
                    if room[slot] > 0:
                        lowest = min(lowest, label[head[slot]])
                label[node], current[node] = lowest + 1, first[node]
            elif room[slot] > 0 and label[head[slot]] < label[node]:
                other, amount = head[slot], min(excess[node], room[slot])
                if excess[other] <= 0 < excess[other] + amount:
                    queue[(front + waiting) % count] = other
                    waiting += 1
                room[slot] -= amount
                room[opposite[slot]] += amount
                excess[node] -= amount
                excess[other] += amount
            else:
                current[node] += 1
    return waiting == 0
