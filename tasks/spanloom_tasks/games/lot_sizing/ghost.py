"""The cost shares, and the plan that they pay a fixed part of."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.ties import TIE, rising_order
from spanloom_tasks.core import Answer, Context, Deadline, Floats, Ints, NoOptions, OutOfTime
from spanloom_tasks.games.lot_sizing.model import Instance, Orders, Periods, Solution


class Plan(NamedTuple):
    orders: Orders
    cost: float


class Ghost(NamedTuple):
    prices: Floats
    source: Ints
    """For each period, the one in which its demand is ordered."""
    plan: Plan


def ghost(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    prices, _source, plan = run_ghost(instance, context)
    solution = solution_of(instance, prices, plan)
    return Answer(solution, float(solution.shares.sum()), solved_by="ghost")


def run_ghost(instance: Instance, context: Context) -> Ghost:
    periods, demand = instance.periods, instance.joint_demand
    count, wanted = len(demand), np.flatnonzero(demand)
    if not len(wanted):
        return Ghost(np.zeros(count), np.arange(count), plan_of(instance, np.zeros(count)))
    deadline = Deadline(0.7 * context.deadline.remaining, context.deadline)  # checking the prices is quadratic too

    paid, prices = np.zeros(count), np.full(count, np.inf)
    for period, rates in _loaded_rates(periods, range(count), deadline):
        if half := periods.setup_cost[period] / 2:
            payers = wanted[np.argsort(rates[wanted], kind="stable")]
            paid[period] = ((half + np.cumsum(demand[payers] * rates[payers])) / np.cumsum(demand[payers])).min()
        prices = np.minimum(prices, np.maximum(rates, paid[period]))

    least, source = np.full(count, np.inf), np.full(count, count)
    for period, rates in _loaded_rates(periods, rising_order(paid).tolist(), deadline):
        if (rates + least).min() > 2 * paid[period] * (1 + TIE):
            source[rates < least * np.where(period < source, 1 + TIE, 1 - TIE)] = period
            source[(rates == least) & (period < source)] = period
            least = np.minimum(least, rates)
    quantity = np.bincount(source, demand, count).astype(float)
    return Ghost(np.where(demand > 0, prices, 0), source, plan_of(instance, quantity))


def unit_rates(periods: Periods, source: int) -> Floats:
    """The cost of a unit ordered in one period, for the demand of each."""
    late, early = np.cumsum(periods.backlog_cost[:source][::-1])[::-1], np.cumsum(periods.holding_cost[source:-1])
    rates: Floats = periods.unit_cost[source] + np.concatenate([late, [0], early])
    return rates


def plan_of(instance: Instance, quantity: Floats) -> Plan:
    periods, demand = instance.periods, instance.joint_demand
    setups = np.maximum(np.ceil(quantity / periods.capacity * (1 - TIE)), quantity > 0).astype(np.int64)
    stock = np.cumsum(quantity - demand)[:-1]
    rate = np.where(stock > 0, periods.holding_cost[:-1], -periods.backlog_cost[:-1])
    carrying = rate @ np.where(np.abs(stock) > 1e-12 * demand.sum(), stock, 0)
    cost = periods.setup_cost @ setups + periods.unit_cost @ quantity + carrying
    return Plan(Orders(quantity=quantity, setups=setups), float(cost))


def solution_of(instance: Instance, prices: Floats, plan: Plan) -> Solution:
    shares = instance.demand @ prices
    recovery = float(shares.sum()) / plan.cost if plan.cost else 1.0
    return Solution(orders=plan.orders, prices=prices, shares=shares, recovery=recovery)


def _loaded_rates(periods: Periods, sources: Iterable[int], deadline: Deadline) -> Iterator[tuple[int, Floats]]:
    """The unit rates from each period, with half of its setup cost spread over a full load."""
    for source in sources:
        if deadline.passed:
            raise OutOfTime("the time limit passed before the shares were known; their time grows as periods squared")
        yield source, unit_rates(periods, source) + periods.setup_cost[source] / 2 / periods.capacity[source]
