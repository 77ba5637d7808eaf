"""Sharing jobs among graded machines so that the least loaded gets as much as possible."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.max_min_allocation import methods
from spanloom_tasks.scheduling.max_min_allocation.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    jobs: dict[str, Any] = {"duration": rng.integers(1, 1000, size), "level": rng.choice([1, 2, 2, 3, 3, 3], size)}
    if size <= 1000:
        jobs["name"] = [f"job {number + 1}" for number in range(size)]
    return {"jobs": jobs, "machines": {"level": np.arange(max(3, int(size**0.5))) % 3 + 1}}


PROBLEM = Problem(
    id="scheduling.max-min-allocation",
    summary="Share work or goods fairly among graded receivers so that the worst-off gets as much as possible",
    definition="Put every job on a machine whose level is at most the job's. Maximize the smallest load, where an "
    "empty machine has load 0. The instance is infeasible if some job fits no machine. The bound L is the least, over "
    "t, of the work that fits the t machines of highest level, divided by t. Every method first gives each job of at "
    "least L a machine to itself. The four schemes then share one rounding, with k = 7 / epsilon rounded up: jobs "
    "above L / k round up to multiples of L / k^2, and the others melt into blocks of L / k. Each scheme solves that "
    "instance exactly, and gets at least 1 - epsilon of the optimum.",
    source='Li, Li and Li, "Polynomial Approximation Schemes for the Max-Min Allocation Problem under a Grade of '
    'Service Provision"',
    departures=[
        "The paper rounds the short jobs up at each level apart, which can leave a machine with blocks that are worth "
        "almost nothing. Here their running totals are rounded.",
        "Its recurrence over machines caps the jobs left for earlier machines by the wrong counts. `ptas` caps them by "
        "all that fit those machines.",
        "Setting a long job aside can raise the optimum of the rest, so the bound is the least one met on the way.",
        "Its program over load vectors has no state left when there are surplus jobs. `fptas` clips the loads instead.",
        "Its integer program leaves the bundles' counts out of the supply constraint. `ptas-levels` has them.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "Gives each job to the least loaded machine that it fits, or runs `greedy` if that misses half the bound. "
            "Then exchanges sets of jobs with the poorest machine, and runs `exact` where that is small.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Bisects on the smallest load with a dynamic program over the jobs used: O(2^n n) a step. Beyond 22 "
            "different jobs, an integer program (HiGHS), which can leave a small gap once loads pass 100,000.",
        ),
        Method(
            "greedy",
            methods.greedy,
            "Fills each machine to L / 2, longest job first. At least half the optimum: O(n log n).",
        ),
        Method(
            "ptas",
            methods.ptas,
            "Fills the machines in turn, by a dynamic program over the counts of jobs used of each size: "
            "m n^O(1 / epsilon^2).",
            Accuracy,
        ),
        Method(
            "ptas-enumerate",
            methods.ptas_enumerate,
            "Searches the assignments, with equal jobs as one kind. For a fixed m and epsilon, near linear in n.",
            Accuracy,
        ),
        Method(
            "fptas",
            methods.fptas,
            "A dynamic program over the vector of loads, for few machines: O(n m k^(2m)).",
            Accuracy,
        ),
        Method(
            "ptas-levels",
            methods.ptas_levels,
            "An integer program (HiGHS) counts the machines of each level that get each bundle of sizes, for few "
            "levels.",
            Accuracy,
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "jobs"),
    practical_size="`auto` and `greedy`: a million jobs. `exact`: 22 jobs of any length. `fptas`: 3 machines at "
    "epsilon 0.5. The other schemes: about 20 jobs.",
    example_size=10,
    whole=lambda _: True,
)
