"""The best order. The worst ratio and the forecast ratio are both convex in it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Answer, Context, Floats, Infeasible, NoOptions
from spanloom_tasks.online.newsboy.model import Forecast, Instance, Solution


@dataclass(frozen=True)
class _Costs:
    """With x the order over the demand, the cost ratio is the larger of 1 + over (x - 1) and 1 + under (1 - x)."""

    over: float
    under: float

    def worst(self, order: float, low: Any, high: Any) -> Any:
        return 1 + np.maximum(self.over * (order - low) / low, self.under * (high - order) / high)

    def balance(self, low: Any, high: Any) -> Any:
        """The order that does equally badly at both ends of a range."""
        return np.clip(low * ((self.over + self.under) / (self.over + self.under * (low / high))), low, high)


class _Ranges:
    """A forecast whose rows count with their worst demand."""

    def __init__(self, costs: _Costs, rows: Forecast) -> None:
        self.costs, self.rows = costs, rows

    def ratio(self, order: float) -> float:
        return float(self.rows.probability @ self.costs.worst(order, self.rows.low, self.rows.high))

    def best_order(self, context: Context) -> float:
        """The first corner after which the slope is not negative."""
        costs, rows = self.costs, self.rows
        corners = costs.balance(rows.low, rows.high)
        falling, rising = rows.probability * costs.under / rows.high, rows.probability * costs.over / rows.low
        order = np.argsort(corners)
        turned = np.searchsorted(np.cumsum((falling + rising)[order]), falling.sum())
        return float(corners[order[min(int(turned), len(order) - 1)]])


class _Uniforms:
    """A forecast whose rows are uniform demands, or point masses."""

    def __init__(self, costs: _Costs, rows: Forecast) -> None:
        wide = rows.high > rows.low
        self.costs, self.span = costs, (float(rows.low.min()), float(rows.high.max()))
        self.low, self.high = rows.low[wide], rows.high[wide]
        self.density = rows.probability[wide] / (self.high - self.low)
        self.points, self.masses = rows.low[~wide], rows.probability[~wide]

    def ratio(self, order: float) -> float:
        cut, log_below, log_above = self._split(order)
        surplus, shortage = order * log_below - (cut - self.low), self.high - cut - order * log_above
        spread = self.high - self.low + self.costs.over * surplus + self.costs.under * shortage
        return float(self.density @ spread + self.masses @ self.costs.worst(order, self.points, self.points))

    def best_order(self, context: Context) -> float:
        """Bisect down to neighbouring floats, so that a point mass is met exactly."""
        low, high = self.span
        if self._slope_after(low) >= 0:
            return low
        while low < (middle := (low + high) / 2) < high:
            context.check_time()
            low, high = (middle, high) if self._slope_after(middle) < 0 else (low, middle)
        return high

    def _slope_after(self, order: float) -> float:
        _, log_below, log_above = self._split(order)
        at_points = np.where(order >= self.points, self.costs.over, -self.costs.under) / self.points
        spread = self.costs.over * log_below - self.costs.under * log_above
        return float(self.density @ spread + self.masses @ at_points)

    def _split(self, order: float) -> tuple[Floats, Floats, Floats]:
        """Where the order cuts each row, and the integrals of 1/demand below and above the cut."""
        cut = np.clip(order, self.low, self.high)
        return cut, np.log1p((cut - self.low) / self.low), np.log1p((self.high - cut) / cut)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    low, high, unit = instance.demand_low, instance.demand_high, instance.order_cost
    costs = _Costs(1 + instance.holding_cost / unit, (instance.shortage_cost - unit) / unit)
    forecast = (_Ranges if instance.forecast_kind == "range" else _Uniforms)(costs, instance.scenarios)

    def worst_ratio(order: float) -> float:
        return float(costs.worst(order, low, high))

    safest_order = _settled(worst_ratio, float(costs.balance(low, high)), low, high)
    safest = worst_ratio(safest_order)

    order_low, order_high = low, high
    if instance.risk_tolerance is not None:
        excess = instance.risk_tolerance * safest - 1
        order_high = min(high, max(safest_order, low * (1 + excess / costs.over)))
        if costs.under:
            order_low = max(low, min(safest_order, high * (1 - excess / costs.under)))

        order_low, order_high = (_within(worst_ratio, 1 + excess, end, safest_order) for end in (order_low, order_high))
    order = _settled(
        forecast.ratio, min(max(forecast.best_order(context), order_low), order_high), order_low, order_high
    )
    if instance.reward_target is not None:
        least, wanted = forecast.ratio(order), safest / instance.reward_target
        if least > wanted * (1 + TIE):
            raise Infeasible(f"the highest reward that an allowed order has is {safest / least:.9g}")
        order = _nearest_within(forecast, max(wanted, least * (1 + 1e-14)), order, safest_order)

    worst, expected = worst_ratio(order), forecast.ratio(order)
    solution = Solution(
        order=order,
        worst_ratio=worst,
        forecast_ratio=expected,
        risk=worst / safest,
        reward=safest / expected,
        order_low=order_low,
        order_high=order_high,
    )
    return Answer(solution, expected if instance.reward_target is None else solution.risk, solved_by="exact")


def _nearest_within(forecast: _Ranges | _Uniforms, level: float, inside: float, goal: float) -> float:
    """The order nearest to `goal` whose forecast ratio is at most `level`, given one whose ratio is below it."""
    if forecast.ratio(goal) <= level * (1 + TIE):
        return goal
    edge = float(brentq(lambda order: forecast.ratio(order) - level, inside, goal, xtol=1e-300, maxiter=5000))
    return _within(forecast.ratio, level, edge, inside)


def _within(ratio: Callable[[float], float], level: float, order: float, inside: float) -> float:
    """Undo a rounding that passed the level. Where one cost dwarfs the others, the order's last digit matters."""
    while order != inside and ratio(order) > level * (1 + TIE):
        order = math.nextafter(order, inside)
    return order


def _settled(ratio: Callable[[float], float], order: float, low: float, high: float) -> float:
    """The float with the least ratio, from one that is a rounding error away."""
    for end in low, high:
        while ratio(step := math.nextafter(order, end)) < ratio(order) * (1 - TIE):
            order = step
    return order
