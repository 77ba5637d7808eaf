"""What a profile of choices costs, and how far it is from an equilibrium."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import FloatMatrix, Floats, Infeasible, Ints, inner, kernel
from spanloom_tasks.games.facility_location.model import Instance


class Game:
    """An instance in which every agent has a site. A distance is infinite wherever the pick is forbidden."""

    def __init__(self, instance: Instance) -> None:
        self.node, self.weight, self.opening = instance.agents.node, instance.agents.weight, instance.opening_costs
        self.distance = np.where(np.isfinite(self.opening), instance.distance, np.inf)
        self.strong = instance.strong
        self.site_counts: Ints = np.isfinite(self.distance).sum(axis=1)[self.node]
        if not self.site_counts.all():
            raise Infeasible(f"agent {self.site_counts.argmin()} has no site that it may pick")
        self.arrays = self.distance, self.opening, self.node, self.weight

    def alone(self) -> Ints:
        """Each agent's cheapest site if it had to pay for it alone."""
        choices, step = np.empty(len(self.node), np.int64), 1 + 100_000 // (1 + len(self.opening))
        for first in range(0, len(choices), step):
            rows = slice(first, first + step)
            choices[rows] = first_least(self.weight[rows, None] * self.distance[self.node[rows]] + self.opening)
        return choices

    def payments(self, choices: Ints) -> Floats:
        loads = np.bincount(choices, self.weight)
        payments: Floats = self.weight * (self.distance[self.node, choices] + self.opening[choices] / loads[choices])
        return payments

    def factor(self, choices: Ints, strong: bool) -> float:
        loads = np.bincount(choices, self.weight, len(self.opening)).astype(float)
        return factor_of(*self.arrays, choices, loads, np.empty(len(choices)), np.empty_like(choices), strong, np.inf)


def first_least(costs: FloatMatrix) -> Ints:
    """In each row, the first column that ties with the least."""
    first: Ints = (costs <= costs.min(axis=1, keepdims=True) * (1 + TIE)).argmax(axis=1)
    return first


@kernel
def factor_of(
    distance: FloatMatrix,
    opening: Floats,
    node: Ints,
    weight: Floats,
    choices: Ints,
    loads: Floats,
    rates: Floats,
    group: Ints,
    strong: bool,
    enough: float,
) -> float:
    """The profile's factor, or some value above `enough` if it is higher. `rates` and `group` are scratch space."""
    factor = 1.0
    for agent in range(len(node)):
        own, row = choices[agent], node[agent]
        rate = rates[agent] = distance[row, own] + opening[own] / loads[own]
        for site in range(len(opening)):
            if site != own and distance[row, site] * factor < rate:
                factor = max(factor, rate / (distance[row, site] + opening[site] / (loads[site] + weight[agent])))
        if factor > enough:
            return factor
    for site in range(len(opening) if strong else 0):
        size = 0
        for agent in range(len(node)):
            if choices[agent] != site and distance[node[agent], site] * factor < rates[agent]:
                group[size] = agent
                size += 1
        factor = _peel(distance, node, weight, rates, group, size, site, opening[site], loads[site], factor)
        if factor > enough:
            break
    return factor


@inner
def _peel(
    distance: FloatMatrix,
    node: Ints,
    weight: Floats,
    rates: Floats,
    group: Ints,
    size: int,
    site: int,
    opening: float,
    load: float,
    factor: float,
) -> float:
    """Raise the factor to the best that a part of the group gets at the site, dropping those who gain too little."""
    while size > 1:
        total = load
        for member in range(size):
            total += weight[group[member]]
        least, kept = np.inf, 0
        for member in range(size):
            agent = group[member]
            gain = rates[agent] / (distance[node[agent], site] + opening / total)
            least = min(least, gain)
            if gain > factor:
                group[kept] = agent
                kept += 1
        factor, size = max(factor, least), kept
    return factor
