"""The exact method for any network: the dynamic program for trees, carried over to connected node sets.

A component is made by one edge between two smaller components, whose orders are interleaved before it. Unlike a
subtree, a node set can have several orders worth keeping, since a dearer one may end sooner. Each set keeps a *label*
for every order that no other beats whatever is built around it.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof.blocks import Join, Span, delay, doubled, join, unfolded
from spanloom_tasks.construction.connection_time.proof.findings import Findings, Proceed, Sums, demand_matrix, summable
from spanloom_tasks.construction.connection_time.proof.node_sets import (
    Stack,
    component,
    list_connected_sets,
    list_splits,
    neighbour_table,
    new_stack,
)
from spanloom_tasks.core import FloatMatrix, Floats, IntMatrix, Ints, inner, kernel

SLICE = 30_000
"""The splits to try between two calls of `proceed`."""

COST, LENGTH = range(2)
FIRST_BLOCK, LEFT, RIGHT, EDGE = range(4)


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


class _Labels(NamedTuple):
    """The row after the last label holds the first free block."""

    values: FloatMatrix
    links: IntMatrix
    blocks: FloatMatrix


def set_dp(network: Network, set_count: int, proceed: Proceed) -> Findings:
    """Solve a network that has `set_count` connected sets, in time proportional to the splits of them all."""
    nodes, by_length = network.node_count, np.argsort(network.length, kind="stable")
    ends, weights = 1 << network.u | 1 << network.v, summable(demand_matrix(network, np.arange(nodes)))
    graph = _Graph(neighbour_table(network), ends[by_length], network.length[by_length], weights)
    stack, parts, done = new_stack(nodes), np.empty(set_count, np.int64), 0
    sets = _list_sets(graph.neighbours, nodes, stack, set_count)
    room = 2 * set_count + nodes
    labels = _Labels(np.empty((room, 2)), np.zeros((room, 4), np.int64), np.empty((2 * room, 2)))
    while done < len(sets.masks):
        if not proceed():
            return Findings()
        done, full = _advance(graph, sets, labels, stack, parts, done)
        if full:
            labels = _Labels(*map(doubled, labels))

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
def _advance(graph: _Graph, sets: _Sets, labels: _Labels, stack: Stack, parts: Ints, done: int) -> tuple[int, bool]:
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
def _label_set(graph: _Graph, sets: _Sets, labels: _Labels, index: int, parts: Ints) -> int:
    """Try each split with all labels of its two parts. Returns the end of the set's labels, or -1 if out of room."""
    masks, shift, bucket, weight, first_label = sets
    values, links, blocks = labels
    whole, first = masks[index], int(first_label[index])
    weight[index], across, outside = _weigh(graph.weights, whole)
    end = first
    if end + 2 > len(values):
        return -1
    if not len(parts):
        values[end, COST] = values[end, LENGTH] = 0.0
        links[end, LEFT], links[end + 1, FIRST_BLOCK] = -1, links[end, FIRST_BLOCK]
        return end + 1
    for part in parts:
        one, other = _position(masks, shift, bucket, part), _position(masks, shift, bucket, whole ^ part)
        edge = _shortest_between(graph.ends, part, whole ^ part)
        last, between = graph.length[edge] if edge >= 0 else 0.0, weight[index] - weight[one] - weight[other]
        gain = max(0.0, between.real + between.imag)
        for a in range(first_label[one], first_label[one + 1]):
            for b in range(first_label[other], first_label[other + 1]):
                free = links[end, FIRST_BLOCK]
                if end + 2 > len(values) or free + len(graph.weights) > len(blocks):
                    return -1
                left, right = _span(links, a), _span(links, b)
                values[end, LENGTH] = length = values[a, LENGTH] + values[b, LENGTH] + last
                values[end, COST] = values[a, COST] + values[b, COST] + delay(blocks, left, right) + gain * length
                links[end + 1, FIRST_BLOCK] = join(blocks, left, right, last, gain, free)
                links[end, LEFT], links[end, RIGHT], links[end, EDGE] = a, b, edge
                for rival in range(first, end):
                    if _beats(values, links, blocks, rival, end, across, outside):
                        break
                else:
                    end = _admit(values, links, blocks, first, end, across, outside)
    return end


@inner
def _beats(
    values: FloatMatrix, links: IntMatrix, blocks: FloatMatrix, one: int, other: int, across: float, outside: float
) -> bool:
    """Whether an order is as good as another of the same set in every plan.

    The weight `across` the set's border waits for the whole order. A unit of the weight `outside` it, in a block of
    any density, is held up or holds the order up; the difference is greatest at the density of one of its own blocks.
    """
    longer = values[one, LENGTH] - values[other, LENGTH]
    lead = values[other, COST] - values[one, COST] - across * longer
    if lead < outside * max(0.0, longer):
        return False
    for corner in range(*_span(links, one)):
        if blocks[corner, 1] > 0:
            pace = blocks[corner, 0] / blocks[corner, 1]
            if lead < outside * (_hold(blocks, _span(links, one), pace) - _hold(blocks, _span(links, other), pace)):
                return False
    return True


@inner
def _hold(blocks: FloatMatrix, order: Span, pace: float) -> float:
    """What interleaving the order costs per unit of weight of a block that takes `pace` time for each."""
    total = 0.0
    for row in range(order[0], order[1]):
        total += min(blocks[row, 0], pace * blocks[row, 1])
    return total


@inner
def _admit(
    values: FloatMatrix, links: IntMatrix, blocks: FloatMatrix, first: int, new: int, across: float, outside: float
) -> int:
    """Drop the labels from `first` on that the new one beats, and close the gaps. Returns the labels' end."""
    end, free = first, links[first, FIRST_BLOCK]
    for label in range(first, new + 1):
        if label == new or not _beats(values, links, blocks, new, label, across, outside):
            start, stop = _span(links, label)
            values[end, COST], values[end, LENGTH] = values[label, COST], values[label, LENGTH]
            for column in range(4):
                links[end, column] = free if column == FIRST_BLOCK else links[label, column]
            for row in range(start, stop):
                blocks[free, 0], blocks[free, 1] = blocks[row, 0], blocks[row, 1]
                free += 1
            end += 1
    links[end, FIRST_BLOCK] = free
    return end


@inner
def _span(links: IntMatrix, label: int) -> Span:
    return links[label, FIRST_BLOCK], links[label + 1, FIRST_BLOCK]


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
