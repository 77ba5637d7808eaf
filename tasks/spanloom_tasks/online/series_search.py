"""When to accept a price, knowing only the range of those to come."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import (
    Answer,
    Context,
    Floats,
    Invalid,
    Method,
    NoOptions,
    Problem,
    Record,
    Scale,
    Sense,
    Table,
    Texts,
    field,
    require,
    shown,
)
from spanloom_tasks.online._shared import ratio_field


class Periods(Table):
    scale: Floats = field("What a unit of price is worth in this period, as after discounting.", above=0)
    cost: Floats = field("What is deducted from a sale in this period, such as the fees so far.")
    name: Texts | None = name_column()


class Instance(Record):
    price_low: float = field("No price is lower.", above=0)
    price_high: float = field("No price is higher.", above=0)
    periods: Periods = field("A sale at price p pays scale p - cost. That must be positive, and never rise with time.")
    prices: Floats = field("The prices, in the order shown.")
    known_duration: bool = field(
        "Whether there is a price for every period. If not, the series may stop early, and the seller learns that a "
        "price is the last when it is shown.",
        default=True,
    )

    def validate(self) -> None:
        count, low, high = len(self.periods), self.price_low, self.price_high
        if low > high:
            raise Invalid(f"price_low, {shown(low)}, is above price_high, {shown(high)}")
        if not count or not len(self.prices):
            raise Invalid("there must be at least one period and one price")
        if len(self.prices) > count or (self.known_duration and len(self.prices) < count):
            hint = "" if len(self.prices) > count else "; set known_duration to false if the series may stop early"
            raise Invalid(f"there are {len(self.prices)} prices for {count} periods{hint}")
        if (outside := (self.prices < low) | (self.prices > high)).any():
            row = int(outside.argmax())
            raise Invalid(f"prices, row {row}: {shown(self.prices[row])} is outside {shown(low)} to {shown(high)}")
        if float(self.periods.scale.max()) * high + float(np.abs(self.periods.cost).max()) > 1e300:
            raise Invalid("the profits overflow; use larger units")
        for price in low, high:
            profit = self.periods.scale * price - self.periods.cost
            if (rises := np.diff(profit) > TIE * np.abs(profit[1:])).any():
                row = int(rises.argmax()) + 1
                raise Invalid(f"periods, row {row}: a price of {shown(price)} pays more than in the period before")
            if profit[-1] <= 0:
                raise Invalid(f"a price of {shown(price)} pays {shown(profit[-1])} in the last period: not a profit")


class Solution(Record):
    period: int = field("The period whose price is accepted.", row_of="periods")
    ratio: float | None = ratio_field()
    thresholds: Floats | None = field(
        "For each period, the least price in range that the rule would take. Null from `exact`.", default=None
    )


def check(instance: Instance, solution: Solution) -> float:
    period, prices, thresholds = solution.period, instance.prices, solution.thresholds
    require(period < len(prices), "the series stops before the period accepted")
    if thresholds is not None:
        require(len(thresholds) == len(instance.periods), "there must be a threshold for each period")
        in_range = instance.price_low <= thresholds.min() and thresholds.max() <= instance.price_high
        require(
            in_range and thresholds[-1] == instance.price_low, "a threshold is out of range, or the last not lowest"
        )
        deducted = np.abs(instance.periods.cost) / instance.periods.scale
        require(
            (prices[:period] < (thresholds + 1e-15 * deducted)[:period]).all(), "an earlier price meets its threshold"
        )
        meets = prices[period] >= thresholds[period] - 2 * TIE * (thresholds[period] + deducted[period])
        require(meets or period == len(prices) - 1, "the price accepted is below its threshold")
    return float(instance.periods.scale[period] * prices[period] - instance.periods.cost[period])


def _profits(instance: Instance) -> Floats:
    shown_count = len(instance.prices)
    return instance.periods.scale[:shown_count] * instance.prices - instance.periods.cost[:shown_count]


def threshold(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    scale, cost = instance.periods.scale, instance.periods.cost
    least_now, most_next = scale * instance.price_low - cost, scale[1:] * instance.price_high - cost[1:]
    ratio = 1.0
    if len(most_next):
        balanced = np.sqrt(most_next[0]) / np.sqrt(least_now)
        ratio = float(max(1, np.maximum(most_next / least_now[:-1], balanced[:-1]).min(initial=balanced[-1])))
    wanted = np.append(most_next / ratio, least_now[-1])
    profits = _profits(instance)
    taken = profits >= wanted[: len(profits)] * (1 - TIE)
    taken[-1] = True
    thresholds = np.clip((wanted + cost) / scale, instance.price_low, instance.price_high)
    thresholds[-1] = instance.price_low
    solution = Solution(period=int(taken.argmax()), ratio=ratio, thresholds=thresholds)
    return Answer(solution, float(profits.max()), solved_by="threshold")


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    profits = _profits(instance)
    best = float(profits.max())
    return Answer(Solution(period=int((profits >= best * (1 - TIE)).argmax()), ratio=1.0), best)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    count = max(size, 1)
    return {
        "price_low": 20,
        "price_high": 100,
        "periods": {"scale": np.linspace(1, 0.9, count).round(4), "cost": np.linspace(0, 3, count).round(2)},
        "prices": rng.integers(20, 101, count),
    }


PROBLEM = Problem(
    id="online.series-search",
    summary="Decide when to sell an asset as price quotes come in, knowing only their range, when waiting costs money",
    definition="Prices are shown one at a time. Accept exactly one, at the moment that it is shown, for the highest "
    "profit. The bound is the best profit in hindsight.",
    source="Xu, Zhang and Zheng, *Optimal Algorithms for the Online Time Series Search Problem*",
    departures=[
        "The paper also forces a sale at a period picked by the value of the ratio. That can be the wrong period: with "
        "range 1 to 4 and prices 1, 4 it sells at 1, a ratio of 4 against the promised 2. The thresholds alone "
        "suffice.",
        "Its rules for a known and an unknown duration are one here, since they have the same ratio and thresholds.",
        "Its formula for the ratio falls below 1 where profits drop steeply, and is raised to 1.",
        "The paper allows any rising profit function; here it is linear in the price.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method("auto", threshold, "`threshold`."),
        Method(
            "threshold",
            threshold,
            "Online, O(n). Accepts the first price whose profit is at least the next period's highest over `ratio`, or "
            "else the last. Hindsight earns at most `ratio` times as much, and no deterministic rule has a lower "
            "ratio. Where profit is price, it is sqrt(`price_high` / `price_low`).",
        ),
        Method("exact", exact, "Offline: the period with the highest profit, the earliest on a tie."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "periods"),
    practical_size="10 million periods.",
)
