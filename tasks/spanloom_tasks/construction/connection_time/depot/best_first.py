"""A* over the sets of nodes reached.

What is left to pay depends only on the set, so each set is kept once, with its cheapest past. Three rules prune:

- A set is dropped if it and one more terminal were reached for less than that terminal is sure to save.
- A terminal that costs no more to build now than it is sure to save is built now.
- A node without weight is followed at once by a child of its own.
"""

from typing import Any, NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.construction.connection_time.depot.future import (
    Bits,
    Guide,
    charge_after,
    charge_nodes,
    guide_of,
    holds,
    least_saving,
    packed,
    smith,
)
from spanloom_tasks.construction.connection_time.depot.graph import Graph
from spanloom_tasks.construction.connection_time.depot.relaxation import Prices
from spanloom_tasks.core import Floats, Ints, kernel

ROUNDING = 1e-11
"""Costs that differ by less than this share count as equal."""
ANY, DROPPED = -1, -2


class States(NamedTuple):
    """A row for each set. The first unused row of `sets` is where a new set is put together."""

    sets: Bits
    paid: Floats
    estimate: Floats
    """What is paid, plus the bound on the rest."""
    previous: Ints
    last: Ints
    """The node that was added to the `previous` set."""
    keys: Floats
    items: Ints
    """With `keys`, the heap of sets to expand."""


class BestFirst:
    def __init__(self, graph: Graph, prices: Prices) -> None:
        self._graph, self._guide = graph, guide_of(prices)
        start, value = packed(np.arange(graph.node_count)[None] == graph.root), prices.bound(graph.weight)
        row = 0.0, value, 0, graph.root, value, 0
        self._states = States(start, *(np.array([cell]) for cell in row))
        self._count = self._open = 1
        self._grow(1 << (4 * graph.node_count).bit_length())

    @property
    def full(self) -> bool:
        """Whether `double` must come before the next `expand`."""
        return max(self._count, self._open) + self._graph.node_count >= len(self._states.paid)

    @property
    def memory(self) -> int:
        """In bytes."""
        return self._slots.nbytes + sum(column.nbytes for column in self._states)

    def double(self) -> None:
        self._grow(2 * len(self._states.paid))

    def bound(self, record: float) -> float:
        """What is proven, given a plan that costs `record`: that very cost once no open set can beat it."""
        least = float(self._states.keys[0]) if self._open else np.inf
        return least if least < record * (1 - ROUNDING) else record

    def expand(self, record: float, sets: int) -> tuple[Ints, float] | None:
        """Expand up to so many sets. Returns the nodes and cost of an optimal plan, if one beats `record`."""
        graph, states = self._graph, self._states
        tables = graph.links, graph.length, graph.weight, self._guide, states, self._slots
        self._count, self._open, state = _expand(*tables, self._count, self._open, record * (1 - ROUNDING), sets)
        if state < 0:
            return None
        nodes, cost = [], float(states.paid[state])
        while state:
            nodes.append(states.last[state])
            state = states.previous[state]
        return np.array(nodes[::-1]), cost

    def _grow(self, rows: int) -> None:
        old = self._states
        columns: list[Any] = [np.empty((rows, *column.shape[1:]), column.dtype) for column in old]
        self._states = States(*columns)
        for column, values in zip(self._states, old, strict=True):
            column[: len(values)] = values
        self._slots = np.zeros(2 * rows, np.int64)
        _enter_all(self._states.sets, self._slots, self._count)


