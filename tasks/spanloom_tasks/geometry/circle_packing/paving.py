"""The paper's energy landscape paving, inside a bisection on the container's radius."""

import math
from collections import Counter

import numpy as np

from spanloom_tasks.core import Answer, Context, Floats, Record, field
from spanloom_tasks.geometry.circle_packing.descent import SUCCESS, steepest
from spanloom_tasks.geometry.circle_packing.model import Instance, Solution
from spanloom_tasks.geometry.circle_packing.workbench import Workbench

ENERGY_UNIT = 50.0**-2
"""The width of a bin and the unit of penalty and temperature: 1 where the largest radius is 50, as in the paper."""

PRECISION = 1e-4
REFUSALS = 4
MOST_STEPS = 5000


class PavingOptions(Record):
    penalty: float = field("What each visit to a bin of the histogram adds to its energy.", default=20.0, minimum=0)
    temperature: float = field("The temperature of the Metropolis rule.", default=5.0, above=0)


def landscape_paving(instance: Instance, options: PavingOptions, context: Context) -> Answer[Solution]:
    bench = Workbench(instance, context)
    return bench.run(lambda: _bisect(bench, options), "landscape-paving")


def _bisect(bench: Workbench, options: PavingOptions) -> None:
    """A failure proves nothing, so bisect again with twice the moves, until several passes in a row gain nothing."""
    moves, idle = 4, 0
    while idle < 2 + bench.count // 2:
        low, high, before = bench.bound, bench.best, bench.best
        while high - low > PRECISION * high:
            middle = (low + high) / 2
            if _pave(bench, options, middle, moves):
                high = min(middle, bench.best)
            else:
                low = middle
        moves, idle = 2 * moves, 0 if bench.best < before * (1 - 2 * PRECISION) else idle + 1


def _pave(bench: Workbench, options: PavingOptions, container: float, moves: int) -> bool:
    """Whether this many moves fit the items into the container."""
    layout = bench.random_layout(container)
    value, refusals, visits = _descend(bench, layout), 0, Counter[int]()
    for _ in range(moves):
        if value < SUCCESS:
            break
        if refusals == 0:
            bench.measure(layout)
            worst_first = np.argsort(-bench.pain / bench.radius, kind="stable")
        item, trial = int(worst_first[refusals // REFUSALS % bench.count]), layout.copy()
        spots, room = bench.spots(layout, item, 32)
        bench.centers(trial)[:, item] = spots[:, np.minimum(room, 0).argmax()]  # the first that is inside no item
        reached = _descend(bench, trial)
        old, new = value / ENERGY_UNIT, reached / ENERGY_UNIT
        visits[int(new)] += 1
        rise = new - old + options.penalty * (visits[int(new)] - visits[int(old)])
        if reached < value or rise <= 0 or bench.rng.random() < math.exp(-rise / options.temperature):
            layout, value, refusals = trial, reached, 0
        else:
            refusals += 1
    bench.offer(layout)
    return value < SUCCESS


def _descend(bench: Workbench, layout: Floats) -> float:
    return bench.descend(layout, lambda until: steepest(bench.near, bench.trail, layout, until), MOST_STEPS)
