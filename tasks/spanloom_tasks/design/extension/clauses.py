"""Decides whether the gates can get heights that serve all new nodes within a given diameter.

Each new node is a clause: one of its gates must be at least as high as the node is far from it. Two gates' heights and
the distance between them must fit in the diameter. The search is Davis-Putnam-Logemann-Loveland on those clauses, and
branches on the one with the fewest open choices for each dead end that it has caused.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import FloatMatrix, Floats, Ints, kernel


class Clauses(NamedTuple):
    """The choices of clause c fill the slots `first[c]` to `first[c + 1] - 1`."""

    first: Ints
    gate: Ints
    height: Floats
    between: FloatMatrix
    """The distances between gates."""
    dead_ends: Floats
    """One more than the dead ends that each clause has caused, over all searches."""


ALL_HOLD, DEAD_END = -1, -2


@kernel
def _next_choice(clauses: Clauses, floor: Floats, ceiling: Floats) -> int:
    """The slot with the most room in the most pressing clause that does not hold yet."""
    first, gate, height, _, dead_ends = clauses
    chosen, least = ALL_HOLD, np.inf
    for clause in range(len(dead_ends)):
        choices, roomiest, most_room, holds = 0, 0, -1.0, False
        for slot in range(first[clause], first[clause + 1]):
            if height[slot] <= floor[gate[slot]]:
                holds = True
                break
            room = ceiling[gate[slot]] - height[slot]
            if room >= 0:
                choices += 1
                if room > most_room:
                    roomiest, most_room = slot, room
        if holds:
            continue
        if not choices:
            dead_ends[clause] += 1
            return DEAD_END
        freedom = -height[roomiest] if choices == 1 else choices / dead_ends[clause]
        if freedom < least:
            chosen, least = roomiest, freedom
    return chosen


@kernel
def search(
    clauses: Clauses, diameter: float, floors: FloatMatrix, ceilings: FloatMatrix, depth: int, steps: int
) -> tuple[int, bool]:
    """Go on for some steps, with the limits on the heights at each depth in a row of `floors` and `ceilings`.

    Returns the new depth, which is -1 if no heights fit, and whether that row of `floors` satisfies every clause.
    """
    for _ in range(steps):
        slot = _next_choice(clauses, floors[depth], ceilings[depth])
        if slot == ALL_HOLD:
            return depth, True
        if slot == DEAD_END:
            depth -= 1
            if depth < 0:
                break
            continue
        gate, height = clauses.gate[slot], clauses.height[slot]
        for other in range(floors.shape[1]):
            apart = clauses.between[gate, other]
            floors[depth + 1, other] = max(floors[depth, other], height - apart)  # so much comes free
            ceilings[depth + 1, other] = min(ceilings[depth, other], diameter - height - apart)
        ceilings[depth, gate] = np.nextafter(height, -np.inf)
        depth += 1
    return depth, False