@kernel
def _expand(
    links: Adjacency,
    length: Floats,
    weight: Floats,
    guide: Guide,
    states: States,
    slots: Ints,
    count: int,
    size: int,
    cutoff: float,
    budget: int,
) -> tuple[int, int, int]:
    """Returns the new numbers of sets and of heap entries, and the set that holds all terminals, or -1."""
    sets, paid, estimate, previous, last, keys, items = states
    node_count = len(weight)
    charge, toll, after, pace, near = np.empty((5, node_count))
    outside, ranked, scratch = np.empty((3, node_count), np.int64)
    intact = np.empty(len(guide.price), np.int64)
    while size and budget and keys[0] < cutoff and max(size, count) + node_count < len(paid):
        key, state = keys[0], items[0]
        size = pop(keys, items, size)
        if key > estimate[state]:
            continue
        budget -= 1
        left, waiting = _survey(links, length, weight, sets, state, outside, near)
        if waiting == 0:
            return count, size, state
        cuts = intact[: charge_nodes(guide, sets, state, intact, charge, toll)]
        smith(charge, weight, outside[:left], last[state], pace, ranked)  # skips none: that node is inside
        nodes = ranked[:left]
        forced = _dominance(links, length, weight, sets, paid, slots, state, count, nodes, charge, near, waiting)
        if forced == DROPPED:
            continue
        if state and weight[last[state]] == 0:
            _keep_children(links, length, last[state], near, after)
        for node in nodes:
            if (forced != ANY and node != forced) or key + (near[node] - toll[node]) * waiting >= cutoff:
                continue
            cost, slot = paid[state] + near[node] * waiting, _slot_with(sets, slots, state, node, count)
            child = slots[slot]
            if child and cost >= paid[child]:
                continue
            value = cost + charge_after(guide, cuts, node, charge, after)
            value += smith(after, weight, nodes, node, pace, scratch)
            if value < cutoff:
                if not child:
                    child = slots[slot] = count
                    count += 1
                paid[child], estimate[child], previous[child], last[child] = cost, value, state, node
                size = push(keys, items, size, value, child)
    return count, size, -1


@kernel
def _survey(
    links: Adjacency, length: Floats, weight: Floats, sets: Bits, state: int, outside: Ints, near: Floats
) -> tuple[int, float]:
    """List the nodes outside the set, each with its shortest edge to it. Returns their number and their weight."""
    count, waiting = 0, 0.0
    for node in range(len(weight)):
        near[node] = np.inf
        if not holds(sets, state, node):
            outside[count] = node
            count, waiting = count + 1, waiting + weight[node]
            for slot in range(links.first[node], links.first[node + 1]):
                if holds(sets, state, links.head[slot]):
                    near[node] = length[links.edge[slot]]
                    break
    return count, waiting


@kernel
def _dominance(
    links: Adjacency,
    length: Floats,
    weight: Floats,
    sets: Bits,
    paid: Floats,
    slots: Ints,
    state: int,
    spare: int,
    ranked: Ints,
    charge: Floats,
    near: Floats,
    waiting: float,
) -> int:
    """The node that may as well come next, `ANY`, or `DROPPED` if no optimal plan passes through this set."""
    forced = ANY
    for node in ranked:
        if weight[node] > 0 and near[node] < np.inf:
            saving = least_saving(charge, weight, ranked, waiting, node, length[links.edge[links.first[node]]])
            larger = slots[_slot_with(sets, slots, state, node, spare)]
            if larger and paid[larger] < (paid[state] + saving) * (1 - ROUNDING):
                return DROPPED
            if forced == ANY and near[node] * waiting <= saving:
                forced = node
    return forced


@kernel
def _keep_children(links: Adjacency, length: Floats, parent: int, near: Floats, scratch: Floats) -> None:
    """Put out of reach the nodes whose shortest edge to the set does not lead to `parent`."""
    for node in range(len(near)):
        scratch[node], near[node] = near[node], np.inf
    for slot in range(links.first[parent], links.first[parent + 1]):
        if length[links.edge[slot]] == scratch[links.head[slot]]:
            near[links.head[slot]] = length[links.edge[slot]]


@kernel
def _slot_with(sets: Bits, slots: Ints, state: int, node: int, spare: int) -> int:
    """Write the set with one more node to the `spare` row, and find its slot."""
    for word in range(sets.shape[1]):
        sets[spare, word] = sets[state, word]
    sets[spare, node >> 6] |= 1 << (node & 63)
    return _slot(sets, slots, spare)


@kernel
def _slot(sets: Bits, slots: Ints, row: int) -> int:
    """Where in the hash table the row's set is, or belongs. An empty slot holds 0: the first set is never looked up."""
    code = np.uint64(0)
    for word in range(sets.shape[1]):
        code = (code ^ np.uint64(sets[row, word])) * np.uint64(0x9E3779B97F4A7C15)
        code = (code ^ (code >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    slot = int(np.int64(code >> np.uint64(32))) & (len(slots) - 1)
    while slots[slot]:
        difference = 0
        for word in range(sets.shape[1]):
            difference |= sets[slots[slot], word] ^ sets[row, word]
        if not difference:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@kernel
def _enter_all(sets: Bits, slots: Ints, count: int) -> None:
    for row in range(1, count):
        slots[_slot(sets, slots, row)] = row
