"""What a step between two nodes of a network costs."""

import numpy as np

from spanloom_tasks.core import Floats, Ints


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
