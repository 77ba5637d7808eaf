"""Improves a broadcast by doing without one of its sectors at a time."""

import numpy as np

from spanloom_tasks.core import Context
from spanloom_tasks.wireless.directional_broadcast.beams import Beams, Feeders
from spanloom_tasks.wireless.directional_broadcast.greedy import by_local_density

PAID = 1e-6
"""The share of its price at which a sector that is on is offered again, so that the best of those are taken first."""


def replace_sectors(beams: Beams, feeders: Feeders, context: Context) -> Feeders:
    """Rebuild with one sector as a last resort and the rest all but free, dearest first, until a pass gains nothing."""
    power, gained = beams.total_power(feeders), True
    while gained:
        active, gained = np.unique(feeders[feeders >= 0]), False
        for sector in active[np.argsort(-beams.power[active], kind="stable")]:
            if sector not in feeders:
                continue
            prices = beams.power.copy()
            prices[feeders[feeders >= 0]] *= PAID
            prices[sector] = power * beams.node_count
            if (trial := by_local_density(beams, prices, context.next_round)) is None:
                return feeders
            if beams.total_power(trial) < power:
                feeders, power, gained = trial, beams.total_power(trial), True
                context.report(power)
    return feeders
