"""The checker."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE, agree
from spanloom_tasks.core import Floats, require
from spanloom_tasks.games.facility_location.model import Instance, Solution


def check(instance: Instance, solution: Solution) -> float:
    node, weight, choices, opening = (
        instance.agents.node,
        instance.agents.weight,
        solution.choices,
        instance.opening_costs,
    )
    require(len(choices) == len(node), "there must be a choice for each agent")
    present = np.bincount(choices, weight, len(opening))
    rates = instance.distance[node, choices] + opening[choices] / present[choices]  # per unit of weight
    require(np.isfinite(rates).all(), "an agent picks a forbidden site")
    social_cost = float(rates @ weight)
    require(agree(solution.payments, rates * weight), "a payment is wrong")
    require(agree(solution.social_cost, social_cost), "the social cost is wrong")
    require((solution.social_bound or 0) <= social_cost * (1 + 1e-7), "the social bound is above the social cost")

    factor = 1.0
    for site in np.flatnonzero(np.isfinite(opening)):
        distance = instance.distance[node, site]
        tempted = np.flatnonzero((choices != site) & (distance * factor < rates))
        group = rates[tempted], distance[tempted], weight[tempted]
        require(opening[site] or group[1].all(), "an agent pays though it could be served free: the factor is infinite")
        if instance.strong:
            factor = _group_factor(*group, opening[site], present[site], factor)
        else:
            factor = float((group[0] / (group[1] + opening[site] / (present[site] + group[2]))).max(initial=factor))
    return 1.0 if factor <= 1 + TIE else factor


def _group_factor(
    rates: Floats, distance: Floats, weight: Floats, opening: float, present: float, best: float
) -> float:
    """A group loses nothing by all moving to one site. Who gains no more than `best` is in no better group."""
    while len(rates):
        gains = rates / (distance + opening / (present + weight.sum()))
        best = max(best, float(gains.min()))
        staying = gains > best
        rates, distance, weight = rates[staying], distance[staying], weight[staying]
    return best
