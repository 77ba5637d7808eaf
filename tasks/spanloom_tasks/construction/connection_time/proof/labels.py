"""Orders of one node set, and when one makes another needless."""

from typing import NamedTuple

from spanloom_tasks.construction.connection_time.proof.blocks import Span, delay, join
from spanloom_tasks.core import FloatMatrix, IntMatrix, inner

COST, LENGTH, PEAK = range(3)
"""The columns of `values`. The peak is the density of the first block."""

FIRST_BLOCK, LEFT, RIGHT, EDGE = range(4)
"""The columns of `links`."""

Stakes = tuple[float, float, float]
"""The weight of the pairs inside a set (rounded down), across its border, and outside."""


class Labels(NamedTuple):
    """A row for each order. The row after the last holds the first free block."""

    values: FloatMatrix
    links: IntMatrix
    blocks: FloatMatrix


@inner
def has_room(labels: Labels, label: int, node_count: int) -> bool:
    return label + 2 <= len(labels.values) and labels.links[label, FIRST_BLOCK] + node_count <= len(labels.blocks)


@inner
def add_lone_node(labels: Labels, label: int) -> int:
    values, links, _ = labels
    values[label, COST] = values[label, LENGTH] = values[label, PEAK] = 0.0
    links[label, LEFT], links[label + 1, FIRST_BLOCK] = -1, links[label, FIRST_BLOCK]
    return label + 1


@inner
def write_join(labels: Labels, label: int, a: int, b: int, edge: int, last: float, gain: float) -> None:
    """Write the order that interleaves two others, and then builds an edge of length `last` that connects `gain`."""
    values, links, blocks = labels
    left, right, free = _span(links, a), _span(links, b), links[label, FIRST_BLOCK]
    values[label, LENGTH] = length = values[a, LENGTH] + values[b, LENGTH] + last
    values[label, COST] = values[a, COST] + values[b, COST] + delay(blocks, left, right) + gain * length
    links[label + 1, FIRST_BLOCK] = join(blocks, left, right, last, gain, free)
    values[label, PEAK] = blocks[free, 1] / blocks[free, 0]
    links[label, LEFT], links[label, RIGHT], links[label, EDGE] = a, b, edge


@inner
def is_hopeless(values: FloatMatrix, rival: int, a: int, b: int, last: float, gain: float, stakes: Stakes) -> bool:
    """Whether the rival beats such a join even if it has no delay and is all at its peak density. Most are."""
    inside, across, outside = stakes
    length, peak = values[a, LENGTH] + values[b, LENGTH] + last, max(values[a, PEAK], values[b, PEAK])
    cost, soonest = (
        values[a, COST] + values[b, COST] + gain * length,
        inside / peak if peak * length > inside else length,
    )
    lead = cost - values[rival, COST] + across * (length - values[rival, LENGTH])
    return bool(lead >= outside * max(0.0, values[rival, LENGTH] - soonest))


@inner
def admit(labels: Labels, first: int, new: int, stakes: Stakes) -> int:
    """Keep the new label unless one from `first` on beats it, and drop those that it beats. Returns the labels' end."""
    values, links, blocks = labels
    for rival in range(first, new):
        if _beats(labels, rival, new, stakes):
            return new
    end, free = first, links[first, FIRST_BLOCK]
    for label in range(first, new + 1):
        if label == new or not _beats(labels, new, label, stakes):
            start, stop = _span(links, label)
            for column in range(3):
                values[end, column] = values[label, column]
            for column in range(4):
                links[end, column] = free if column == FIRST_BLOCK else links[label, column]
            for row in range(start, stop):
                blocks[free, 0], blocks[free, 1] = blocks[row, 0], blocks[row, 1]
                free += 1
            end += 1
    links[end, FIRST_BLOCK] = free
    return end


@inner
def _beats(labels: Labels, one: int, other: int, stakes: Stakes) -> bool:
    """Whether an order is as good as another of the same set in every plan.

    The weight across the set's border waits for the whole order. A unit of the weight outside it, in a block of any
    density, is held up or holds the order up; the difference is greatest at the density of one of its own blocks.
    """
    (values, links, blocks), (_, across, outside) = labels, stakes
    longer = values[one, LENGTH] - values[other, LENGTH]
    lead = values[other, COST] - values[one, COST] - across * longer
    if lead < outside * max(0.0, longer):
        return False
    ours, theirs = _span(links, one), _span(links, other)
    for corner in range(ours[0], ours[1]):
        if blocks[corner, 1] > 0:
            pace = blocks[corner, 0] / blocks[corner, 1]
            if lead < outside * (_hold(blocks, ours, pace) - _hold(blocks, theirs, pace)):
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
def _span(links: IntMatrix, label: int) -> Span:
    return links[label, FIRST_BLOCK], links[label + 1, FIRST_BLOCK]
