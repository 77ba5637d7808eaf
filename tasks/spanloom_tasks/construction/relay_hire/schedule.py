"""From an order of hire to the order of the edges.

Every node has one free edge, which it carries without a relay. Any other edge waits for that node's hire. Each
schedule has this form, with a node's first edge as its free one.
"""

import numpy as np

from spanloom_tasks.construction.relay_hire.model import PHASES, Instance, Schedule, Solution
from spanloom_tasks.core import Floats, Ints, kernel


def scheduled(instance: Instance, hires: Ints, free_row: Ints) -> Solution:
    """Build each edge as soon as it can be. `hires` lists every inner node, and `free_row` is by node."""
    edges, rows = instance.edges, np.arange(len(instance.edges))
    turn = np.zeros(len(instance.nodes), np.int64)
    turn[hires] = np.arange(1, len(hires) + 1)
    waits_u, waits_v = (np.where(free_row[end] == rows, 0, turn[end]) for end in (edges.u, edges.v))
    rows = np.argsort(np.maximum(waits_u, waits_v), kind="stable")
    u, v = edges.u[rows], edges.v[rows]
    hired, phase = _tally(u, v, instance.nodes.rate)
    return Solution(schedule=Schedule(edge=rows, u=u, v=v, hired=hired, phase=np.array(PHASES, object)[phase]))


@kernel
def _tally(u: Ints, v: Ints, rate: Floats) -> tuple[Floats, Ints]:
    hired, phase, degree = np.zeros(len(u)), np.zeros(len(u), np.int64), np.zeros(len(rate), np.int64)
    total, most = 0.0, 0
    for step in range(len(u)):
        new_relays = 0
        for end in (u[step], v[step]):
            degree[end] += 1
            if degree[end] == 2:
                total += rate[end]
                new_relays += 1
        most = max(most, new_relays)
        hired[step], phase[step] = total, most
    return hired, phase
