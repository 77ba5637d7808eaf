"""The sort, the greedy rules, the exact searches, and the choice between them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, Invalid, NoOptions, Record, field
from spanloom_tasks.scheduling._rounds import Sliced, in_rounds, in_time
from spanloom_tasks.scheduling.vehicle_exploration import exact as searches
from spanloom_tasks.scheduling.vehicle_exploration.fleet import Fleet
from spanloom_tasks.scheduling.vehicle_exploration.greedy import (
    CANDIDATES,
    EXCHANGE,
    SQUARE,
    Convoy,
    candidates,
    swapped,
)
from spanloom_tasks.scheduling.vehicle_exploration.model import Instance, Solution

MOST_ENUMERATED = 12
MOST_EXACT_WORK = 2**25 + 2**20
"""Enough for any 25 vehicles."""
MOST_IMPROVED = 1000
"""`auto` runs no cubic method on more vehicles."""


class Entropy(Record):
    entropy_limit: float = field("The greatest entropy at which to use `branch`.", default=3, minimum=0)


def ratio_sort(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    fleet = Fleet(instance)
    return _answer(fleet, fleet.by_reach, "ratio-sort")


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    fleet = Fleet(instance)
    return _answer(fleet, in_time(Convoy(fleet, SQUARE).build(), context), "greedy")


def improved_greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _improved_greedy(Fleet(instance), context)


def enumerate_orders(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.vehicles) > MOST_ENUMERATED:
        raise Invalid(f"enumerate takes at most {MOST_ENUMERATED} vehicles; use exact")
    return _searched(Fleet(instance), searches.all_orders, "enumerate", context)


def branch(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _branch(Fleet(instance), context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _exact(Fleet(instance), context)


def scheme(instance: Instance, options: Entropy, context: Context) -> Answer[Solution]:
    fleet = Fleet(instance)
    entropy = fleet.entropy()
    if not fleet.crosses:
        answer = _answer(fleet, fleet.by_reach, "ratio-sort")
    elif entropy <= options.entropy_limit + 1e-12:
        answer = _branch(fleet, context)
    else:
        answer = _improved_greedy(fleet, context)
    answer.solution.entropy = entropy
    return answer


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    fleet = Fleet(instance)
    if not fleet.crosses or fleet.state_count + searches.PLACE_WORK * len(fleet) <= MOST_EXACT_WORK:
        try:
            return _exact(fleet, context)
        except MemoryError:
            pass  # the run's memory limit leaves only the heuristics
    orders = [_by_exchange(fleet, context)]
    if len(fleet) <= MOST_IMPROVED:
        orders += _completions(fleet, candidates(fleet), context)
    return _answer(fleet, swapped(fleet, max(orders, key=fleet.distance), context), "auto")


def _branch(fleet: Fleet, context: Context) -> Answer[Solution]:
    context.require_memory(fleet.state_count * (250 + len(fleet) / 4), "use exact or auto")
    return _searched(fleet, searches.branch, "branch", context)


def _exact(fleet: Fleet, context: Context) -> Answer[Solution]:
    if not fleet.crosses:
        return _answer(fleet, fleet.by_reach, "ratio-sort")
    largest_table = 2.0 ** min(int(fleet.overtakers.max()), 500)
    context.require_memory(fleet.state_count + 40 * largest_table, "use auto, which turns to the heuristics")
    return _searched(fleet, searches.by_sets, "exact", context)


def _searched(
    fleet: Fleet, search: Callable[[Fleet], Sliced[searches.Found]], name: str, context: Context
) -> Answer[Solution]:
    """If the search is cut short, a greedy order stands."""
    fallback = _by_exchange(fleet, context)
    if (found := in_rounds(search(fleet), context)) is None:
        return _answer(fleet, fallback, name)
    return replace(_answer(fleet, found[0], name), bound=found[1])


def _by_exchange(fleet: Fleet, context: Context) -> Ints:
    convoy = Convoy(fleet, EXCHANGE)
    in_rounds(convoy.build(), context)
    return max(convoy.so_far(), fleet.by_reach, key=fleet.distance)


def _improved_greedy(fleet: Fleet, context: Context) -> Answer[Solution]:
    first, *others = candidates(fleet)
    orders = [in_time(Convoy(fleet, CANDIDATES, first).build(), context), *_completions(fleet, others, context)]
    return _answer(fleet, max(orders, key=fleet.distance), "improved-greedy")


def _completions(fleet: Fleet, farthest: list[int], context: Context) -> list[Ints]:
    """The best order that starts from one of these, if there is time for any."""
    best: list[Ints] = []
    for row in farthest:
        if not context.next_round() or (order := in_rounds(Convoy(fleet, CANDIDATES, row).build(), context)) is None:
            break
        best = [max([*best, order], key=fleet.distance)]
    return best


def _answer(fleet: Fleet, order: Ints, solved_by: str) -> Answer[Solution]:
    bound = fleet.bound() if fleet.crosses else fleet.distance(fleet.by_reach)
    return Answer(Solution(order=order, distance=np.cumsum(fleet.stretches(order))), bound, solved_by=solved_by)
