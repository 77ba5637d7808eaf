"""The costs on a network's links: whether they can be added up, and what a step between two nodes costs."""

import math

import numpy as np

from spanloom_tasks.core import Floats, Ints, Invalid

LARGEST_TOTAL = 1e290
"""Leaves room to count every cost many times over."""


def require_summable(costs: Floats, what: str) -> None:
    if float(costs.max(initial=0)) * len(costs) > LARGEST_TOTAL:
        raise Invalid(f"the {what} are too large to add up; use smaller units")


def all_whole(costs: Floats) -> bool:
    return bool((costs == np.floor(costs)).all())


def solver_unit(upper_bound: float) -> float:
    """The power of two to divide costs by, so that a solver's absolute tolerances suit an optimum of this size."""
    return math.ldexp(1.0, max(math.frexp(upper_bound)[1] - 20, -1074))


def step_costs(links: tuple[Ints, Ints], costs: Floats, steps: tuple[Ints, Ints], *, directed: bool) -> Floats:
    """For each step, the cost of the cheapest link between its two nodes, or infinity if there is none."""
    offered, asked = (
        (u << 32 | v) if directed else (np.minimum(u, v) << 32 | np.maximum(u, v)) for u, v in (links, steps)
    )
    pairs, pair_of_step = np.unique(asked, return_inverse=True)
    cheapest = np.full(len(pairs), np.inf)
    if len(pairs):
        touched = np.zeros(max(int(ends.max(initial=0)) for ends in (*links, *steps)) + 1, bool)
        touched[steps[0]] = touched[steps[1]] = True
        rows = np.flatnonzero(touched[links[0]] & touched[links[1]])
        place = np.searchsorted(pairs, offered[rows]).clip(max=len(pairs) - 1)
        used = pairs[place] == offered[rows]
        np.minimum.at(cheapest, place[used], costs[rows[used]])
    return cheapest[pair_of_step]
