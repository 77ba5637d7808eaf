"""Run `geometry.circle-packing` on the 57 instances of Liu and others, and print both radii side by side.

An instance gets up to 8 seeds of 10 CPU seconds, and stops on reaching the paper's radius unless `--full` is given.
Each packing is tested for overlap in exact rational arithmetic. The exit status is 1 if one overlaps or falls short.
"seeds" is how many of those run reached the radius shown, and "energy" the sum of squared overlaps when a packing that
is slightly larger than the paper's is pressed into its container.
"""

import argparse
import itertools
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist

from benchmarks.tables import hardware, print_table
from spanloom_tasks.core import Deadline, Floats, solving
from spanloom_tasks.core.context import Watcher
from spanloom_tasks.core.export import plain
from spanloom_tasks.core.runs import Outcome, Request

ID = "geometry.circle-packing"
HEADER = ["instance", "items", "paper", "Spanloom", "difference", "verdict", "energy", "seeds", "CPU s"]

CIRCLES = [
    ([10, 12, 15, 20, 21, 30, 30, 30, 40, 50], 99.885),
    (list(range(10, 21)), 57.095),
    ([100] * 3 + [48.26] * 3 + [23.72] * 6, 215.470),
    ([5] * 10 + [10] * 3 + [15] * 2 + [20, 25], 49.188),
    ([20] * 8 + [41.415] * 5 + [100] * 4, 241.421),
    ([20] * 40, 142.578),
    ([20] * 50, 158.950),
]
SPHERES = [
    1.0000006104, 1.9999903454, 2.1546167514, 2.2246708262, 2.4141344424, 2.4141532067, 2.5911976306, 2.6452760424,
    2.7320006394, 2.8324158104, 2.9020670076, 2.9020703080, 3.0012182585, 3.0920038218, 3.1416013295, 3.2156404405,
    3.2725342088, 3.3189507406, 3.3861842506, 3.4771886832, 3.4863138754, 3.5798162793, 3.6274969467, 3.6862536176,
    3.6875554317, 3.7544099284, 3.8232278317, 3.8515149358, 3.8839304098, 3.9261491500, 3.9586163857, 3.9702237305,
    4.0297789249, 4.0597699668, 4.0892793950, 4.1228778440, 4.1599920917, 4.1665004961, 4.2333222860, 4.2610782845,
    4.2992680183, 4.3090119020, 4.3628504653, 4.3847055183, 4.4168820245, 4.4490860772, 4.4834917689, 4.5080735101,
    4.5211083524, 4.5604157703,
]  # fmt: skip

ROUNDING = 0.0005
"""Half a unit in the last digit printed for circles."""

PAPERS_OVERLAP = 1e-4
"""How deep the paper's energy of 1e-8 lets items overlap. It prints ten decimals for spheres, but means only four."""

WITHIN = "within 1e-4"
MISPRINTED = "spheres-32"


class Published(NamedTuple):
    name: str
    radii: list[float]
    dimension: int
    radius: float

    @property
    def slack(self) -> float:
        return ROUNDING if self.dimension == 2 else PAPERS_OVERLAP


PUBLISHED = [
    *(Published(f"circles-{number}", radii, 2, radius) for number, (radii, radius) in enumerate(CIRCLES, 1)),
    *(Published(f"spheres-{count}", [1] * count, 3, radius) for count, radius in enumerate(SPHERES, 1)),
]


class Stopper(Watcher):
    """Ends a run when it reaches the goal or has used its CPU time, so that other work on the machine is harmless."""

    def __init__(self, goal: float, seconds: float) -> None:
        self._goal, self._seconds = goal, seconds

    def started(self, deadline: Deadline) -> None:
        self._deadline = deadline
        signal.signal(signal.SIGPROF, lambda *_: deadline.expire())
        signal.setitimer(signal.ITIMER_PROF, self._seconds)

    def improved(self, objective: float) -> None:
        if objective <= self._goal:
            self._deadline.expire()


