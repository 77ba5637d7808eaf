"""Basin hopping on soft items in a container under pressure.

At a local minimum, the value divided by the pressure is a *floor*: as the pressure falls it rises to the radius that
the layout needs when the items are hard. So a layout whose floor is above the best radius is not worth hardening.
"""

import math

import numpy as np

from spanloom_tasks.core import Answer, Context, Floats, Record, field
from spanloom_tasks.geometry.circle_packing.descent import quasi_newton
from spanloom_tasks.geometry.circle_packing.model import Instance, Solution
from spanloom_tasks.geometry.circle_packing.starts import lattice
from spanloom_tasks.geometry.circle_packing.workbench import Workbench

PRESSURES = (0.005, 0.4)
"""The range from which a chain draws its pressure, in mean radii for each item that lines the wall."""

LEAST_PRESSURE = 1e-10
PATIENCE = 60
"""The hops without a gain that end a chain of equal items. Unequal ones, with many swaps to try, get more."""

MOST_STEPS = 2000

SWAPS = 0.9
"""The share of moves that are swaps, where all sizes differ."""

VACANCY = 0.6
"""The share of the other moves that fill a vacancy."""

SHAKE = (0.2, 0.8)
"""The range of a shake's strength, in mean radii."""

HEAT = 0.015
"""The mean rise that a hop may make where all sizes differ, as a share of the floor divided by the items."""

SAME = 1e-7
"""Radii that differ by a smaller share are taken for one packing's."""


class HoppingOptions(Record):
    confirmations: int | None = field(
        "Stop once this many chains, each from a fresh start, have ended at the best radius. By default 4 more than "
        "half the number of items. With 0 the search uses all its time.",
        default=None,
        minimum=0,
    )


def basin_hopping(instance: Instance, options: HoppingOptions, context: Context) -> Answer[Solution]:
    bench = Workbench(instance, context)
    wanted = 4 + bench.count // 2 if options.confirmations is None else options.confirmations or math.inf
    return bench.run(lambda: _Hopper(bench).search(wanted), "basin-hopping")


class _Hopper:
    def __init__(self, bench: Workbench) -> None:
        self.bench, self.rng = bench, bench.rng
        self.sizes, self.first_of_size = np.unique(-bench.radius, return_index=True)
        self.end_of_size = np.append(self.first_of_size[1:], bench.count)
        self.size_of = np.searchsorted(self.sizes, -bench.radius)
        self.mean = float(bench.radius.mean())
        self.patience = PATIENCE + (len(self.sizes) - 1) * bench.count * min(bench.count // 4, 5)
        self.variety = 1 - 1 / len(self.sizes)

    def search(self, wanted: float) -> None:
        record, confirmed, chains = math.inf, 0, 0
        while confirmed < wanted:
            found = self.chain(chains)
            chains += 1
            if self.bench.best < record * (1 - SAME):
                record, confirmed = self.bench.best, 0
            confirmed += found <= record * (1 + SAME)

    def chain(self, number: int) -> float:
        """Hop from a fresh start until patience runs out. Returns the least radius among the layouts hardened."""
        bench, (low, high) = self.bench, PRESSURES
        lining = bench.count ** (1 - 1 / bench.dimension)
        pressure = self.mean * lining * low * (high / low) ** (math.sqrt(self.rng.random()) if number else 0.7)
        layout = self.start(number)
        floor = self.relax(layout, pressure)
        lowest, least, heat = layout, floor, HEAT * self.variety * floor / bench.count
        found, failures, due, hardened = math.inf, 0, 0, False
        while True:
            ending = failures >= self.patience
            if not hardened and (ending or bench.work >= due):
                began = bench.work
                found, hardened = min(found, self.harden(lowest, pressure, least)), True
                due = bench.work + 3 * (bench.work - began)
            if ending:
                return found
            trial, threshold = self.moved(layout), floor + heat * self.rng.standard_exponential()
            reached = self.relax(trial, pressure, threshold)
            failures += 1
            if reached < threshold:
                layout, floor = trial, reached
                if floor < least * (1 - 10 * SAME):
                    lowest, least, failures, hardened = layout, floor, 0, False

    def start(self, number: int) -> Floats:
        bench = self.bench
        if bench.count > 60 and bench.radius[-1] > 0.85 and number % 2 == 0:
            tries = [lattice(bench.count, bench.dimension, self.rng) for _ in range(1 + 20_000 // bench.count)]
            centers = min(tries, key=lambda points: math.hypot(*points[:, -1])) * self.mean
            return bench.layout(centers + self.rng.normal(0, 0.01, centers.shape), math.hypot(*centers[:, -1]) + 1)
        return bench.random_layout(1.1 * bench.bound)

    def relax(self, layout: Floats, pressure: float, target: float = math.inf, tolerance: float = 1e-5) -> float:
        """Descend to a local minimum, unless its floor will clearly be above `target`. Returns the floor."""
        bench = self.bench

        def advance(until: int) -> tuple[float, bool]:
            return quasi_newton(bench.near, bench.trail, layout, pressure, tolerance, target * pressure, until)

        return bench.descend(layout, advance, MOST_STEPS) / pressure

    def harden(self, layout: Floats, pressure: float, floor: float) -> float:
        """Lower the pressure tenfold at a time, for as long as the layout can match the best. Returns its radius."""
        bench, found, earlier = self.bench, math.inf, None
        while floor <= bench.best * (1 + SAME) and pressure > LEAST_PRESSURE:
            # Once the contacts are settled the minimum moves linearly with the pressure, so the next can be foreseen.
            earlier, layout = layout, layout.copy() if earlier is None else layout + (layout - earlier) / 10
            pressure /= 10
            floor = self.relax(layout, pressure, tolerance=1e-6)
            found = min(found, bench.offer(layout))
        return found

    def moved(self, layout: Floats) -> Floats:
        """A copy with two items swapped, one put in a vacancy, or all shaken."""
        bench, rng, trial = self.bench, self.rng, layout.copy()
        centers, draw = bench.centers(trial), rng.random()
        if rng.random() < SWAPS * self.variety:
            one = int(rng.random() * bench.count)
            own, step = self.size_of[one], int(rng.geometric(0.8)) * (1 if draw < 0.5 else -1)
            size = min(max(own + step, 0), len(self.sizes) - 1)
            size = size if size != own else own - int(math.copysign(1, step))
            other = rng.integers(self.first_of_size[size], self.end_of_size[size])
            centers[:, one], centers[:, other] = centers[:, other].copy(), centers[:, one].copy()
        elif draw < VACANCY:
            bench.measure(layout)
            picks = rng.integers(bench.count, size=3)
            item = int(picks[(bench.pain[picks] / bench.radius[picks] ** 2).argmax()])
            spots, room = bench.spots(layout, -1, min(10 * bench.count, 500))
            centers[:, item] = spots[:, room.argmax()]
        else:
            centers += rng.normal(0, self.mean * rng.uniform(*SHAKE), centers.shape)
        return trial
