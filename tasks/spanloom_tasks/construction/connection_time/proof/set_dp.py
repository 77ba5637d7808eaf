"""The exact method for any network: the dynamic program for trees, carried over to connected node sets.

A component is made by one edge between two smaller components, whose orders are interleaved before it. Unlike a
subtree, a node set can have several orders worth keeping, since a dearer one may end sooner. Each set keeps a *label*
for every order that no other beats whatever is built around it.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof.blocks import Join, doubled, unfolded
from spanloom_tasks.construction.connection_time.proof.findings import Findings, Proceed, Sums, demand_matrix, summable
from spanloom_tasks.construction.connection_time.proof.labels import (
    COST,
    Labels,
    add_lone_node,
    admit,
    has_room,
    is_hopeless,
    write_join,
)
from spanloom_tasks.construction.connection_time.proof.node_sets import (
    Stack,
    component,
    list_connected_sets,
    list_splits,
    neighbour_table,
    new_stack,
)
from spanloom_tasks.core import Floats, IntMatrix, Ints, inner, kernel

SLICE = 40_000
"""The splits to try between two calls of `proceed`."""


class _Graph(NamedTuple):
    neighbours: IntMatrix
    ends: Ints
    """Each edge as a mask, shortest first."""
    length: Floats
    weights: Sums


class _Sets(NamedTuple):
    masks: Ints
    """Rising, so that parts come before the whole."""
    shift: int
    bucket: Ints
    """By `mask >> shift`: the position of the first such mask."""
    weight: Sums
    first_label: Ints


def set_dp(network: Network, set_count: int, proceed: Proceed) -> Findings:
    """Solve a network that has `set_count` connected sets, in time proportional to the splits of them all."""
    nodes, by_length = network.node_count, np.argsort(network.length, kind="stable")
    ends, weights = 1 << network.u | 1 << network.v, summable(demand_matrix(network, np.arange(nodes)))
    graph = _Graph(neighbour_table(network), ends[by_length], network.length[by_length], weights)
    stack, parts, done = new_stack(nodes), np.empty(set_count, np.int64), 0
    sets = _list_sets(graph.neighbours, nodes, stack, set_count)
    room = 2 * set_count + nodes
    labels = Labels(np.empty((room, 3)), np.zeros((room, 4), np.int64), np.empty((2 * room, 2)))
    while done < len(sets.masks):
        if not proceed():
            return Findings()
        done, full = _advance(graph, sets, labels, stack, parts, done)
        if full:
            labels = Labels(*map(doubled, labels))

    def last_join(label: int) -> Join | None:
        _, left, right, edge = labels.links[label].tolist()
        if left < 0:
            return None
        whole, a, b = sets.weight[np.searchsorted(sets.first_label, [label, left, right], side="right") - 1]
        gain = whole - a - b
        return Join(left, right, int(by_length[edge]) if edge >= 0 else -1, max(0.0, gain.real + gain.imag))

    first, end = sets.first_label[-2:]
    best = int(first + labels.values[first:end, COST].argmin())
    return Findings(unfolded([best], last_join, network.length), labels.values[best, COST])


def _list_sets(neighbours: IntMatrix, node_count: int, stack: Stack, count: int) -> _Sets:
    """The connected sets, and the unions of the network's last components."""
    masks, rest, unions = np.empty(count, np.int64), (1 << node_count) - 1, []
    list_connected_sets(neighbours, node_count, stack, masks, 1, count)
    while (piece := component(neighbours, rest, rest)) != rest:
        unions.append(rest)
        rest ^= piece
    masks = np.append(masks, np.array(unions, np.int64))
    masks.sort()
    shift = max(0, node_count - count.bit_length())
    bucket = np.r_[0, np.bincount(masks >> shift).cumsum()]
    return _Sets(masks, shift, bucket, np.zeros(len(masks), complex), np.zeros(len(masks) + 1, np.int64))


@kernel
def _advance(graph: _Graph, sets: _Sets, labels: Labels, stack: Stack, parts: Ints, done: int) -> tuple[int, bool]:
    """Label a slice of the sets. Returns how many are done, and whether the labels need more room."""
    work = 0
    while work < SLICE and done < len(sets.masks):
        whole = sets.masks[done]
        parts[0] = whole ^ component(graph.neighbours, whole, whole)
        count = 1 if parts[0] else list_splits(graph.neighbours, whole, stack, parts)
        end = _label_set(graph, sets, labels, done, parts[:count])
        if end < 0:
            return done, True
        done, work = done + 1, work + count + 5
        sets.first_label[done] = end
    return done, False


@inner
def _label_set(graph: _Graph, sets: _Sets, labels: Labels, index: int, parts: Ints) -> int:
    """Try each split with all labels of its two parts. Returns the end of the set's labels, or -1 if out of room."""
    masks, shift, bucket, weight, first_label = sets
    whole, first, nodes = masks[index], int(first_label[index]), len(graph.weights)
    weight[index], across, outside = _weigh(graph.weights, whole)
    end, stakes = first, (weight[index].real, across, outside)
    if not len(parts):
        return add_lone_node(labels, end) if has_room(labels, end, nodes) else -1
    for part in parts:
        one, other = _position(masks, shift, bucket, part), _position(masks, shift, bucket, whole ^ part)
        edge = _shortest_between(graph.ends, part, whole ^ part)
        last, between = graph.length[edge] if edge >= 0 else 0.0, weight[index] - weight[one] - weight[other]
        gain = max(0.0, between.real + between.imag)
        for a in range(first_label[one], first_label[one + 1]):
            for b in range(first_label[other], first_label[other + 1]):
                if end > first and is_hopeless(labels.values, first, a, b, last, gain, stakes):
                    continue
                if not has_room(labels, end, nodes):
                    return -1
                write_join(labels, end, a, b, edge, last, gain)
                end = admit(labels, first, end, stakes)
    return end


@inner
def _weigh(weights: Sums, members: int) -> tuple[complex, float, float]:
    """The weight of the pairs inside the set, across its border, and outside."""
    inside = across = outside = 0j
    for a in range(len(weights)):
        to_members = to_others = 0j
        for b in range(a):
            if members >> b & 1:
                to_members += weights[a, b]
            else:
                to_others += weights[a, b]
        if members >> a & 1:
            inside, across = inside + to_members, across + to_others
        else:
            across, outside = across + to_members, outside + to_others
    return inside, across.real + across.imag, outside.real + outside.imag


@inner
def _position(masks: Ints, shift: int, bucket: Ints, mask: int) -> int:
    low, high = bucket[mask >> shift], bucket[(mask >> shift) + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if masks[middle] < mask else (low, middle)
    return int(low)


@inner
def _shortest_between(ends: Ints, one: int, other: int) -> int:
    for edge in range(len(ends)):
        if (ends[edge] & one != 0) & (ends[edge] & other != 0):
            return edge
    return -1