def run(case: Published, seed: int, goal: float, seconds: float) -> Outcome:
    instance = {"items": {"radius": case.radii}, "dimension": case.dimension}
    outcome = solving.solve(Request(ID, seed=seed, time_limit=100 * seconds), instance, watcher=Stopper(goal, seconds))
    signal.setitimer(signal.ITIMER_PROF, 0)
    if outcome.objective is None:
        sys.exit(f"{case.name}, seed {seed}: {outcome.message}")
    return outcome


def overlaps(radii: list[float], solution: dict[str, Any]) -> bool:
    """Whether any item enters another or the wall, by however little."""
    container = Fraction(solution["container_radius"])
    centers = zip(*(map(Fraction, axis) for axis in solution["centers"].values() if axis), strict=True)
    items = list(zip(map(Fraction, radii), centers, strict=True))
    return any(
        radius > container or sum(x * x for x in center) > (container - radius) ** 2 for radius, center in items
    ) or any(
        sum((x - y) ** 2 for x, y in zip(one, other, strict=True)) < (one_radius + other_radius) ** 2
        for (one_radius, one), (other_radius, other) in itertools.combinations(items, 2)
    )


def papers_energy(case: Published, solution: dict[str, Any]) -> float:
    """The sum of squared overlaps once the packing is pressed into the paper's container."""
    radii = np.array(case.radii)
    reach = np.add.outer(radii, radii)[np.triu_indices(len(radii), 1)]

    def depths(flat: Floats) -> Floats:
        centers = flat.reshape(case.dimension, -1).T
        return np.append(reach - pdist(centers), np.linalg.norm(centers, axis=1) + radii - case.radius).clip(0)

    start = np.ravel([axis for axis in solution["centers"].values() if axis])
    return float(2 * least_squares(depths, start, gtol=1e-12, max_nfev=200).cost)


def verdict(case: Published, best: Outcome) -> str:
    if overlaps(case.radii, plain(best.solution)):
        return "**overlaps**"
    if best.objective > case.radius + case.slack:
        return "misprinted" if case.name == MISPRINTED else "**short**"
    if best.objective < case.radius - (ROUNDING if case.dimension == 2 else 0):
        return "beaten"
    return "matched" if case.dimension == 2 else WITHIN


def rows(cases: list[Published], arguments: argparse.Namespace, verdicts: Counter[str]) -> Iterator[list[object]]:
    for case in cases:
        began, runs = time.process_time(), []
        for seed in range(arguments.seeds):
            runs.append(run(case, seed, 0 if arguments.full else case.radius + case.slack, arguments.seconds))
            if not arguments.full and runs[-1].objective <= case.radius + case.slack:
                break
        best, seconds = min(runs, key=lambda outcome: outcome.objective), time.process_time() - began
        verdicts[said := verdict(case, best)] += 1
        agreeing = sum(outcome.objective <= best.objective * (1 + 1e-7) for outcome in runs)
        radii = f"{case.radius:.{3 if case.dimension == 2 else 10}f}", f"{best.objective:.10f}"
        difference = f"{best.objective - case.radius:+.6f}"
        energy = f"{papers_energy(case, plain(best.solution)):.1e}" if said == WITHIN else None
        seeds = f"{agreeing} of {len(runs)}"
        yield [case.name, len(case.radii), *radii, difference, said, energy, seeds, f"{seconds:.2f}"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.circle_packing", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="INSTANCE", help="such as circles-4 or spheres-38; by default all")
    parser.add_argument("--full", action="store_true", help="run every seed to its end")
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--seconds", type=float, default=10.0, help="CPU seconds for each seed")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - {case.name for case in PUBLISHED}:
        parser.error(f"there is no instance {min(unknown)!r}")
    if arguments.seeds < 1 or not arguments.seconds > 0:
        parser.error("--seeds and --seconds must be positive")
    cases = [case for case in PUBLISHED if not arguments.names or case.name in arguments.names]
    solving.solve(Request(ID, effort=1), {"items": {"radius": [1] * 7}})  # compiles
    verdicts = Counter[str]()
    print(hardware())
    print_table("The paper's instances", HEADER, rows(cases, arguments, verdicts))
    print("\n" + ", ".join(f"{count} {said}" for said, count in verdicts.most_common()) + ".")
    return int(any(said.startswith("*") for said in verdicts))


if __name__ == "__main__":
    sys.exit(main())
