"""Choosing which perishable orders to make for fixed pickups."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.production_delivery import methods
from spanloom_tasks.scheduling.production_delivery.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    count = size // 6 + 1
    closes = 200 * np.arange(1, count + 1)
    return {
        "windows": {"open": closes - rng.integers(30, 150, count), "close": closes},
        "jobs": {
            "duration": rng.integers(20, 160, size),
            "window": rng.integers(0, count, size),
            "profit": rng.integers(10, 500, size),
            "name": [f"order {number + 1}" for number in range(size)],
        },
        "machine_count": 2 if size <= 30 else 1,
    }


PROBLEM = Problem(
    id="scheduling.production-delivery",
    summary="Choose which perishable orders to produce when each must be finished within its delivery window",
    definition="Choose jobs and run them on identical machines, one at a time and without interruption, so that each "
    "ends within its window, both ends included. A job may start at any time from 0. Maximize the profit of the jobs "
    "made; the others cost nothing. Except in `auto` and `exact`, several machines are filled one after another, so a "
    "method that gets a share r of the optimum on one machine gets 1 - (1 - r/m)^m on m.",
    source='Huo, Leung and Wang, "Integrated Production and Delivery Scheduling with Disjoint Windows"',
    departures=[
        "Jobs too long ever to run are discarded first. The paper rounds by the top profit even if that job cannot "
        "run, which can round everything else to 0.",
        "Windows must not overlap. The paper says that its dynamic program allows it, but it then misses the optimum.",
        "The paper's window filling loses its factor 4 when windows differ in length. `one-per-window` restores it "
        "with a second schedule, of the jobs that fit wholly inside their windows.",
        "The paper states a faster scheme for profits equal to durations without describing it. `fptas-proportional` "
        "is a reconstruction.",
        "The dynamic programs list only undominated pairs of end and profit, so large profits need no large table.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`exact` with a limit on each step's work. Where the states of one machine outgrow it, "
            "`fptas-proportional` or `fptas` at epsilon 0.1, and beyond those a list schedule. The bound is a "
            "fractional knapsack with a capacity at each close.",
        ),
        Method(
            "exact",
            methods.exact,
            "A dynamic program over the machines' ends and the profit. If its states grow too many, an integer "
            "program (HiGHS), which can leave a small gap once times or profits pass 100,000.",
        ),
        Method(
            "profit-dp",
            methods.profit_dp,
            "The earliest end for each total profit. Exact on one machine: O(n x total profit).",
        ),
        Method(
            "fptas",
            methods.fptas,
            "`profit-dp` on rounded profits. At least 1 / (1 + epsilon) of one machine's optimum: O(n^3 / epsilon).",
            Accuracy,
        ),
        Method(
            "one-per-window",
            methods.one_per_window,
            "For profits equal to durations. The better of ending jobs just as their windows close and filling each "
            "window, longest job first. At least 1/4 of one machine's optimum: O(n log n).",
        ),
        Method(
            "fptas-proportional",
            methods.fptas_proportional,
            "For profits equal to durations. As `fptas`, but rounds by the value of `one-per-window`: "
            "O(n^2 / epsilon).",
            Accuracy,
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "jobs"),
    practical_size="On one machine, `auto` proves the optimum of 100,000 jobs that each span only a few windows. "
    "Whatever the windows, `profit-dp` reaches jobs x total profit of 10^9, and at epsilon 0.1 `fptas` 500 jobs and "
    "`fptas-proportional` 5,000. `exact` on two or three machines: about 30 jobs.",
    example_size=12,
    whole=lambda _: True,
)
