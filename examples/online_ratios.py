"""How far from the best in hindsight are the online rules? Print their measured ratios beside the proven ones.

Each rule and `exact` run on the same random instances, and on one that is built to be hard. A randomized rule counts
with its mean over many seeds, which is what its proven ratio bounds. All the runs are one batch on the service.
The exit status is 1 if a rule passes its proven ratio or a run has no answer.
"""

import argparse
import itertools
import statistics
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import spanloom

Instance = dict[str, Any]
Draw = Callable[..., np.ndarray]
"""Gives whole numbers from a range, as `Generator.integers` does."""

SHELF_RULES = ["next-fit", "first-fit", "revised-first-fit"]


class Setting(NamedTuple):
    problem: str
    label: str
    rules: list[str]
    fixed: Instance
    random: Callable[[Draw], Instance]
    hard: Instance

    def instances(self, count: int) -> list[Instance]:
        """The hard one comes last."""
        drawn = [self.random(np.random.default_rng(seed).integers) for seed in range(count)]
        return [self.fixed | arrivals for arrivals in (*drawn, self.hard)]


def timed_jobs(release: Any, duration: Any) -> Instance:
    return {"jobs": {"release": release, "duration": duration}}


def bookings(machines: int, rules: list[str], hard: Instance) -> Setting:
    def random(draw: Draw) -> Instance:
        return timed_jobs(draw(0, 30, 12), draw(1, 20, 12))

    return Setting("release-times", f"{machines} machines", rules, {"machines": machines}, random, hard)


def servers(machines: int, splittable: bool, rules: list[str], sizes: list[int], levels: list[int]) -> Setting:
    return Setting(
        "hierarchical",
        f"{machines} machines, {'splittable' if splittable else 'whole jobs'}",
        rules,
        {"machines": machines, "splittable": splittable},
        lambda draw: {"jobs": {"size": draw(1, 20, 15), "level": draw(1, machines + 1, 15)}},
        {"jobs": {"size": sizes, "level": levels}},
    )


SETTINGS = [
    Setting(
        "strip-packing",
        "2 strips",
        [*SHELF_RULES, *(f"random-{rule}" for rule in SHELF_RULES), "area-split"],
        {"strips": 2, "strip_width": 16},
        lambda draw: {"items": {"width": draw(1, 13, 8), "height": draw(1, 21, 8)}},
        {"items": {"width": [1] * 16, "height": [1.25**power for power in range(16)]}},
    ),
    Setting(
        "series-search",
        "prices 1 to 100",
        ["threshold"],
        {"price_low": 1, "price_high": 100, "periods": {"scale": [1] * 10, "cost": [0] * 10}},
        lambda draw: {"prices": draw(1, 101, 10)},
        {"prices": [10] + [100] * 9},
    ),
    Setting(
        "batch-machine",
        "no promise",
        ["delay"],
        {},
        lambda draw: timed_jobs(draw(0, 12, 10).cumsum(), draw(1, 30, 10)),
        timed_jobs([0], [1]),
    ),
    Setting(
        "batch-machine",
        "growth 1.5",
        ["delay"],
        {"growth": 1.5},
        lambda draw: timed_jobs(draw(0, 40, 6).cumsum(), (draw(3, 5, 6) / 2).cumprod()),
        timed_jobs([0], [1]),
    ),
    bookings(2, ["list", "two-machine"], timed_jobs([53, 25, 56, 27, 0, 8, 1], [4, 1, 3, 1, 31, 29, 50])),
    bookings(3, ["list"], timed_jobs([99] * 3 + [0] * 4, [1] * 3 + [100] * 3 + [150])),
    servers(4, True, ["lp-split"], [2, 3, 3, 3], [4, 3, 2, 1]),
    servers(4, False, ["threshold", "lp-round"], [1] * 4, [4, 4, 2, 2]),
    servers(5, False, ["threshold", "lp-round"], [1] * 5, [5, 5, 3, 2, 2]),
]


def jobs(setting: Setting, count: int, seeds: int) -> Iterator[spanloom.Job]:
    """`exact` on each instance, then each rule on each instance."""
    for method, instance in itertools.product(["exact", *setting.rules], setting.instances(count)):
        for seed in range(runs_of(method, seeds)):
            yield spanloom.Job(f"online.{setting.problem}", instance, method=method, seed=seed, time_limit=60)


def runs_of(method: str, seeds: int) -> int:
    return seeds if method.startswith("random-") else 1


def ratio(runs: Sequence[spanloom.Result], exact: spanloom.Result) -> float:
    """Against the bound of `exact`, which is the optimum unless time ran out."""
    mean = statistics.fmean(run.objective for run in runs)
    return max(mean / exact.bound, exact.bound / mean)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=50, help="random instances for each setting (default 50)")
    parser.add_argument("--seeds", type=int, default=50, help="runs of a randomized rule on each (default 50)")
    arguments = parser.parse_args()
    count, seeds = arguments.instances, arguments.seeds
    if min(count, seeds) < 1:
        parser.error("--instances and --seeds must be at least 1")

    with spanloom.Client() as client:
        batch = client.submit_jobs(
            (job for each in SETTINGS for job in jobs(each, count, seeds)), title="online ratios"
        )
        batch.wait()
        finished = list(batch.results())
    if unanswered := [result for result in finished if not result.answered]:
        raise SystemExit(f"{len(unanswered)} runs have no answer; the first says: {unanswered[0].message}")

    results, broken = iter(finished), False
    print("| problem | setting | rule | mean | worst | hard input | proven |\n" + "| --- " * 7 + "|")
    for setting in SETTINGS:
        optima = list(itertools.islice(results, count + 1))
        for rule in setting.rules:
            runs = [list(itertools.islice(results, runs_of(rule, seeds))) for _ in optima]
            *drawn, hard = map(ratio, runs, optima)
            proven = max(run[0].solution["ratio"] for run in runs)
            broken |= max(*drawn, hard) > proven * (1 + 1e-9)
            figures = " | ".join(f"{figure:.3f}" for figure in (statistics.fmean(drawn), max(drawn), hard, proven))
            print(f"| `{setting.problem}` | {setting.label} | `{rule}` | {figures} |")
    return int(broken)


if __name__ == "__main__":
    raise SystemExit(main())
