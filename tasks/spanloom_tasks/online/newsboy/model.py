"""The data and the checker."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE, agree
from spanloom_tasks.core import Floats, Invalid, Record, Table, field, require, shown

_ROUNDING = 1 + 10 * TIE


class Forecast(Table):
    low: Floats = field("The least demand in this scenario.")
    high: Floats = field("The greatest.")
    probability: Floats = field("Its probability. They add up to 1.", minimum=0)


class Instance(Record):
    demand_low: float = field("Demand is sure to be at least this.", above=0)
    demand_high: float = field("Demand is sure to be at most this.", above=0)
    order_cost: float = field("The cost of ordering a unit.", above=0)
    holding_cost: float = field("The further cost of a unit left over.", minimum=0)
    shortage_cost: float = field("The cost of a unit of demand not met; at least `order_cost`.", above=0)
    risk_tolerance: float | None = field("The most risk allowed. Null sets no limit.", default=None, minimum=1)
    reward_target: float | None = field("The least reward wanted. With it, risk is minimized.", default=None, minimum=1)
    forecast: Forecast | None = field(
        "Ranges of demand, which may overlap. Without it, the whole range has probability 1. For a belief P that "
        "demand lies in some range, give that range with P and the whole range with 1 - P.",
        default=None,
    )
    forecast_kind: str = field(
        "Whether a row counts with its worst demand, or with its mean over a uniform demand.",
        default="range",
        choices=("range", "uniform"),
    )

    @property
    def scenarios(self) -> Forecast:
        if self.forecast is not None:
            return self.forecast
        return Forecast(low=np.array([self.demand_low]), high=np.array([self.demand_high]), probability=np.ones(1))

    def validate(self) -> None:
        low, high, rows = self.demand_low, self.demand_high, self.scenarios
        if low > high:
            raise Invalid(f"demand_low, {shown(low)}, is above demand_high, {shown(high)}")
        if self.shortage_cost < self.order_cost:
            raise Invalid("shortage_cost is below order_cost, so it would never pay to order")
        if (self.holding_cost + self.shortage_cost) / self.order_cost * (high / low) * max(high, 1 / low) > 1e300:
            raise Invalid("the cost ratios overflow; use a narrower range of demand or of costs")
        if (bad := (rows.low > rows.high) | (rows.low < low) | (rows.high > high)).any():
            raise Invalid(f"forecast, row {bad.argmax()}: low to high must be a range in {shown(low)} to {shown(high)}")
        if abs(rows.probability.sum() - 1) > TIE:
            raise Invalid(f"the forecast's probabilities add up to {shown(rows.probability.sum())}, not 1")


class Solution(Record):
    order: float = field("The quantity to order.")
    worst_ratio: float | None = field("Its highest cost ratio over the whole range of demand.", default=None)
    forecast_ratio: float | None = field("Its cost ratio under the forecast.", default=None)
    risk: float | None = field("The worst ratio over the least that any order has.", default=None)
    reward: float | None = field("That least worst ratio over the forecast ratio.", default=None)
    order_low: float | None = field("The least order that the risk tolerance allows.", default=None)
    order_high: float | None = field("The greatest.", default=None)


def check(instance: Instance, solution: Solution) -> float:
    order, low, high = solution.order, instance.demand_low, instance.demand_high
    require(low <= order <= high, "the order is outside the range of demand")
    safest, tolerance = _least_worst_ratio(instance), instance.risk_tolerance or np.inf
    worst, expected = float(_at_ends(instance, order).max()), _forecast_ratio(instance, order)
    require(worst / safest <= tolerance * _ROUNDING, "the risk is above the tolerance")
    require(safest / expected * _ROUNDING >= (instance.reward_target or 0), "the reward is below the target")
    figures = {"worst_ratio": worst, "forecast_ratio": expected, "risk": worst / safest, "reward": safest / expected}
    for name, value in figures.items():
        require(agree(getattr(solution, name), value), f"{name} is wrong")
    for name, end, opposite in ("order_low", low, 1), ("order_high", high, 0):
        if (limit := getattr(solution, name)) is not None:
            allowed = low <= limit <= high and _at_ends(instance, limit).max() / safest <= tolerance * _ROUNDING
            beyond = limit + 8 * np.spacing(limit) * np.sign(end - limit)  # a steep risk leaps between floats
            reached = _at_ends(instance, beyond)[opposite] / safest >= tolerance * (1 - 1e-7)
            require(allowed and (limit == end or reached), f"{name} is wrong")
    return expected if instance.reward_target is None else worst / safest


def _cost_ratio(instance: Instance, order: float, demand: Floats) -> Floats:
    short, left = np.maximum(demand - order, 0), np.maximum(order - demand, 0)
    penalty = instance.shortage_cost / instance.order_cost * short + instance.holding_cost / instance.order_cost * left
    ratio: Floats = (order + penalty) / demand
    return ratio


def _at_ends(instance: Instance, order: float) -> Floats:
    return _cost_ratio(instance, order, np.array([instance.demand_low, instance.demand_high]))


def _least_worst_ratio(instance: Instance) -> float:
    """By bisection: a larger order does worse at the lowest demand, and better at the highest."""
    low, high = instance.demand_low, instance.demand_high
    while low < (middle := (low + high) / 2) < high:
        at_lowest, at_highest = _at_ends(instance, middle)
        low, high = (middle, high) if at_lowest < at_highest else (low, middle)
    return float(min(_at_ends(instance, low).max(), _at_ends(instance, high).max()))


def _forecast_ratio(instance: Instance, order: float) -> float:
    rows = instance.scenarios
    ratios = np.maximum(_cost_ratio(instance, order, rows.low), _cost_ratio(instance, order, rows.high))
    if instance.forecast_kind == "uniform":
        # On either side of the order the ratio is linear in 1/demand, so its mean is its value at the logarithmic mean.
        cut, total = np.clip(order, rows.low, rows.high), np.zeros(len(rows))
        for left, right in (rows.low, cut), (cut, rows.high):
            some = right > left
            width = (right - left)[some]
            total[some] += width * _cost_ratio(instance, order, width / np.log1p(width / left[some]))
        np.divide(total, rows.high - rows.low, out=ratios, where=rows.high > rows.low)
    return float(rows.probability @ ratios)
