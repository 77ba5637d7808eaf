"""The objective of a schedule, from the definition, in O((m + p) log n)."""

import numpy as np

from spanloom_tasks.construction._checking import SLACK, merges, opening_times, steps_until_joined
from spanloom_tasks.construction.connection_time.model import Instance, Solution
from spanloom_tasks.core import Floats, Ints, Refused, kernel, require, shown


def check(instance: Instance, solution: Solution) -> float:
    """An edge that serves no pair is allowed, so that any plan can be priced. It delays those after it."""
    edges, nodes, schedule = instance.edges, instance.nodes, solution.schedule
    times = opening_times(edges, schedule)
    parent, since, merged = merges(edges.u, edges.v, edges.built, schedule.edge, len(nodes))
    u, v, weight = _pairs(instance)
    joined = np.zeros(len(times))  # by the number of steps done
    apart = _add_pairs(joined, steps_until_joined(parent, since, u, v), u, v, weight)
    if apart >= 0:
        raise Refused(f"it never joins node {shown(nodes.id[u[apart]])} to node {shown(nodes.id[v[apart]])}")
    if instance.pairs is None and instance.depot is None:
        joined[:] = 0
        _add_products(joined, parent, since, merged, nodes.weight.copy())
    objective, wrong = _total(joined, times, schedule.weight_connected)
    require(wrong < 0, f"row {wrong} of the schedule states a wrong weight_connected")
    return objective


def _pairs(instance: Instance) -> tuple[Ints, Ints, Floats]:
    """The pairs to join. Without a table or a depot, joining all to the heaviest node joins every two."""
    if instance.pairs is not None:
        return instance.pairs.u, instance.pairs.v, instance.pairs.weight
    weight = instance.nodes.weight
    hub = instance.depot if instance.depot is not None else weight.argmax() if len(weight) else 0
    return np.full(len(weight), hub), np.arange(len(weight)), weight


@kernel
def _add_pairs(joined: Floats, steps: Ints, u: Ints, v: Ints, weight: Floats) -> int:
    """Returns a pair that has weight and is never joined, or -1."""
    for pair in range(len(u)):
        if weight[pair] > 0 and u[pair] != v[pair]:
            if steps[pair] < 0:
                return pair
            joined[steps[pair]] += weight[pair]
    return -1


@kernel
def _add_products(joined: Floats, parent: Ints, since: Ints, merged: Ints, mass: Floats) -> None:
    for node in merged:
        joined[since[node]] += mass[node] * mass[parent[node]]
        mass[parent[node]] += mass[node]


@kernel
def _total(joined: Floats, times: Floats, stated: Floats) -> tuple[float, int]:
    """The objective, and a row whose stated weight is wrong, or -1."""
    objective, connected = 0.0, joined[0]
    for step in range(len(stated)):
        objective += joined[step + 1] * times[step + 1]
        connected += joined[step + 1]
        if not abs(stated[step] - connected) <= SLACK * connected:
            return objective, step
    return objective, -1
