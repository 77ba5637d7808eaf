"""The methods for one machine. Each returns the places of the jobs that it chooses."""

from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from spanloom_tasks.core import Ints
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling._selection import OneMachine
from spanloom_tasks.scheduling.production_delivery.orders import Orders

PYTHON_WORK = 100
"""The units of work for a job in a Python loop."""


def most_profit(orders: Orders, allowance: Allowance, unit: float = 1) -> Ints:
    """The best choice once profits are rounded down to multiples of `unit`."""
    profit = orders.worth if unit <= 1 else (orders.worth / unit).astype(np.int64)
    front = OneMachine(allowance)
    columns = orders.duration, orders.earliest, orders.latest, profit, orders.idle_until()
    for duration, earliest, latest, worth, idle_until in zip(*(column.tolist() for column in columns), strict=True):
        front.advance(duration, earliest, latest, worth)
        if len(front) > 1 and front.ends[1] <= idle_until:
            front.keep(slice(front.ends.searchsorted(idle_until, "right") - 1, None))
    return np.flatnonzero(front.choice(-1) >= 0)


def rounded_by_top(orders: Orders, allowance: Allowance, epsilon: float) -> Ints:
    return most_profit(orders, allowance, epsilon * orders.worth.max() / ((1 + epsilon) * len(orders)))


def rounded_by_estimate(orders: Orders, allowance: Allowance, epsilon: float) -> Ints:
    estimate = orders.worth[one_per_window(orders, allowance)].sum()
    return most_profit(orders, allowance, epsilon * estimate / ((1 + epsilon) * len(orders)))


def one_per_window(orders: Orders, allowance: Allowance) -> Ints:
    allowance.spend(PYTHON_WORK * len(orders))
    choices = (np.array(jobs, np.int64) for jobs in (_ending_at_closes(orders), _inside_windows(orders)))
    return max(choices, key=lambda jobs: orders.worth[jobs].sum())


def _ending_at_closes(orders: Orders) -> list[int]:
    """The most work if every job ends just as its window closes."""
    closes, most, before = orders.latest.tolist(), [0], []
    for job, duration in enumerate(orders.duration.tolist()):
        before.append(bisect_right(closes, closes[job] - duration))
        most.append(max(most[job], most[before[job]] + duration))
    chosen, count = [], len(orders)
    while count:
        if most[count] == most[count - 1]:
            count -= 1
        else:
            chosen.append(count - 1)
            count = before[count - 1]
    return chosen


def _inside_windows(orders: Orders) -> list[int]:
    chosen, time = [], 0
    columns = orders.duration.tolist(), orders.earliest.tolist(), orders.latest.tolist()
    for job, (duration, opens, closes) in enumerate(zip(*columns, strict=True)):
        if max(time, opens) + duration <= closes:
            chosen.append(job)
            time = max(time, opens) + duration
    return chosen


def fill_machines(orders: Orders, best: Best, choose: Callable[[Orders], Ints], share: float) -> None:
    """Fill one machine after another by a method that gets `share` of one machine's optimum."""
    machine, count = np.full(len(orders), -1), orders.machine_count
    for number in range(count):
        left = np.flatnonzero(machine < 0)
        if len(left):
            machine[left[choose(orders.part(left))]] = number
    best.offer(machine)
    profit = orders.profit(machine)
    best.tighten(profit if share == count == 1 else profit / (1 - (1 - share / count) ** count) * (1 + 1e-9))
