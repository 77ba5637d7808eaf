"""Saves multiplexers by dealing out the sessions of two wavelengths afresh, in the best way."""

import itertools

import numpy as np

from spanloom_tasks.core import Context
from spanloom_tasks.routing.ring_grooming.exact import by_subsets
from spanloom_tasks.routing.ring_grooming.ring import Plan, Ring

MOST_SESSIONS = 13
"""Two wavelengths that hold more between them are left alone."""


def regroup_pairs(ring: Ring, start: Plan, context: Context) -> Plan:
    """Go through the pairs of wavelengths until none gains, or the rounds end."""
    plan, tried, gained = Plan(start.wavelength.copy(), start.slot.copy()), set[bytes](), True
    while gained:
        gained = False
        for one, other in itertools.combinations(np.unique(plan.wavelength).tolist(), 2):
            sessions = np.flatnonzero((plan.wavelength == one) | (plan.wavelength == other))
            if not 2 <= len(sessions) <= MOST_SESSIONS or sessions.tobytes() in tried:
                continue
            tried.add(sessions.tobytes())
            if not context.next_round():
                return plan
            part = ring.only(sessions)
            now = part.multiplexers(plan.wavelength[sessions])
            if now > part.bound() and (found := by_subsets(part, context)) and found[1] < now:
                free = np.append([one, other], plan.wavelength.max() + 1 + np.arange(len(sessions)))
                plan.wavelength[sessions], plan.slot[sessions] = free[found[0].wavelength], found[0].slot
                gained = True
    return plan
