"""Two ways down the energy, each done in slices that end when the tally of work reaches `until`."""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import FloatMatrix, Floats, Ints, inner, kernel
from spanloom_tasks.geometry.circle_packing.energy import Neighbours, energy

MEMORY = 6
"""The steps from which L-BFGS estimates the curvature."""

WINDOW = 10
"""The steps over which progress is judged."""

HOPE = 12.0
"""A descent is given up once its target is further off than this many windows at the present pace."""

SUCCESS = 1e-8
"""The energy below which the paper counts a layout as free of overlap."""


class Trail(NamedTuple):
    """What a descent carries from slice to slice."""

    moves: FloatMatrix
    turns: FloatMatrix
    """The change of gradient over each of the last moves."""
    curvature: Floats
    weight: Floats
    gradient: Floats
    direction: Floats
    steps: Ints
    """The steps taken, and how many of the last ones are remembered."""
    marks: Floats
    """The value when the window began, and the scale of a step."""


def new_trail(size: int) -> Trail:
    history, factors, vectors = np.zeros((2, MEMORY, size)), np.zeros((2, MEMORY)), np.zeros((2, size))
    return Trail(history[0], history[1], factors[0], factors[1], vectors[0], vectors[1], np.zeros(2, int), np.zeros(2))


@kernel
def quasi_newton(
    near: Neighbours, trail: Trail, layout: Floats, pressure: float, tolerance: float, target: float, until: int
) -> tuple[float, bool]:
    """L-BFGS on the centres and the container's radius. Returns the value, and whether the descent is over.

    It is over when a window gains less than `tolerance` times the overlap energy, or `target` is out of reach.
    """
    gradient, direction, steps, marks = trail.gradient, trail.direction, trail.steps, trail.marks
    value = energy(near, layout, pressure, gradient)
    if steps[0] == 0:
        steps[1], marks[0], marks[1] = 0, value, 0.2
    while near.tally[1] < until:
        _aim(trail)
        slope, slot = _dot(gradient, direction), steps[0] % MEMORY
        if not slope < 0:
            return value, True
        move, turn = trail.moves[slot], trail.turns[slot]
        for place in range(len(layout)):
            move[place], turn[place] = layout[place], gradient[place]
        # Bracket a length that meets the weak Wolfe conditions. No step carries the items far on average.
        longest = math.sqrt(len(layout) / _dot(direction, direction)) * near.margin
        before, length, low, high = value, min(1.0, longest), 0.0, math.inf
        for _ in range(30):
            for place in range(len(layout)):
                layout[place] = move[place] + length * direction[place]
            value = energy(near, layout, pressure, gradient)
            if not value <= before + 1e-4 * length * slope:
                high = length
            elif length < longest and _dot(gradient, direction) < 0.9 * slope:
                low = length
            else:
                break
            length = min(4 * length, longest) if high == math.inf else low + 0.3 * (high - low)
        if not value < before:
            for place in range(len(layout)):
                layout[place] = move[place]
            return before, True
        for place in range(len(layout)):
            move[place], turn[place] = layout[place] - move[place], gradient[place] - turn[place]
        curvature, square = _dot(move, turn), _dot(turn, turn)
        steps[0] += 1
        if curvature > 1e-8 * square > 0:
            trail.curvature[slot], marks[1], steps[1] = curvature, curvature / square, min(steps[1] + 1, MEMORY)
        else:
            steps[1] = 0
        if steps[0] % WINDOW == 0:
            gain, marks[0] = marks[0] - value, value
            if gain <= tolerance * (value - pressure * layout[-1]) or value - target > HOPE * gain:
                return value, True
    return value, False


@inner
def _aim(trail: Trail) -> None:
    """Set the direction by the two-loop recursion."""
    direction, taken, remembered = trail.direction, trail.steps[0], trail.steps[1]
    for place in range(len(direction)):
        direction[place] = -trail.gradient[place]
    for step in range(taken - 1, taken - remembered - 1, -1):
        slot = step % MEMORY
        trail.weight[slot] = _dot(trail.moves[slot], direction) / trail.curvature[slot]
        _add(direction, -trail.weight[slot], trail.turns[slot])
    scale = trail.marks[1]
    for place in range(len(direction)):
        direction[place] *= scale
    for step in range(taken - remembered, taken):
        slot = step % MEMORY
        excess = _dot(trail.turns[slot], direction) / trail.curvature[slot]
        _add(direction, trail.weight[slot] - excess, trail.moves[slot])


@inner
def _dot(one: Floats, other: Floats) -> float:
    """Four sums side by side: several times faster than one, and rounded alike on every machine."""
    first = second = third = fourth = 0.0
    for block in range(len(one) >> 2):
        first += one[4 * block] * other[4 * block]
        second += one[4 * block + 1] * other[4 * block + 1]
        third += one[4 * block + 2] * other[4 * block + 2]
        fourth += one[4 * block + 3] * other[4 * block + 3]
    return (first + second) + (third + fourth)


@inner
def _add(total: Floats, factor: float, vector: Floats) -> None:
    for place in range(len(total)):
        total[place] += factor * vector[place]


@kernel
def steepest(near: Neighbours, trail: Trail, layout: Floats, until: int) -> tuple[float, bool]:
    """The paper's descent in a fixed container: step 1, times 0.8 whenever the energy does not fall."""
    value = energy(near, layout, 0.0, trail.gradient)
    if trail.steps[0] == 0:
        trail.marks[1] = 1.0
    while near.tally[1] < until:
        trail.gradient[-1] = 0.0
        _add(layout, -trail.marks[1], trail.gradient)
        before, value = value, energy(near, layout, 0.0, trail.gradient)
        trail.steps[0] += 1
        if value >= before:
            trail.marks[1] *= 0.8
        if value < SUCCESS or trail.marks[1] < 0.01 or 0 < before - value < 1e-4 * value:
            return value, True
    return value, False
