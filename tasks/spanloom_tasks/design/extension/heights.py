"""The best extension with no centre off the core: choose how deep a tree may hang on each gate."""

import itertools
import math

import numpy as np

from spanloom_tasks.core import Context, Floats
from spanloom_tasks.design.extension.centers import Network, Plan
from spanloom_tasks.design.extension.clauses import Clauses, search

WORK_PER_ROUND = 2_000_000
PROBES = (1 / 2, 1, 1 / 8)
"""Where in the gap to ask, in turn: bisection, a proof of the best plan, and an easier rise of the bound."""


def memory_needed(network: Network) -> float:
    return 64.0 * len(network.gates) * (len(network.gates) + int((~network.core).sum()) + 1)


def best_heights(network: Network, plan: Plan, context: Context) -> Plan:
    """Improve the plan and raise its bound, which need hold only for extensions of this kind, until they meet."""
    if context.meets(plan.diameter, plan.bound) or not (measured := _measure(network, context)):
        return plan
    clauses, eccentricity = measured
    rows, best, bound = plan.rows, plan.diameter, max(plan.bound, float(eccentricity.max()))
    attempt = _Attempt(clauses, eccentricity)
    for share in itertools.cycle(PROBES):
        if context.meets(best, bound) or not context.next_round():
            break
        diameter = min(bound + share * (best - bound), best * (1 - 1e-10))
        if context.whole:
            diameter = float(math.floor(diameter))
        heights, refuted = attempt.run(diameter, context)
        if refuted:
            bound = diameter + context.whole
        elif heights is not None:
            rows = network.outward.grow(network.gates, -heights)[1]
            best = max(bound, float((heights + (clauses.between + heights).max(axis=1).clip(eccentricity)).max()))
            context.report(best)
    return Plan(rows, best, bound)


class _Attempt:
    """Searches that start afresh, and get more rounds each time that one of them runs out."""

    def __init__(self, clauses: Clauses, eccentricity: Floats) -> None:
        self._clauses, self._eccentricity, self._rounds = clauses, eccentricity, 1.0
        self._floors, self._ceilings = np.zeros((2, len(clauses.dead_ends) + 1, len(eccentricity)))
        self._steps = 1 + WORK_PER_ROUND // (len(clauses.gate) + len(eccentricity))

    def run(self, diameter: float, context: Context) -> tuple[Floats | None, bool]:
        """Heights that fit the diameter if it finds any, and whether it proved that there are none."""
        self._ceilings[0] = np.minimum(diameter / 2, diameter - self._eccentricity)
        depth = 0
        for _ in range(int(self._rounds)):
            if not context.next_round():
                break
            depth, found = search(self._clauses, diameter, self._floors, self._ceilings, depth, self._steps)
            if found or depth < 0:
                return self._floors[depth].copy() if found else None, not found
        self._rounds *= 1.3
        return None, False


def _measure(network: Network, context: Context) -> tuple[Clauses, Floats] | None:
    """The clauses, and each gate's eccentricity within the core. None if the rounds run out first."""
    gates, new = network.gates, ~network.core
    between, eccentricity = np.empty((len(gates), len(gates))), np.empty(len(gates))
    heights = np.empty((int(new.sum()), len(gates)))
    for column, gate in enumerate(gates):
        if not context.next_round():
            return None
        onward, outward = network.onward.distances_from(gate), network.outward.distances_from(gate)
        between[column], eccentricity[column] = onward[gates], onward[network.core].max()
        # A node that is nearer by way of another gate is better served from there.
        heights[:, column] = np.where(outward <= onward, outward, np.inf)[new]
    useful = heights < np.inf
    first, gate_of_slot = np.append(0, useful.sum(axis=1).cumsum()), np.flatnonzero(useful) % len(gates)
    return Clauses(first, gate_of_slot, heights[useful], between, np.ones(len(heights))), eccentricity
