"""The distance from each point of an edge to the farthest of some terminals.

A terminal is reached through one end or the other, so its distance along the edge has the shape of a tent. Only the
terminals that no other exceeds from both ends show in the highest of these tents. They are the edge's front.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Flags, Floats, Ints, kernel


class Fronts(NamedTuple):
    """Edge e has the slots `first[e]` to `first[e + 1] - 1`, along which `from_u` falls and `from_v` rises."""

    first: Ints
    from_u: Floats
    from_v: Floats


def empty_fronts(edge_count: int) -> Fronts:
    return Fronts(np.zeros(edge_count + 1, np.int64), np.empty(0), np.empty(0))


def restricted(fronts: Fronts, kept: Flags) -> Fronts:
    """The fronts of the edges that are kept."""
    sizes = np.diff(fronts.first)
    slots = np.repeat(kept, sizes)
    return Fronts(np.append(0, sizes[kept].cumsum()), fronts.from_u[slots], fronts.from_v[slots])


@kernel
def with_terminal(old: Fronts, from_u: Floats, from_v: Floats) -> Fronts:
    """The fronts with one more terminal, given its distance from the ends of every edge."""
    first = np.empty(len(old.first), np.int64)
    new_u, new_v = np.empty(old.first[-1] + len(from_u)), np.empty(old.first[-1] + len(from_u))
    size = first[0] = 0
    for edge in range(len(from_u)):
        a, b, settled = from_u[edge], from_v[edge], False
        for slot in range(old.first[edge], old.first[edge + 1]):
            old_a, old_b = old.from_u[slot], old.from_v[slot]
            if old_a >= a and old_b >= b:
                settled = True
            elif old_a <= a and old_b <= b:
                continue
            elif old_a < a and not settled:
                new_u[size], new_v[size], size, settled = a, b, size + 1, True
            new_u[size], new_v[size], size = old_a, old_b, size + 1
        if not settled:
            new_u[size], new_v[size], size = a, b, size + 1
        first[edge + 1] = size
    return Fronts(first, new_u[:size], new_v[:size])


@kernel
def _farthest(from_u: Floats, from_v: Floats, slot: int, end: int, to_u: float, to_v: float) -> tuple[float, int]:
    """The highest tent at a point, and its slot. As the point moves towards v, that slot never moves back."""
    height = min(from_u[slot] + to_u, from_v[slot] + to_v)
    while slot + 1 < end and from_u[slot + 1] + to_u >= height:
        slot += 1
        height = min(from_u[slot] + to_u, from_v[slot] + to_v)
    return height, slot


@kernel
def lowest_points(sources: Fronts, destinations: Fronts, length: Floats) -> tuple[Floats, Floats]:
    """For each edge, the least sum of the two farthest distances, and how far from u it is met. No front is empty."""
    least, offsets = np.empty(len(length)), np.zeros(len(length))
    for edge in range(len(length)):
        start, end = sources.first[edge], sources.first[edge + 1]
        source, destination, last = start, destinations.first[edge], destinations.first[edge + 1]
        least[edge] = np.inf
        for split in range(start, end + 1):
            # The paper tries the tents' peaks. The minima are at the ends, or where two sources' tents cross.
            to_u = 0.0 if split == start else length[edge]
            if start < split < end:
                crossing = (sources.from_v[split - 1] - sources.from_u[split] + length[edge]) / 2
                to_u = min(max(crossing, 0.0), length[edge])
            to_v = length[edge] - to_u
            inbound, source = _farthest(sources.from_u, sources.from_v, source, end, to_u, to_v)
            outbound, destination = _farthest(destinations.from_u, destinations.from_v, destination, last, to_u, to_v)
            if inbound + outbound < least[edge]:
                least[edge], offsets[edge] = inbound + outbound, to_u
    return least, offsets
