"""The checker, which also works out the prices again, since they are unique."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE, agree
from spanloom_tasks.core import Floats, require
from spanloom_tasks.games.lot_sizing.model import Instance, Solution


def check(instance: Instance, solution: Solution) -> float:
    periods, quantity, setups = instance.periods, solution.orders.quantity, solution.orders.setups
    demand = instance.demand.sum(axis=0)
    require(len(quantity) == len(periods), "there must be an order row for each period")
    require((quantity >= 0).all(), "a quantity is negative")
    loads = quantity / periods.capacity
    enough = (setups >= loads * (1 - 2 * TIE)) & (setups >= (quantity > 0))
    require((enough & ((setups - 1 < loads) | (setups == (quantity > 0)))).all(), "a number of setups is wrong")
    stock = np.cumsum(quantity - demand)
    require(abs(stock[-1]) <= 2 * TIE * demand.sum(), "the orders do not add up to the demand")
    stock[np.abs(stock) <= 1e-12 * demand.sum()] = 0
    carrying = periods.holding_cost * stock.clip(0) + periods.backlog_cost * (-stock).clip(0)
    cost = float(periods.setup_cost @ setups + periods.unit_cost @ quantity + carrying[:-1].sum())

    require(agree(solution.prices, _prices(instance, demand)), "the prices are wrong")
    require(agree(solution.shares, instance.demand @ solution.prices), "a share is not the demand times the prices")
    require(agree(solution.recovery, solution.shares.sum() / cost if cost else 1), "the recovery is wrong")
    return cost


def _prices(instance: Instance, demand: Floats) -> Floats:
    periods, prices = instance.periods, np.full(len(demand), np.inf)
    for source in range(len(demand) if demand.any() else 0):
        half = periods.setup_cost[source] / 2
        rates = np.zeros(len(demand))
        np.cumsum(periods.holding_cost[source:-1], out=rates[source + 1 :])
        np.cumsum(periods.backlog_cost[:source][::-1], out=rates[:source][::-1])
        rates += periods.unit_cost[source] + half / periods.capacity[source]
        np.minimum(prices, np.maximum(rates, _paid_at(half, rates, demand)), out=prices)
    return np.where(demand > 0, prices, 0)


def _paid_at(half: float, rates: Floats, demand: Floats) -> float:
    """Newton's method from above: the contributions are convex in time, so no step passes the answer."""
    time = np.inf if half else 0.0
    while half and len(rates):
        time = min(time, float((half + rates @ demand) / demand.sum()))
        paying = rates < time * (1 - 1e-12)  # a huge demand pins the time to its own rate, and must then drop out
        if paying.all():
            break
        rates, demand = rates[paying], demand[paying]
    return time
