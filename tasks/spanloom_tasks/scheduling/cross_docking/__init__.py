"""The unloading of inbound trucks and the loading of outbound ones at a cross-dock."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling.cross_docking import methods, special
from spanloom_tasks.scheduling.cross_docking.model import Instance, Solution, check, has_whole_times


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Three docks, and about as much loading as they can feed. An outbound truck needs up to three inbound ones."""
    outbound = np.repeat(np.arange(size // 2 + 1), 3)
    return {
        "outbound": {"duration": rng.integers(5, 30, size // 2 + 1)},
        "needs": {"outbound": outbound, "inbound": (2 * outbound + rng.integers(6, size=len(outbound))) % size},
        "inbound": {"duration": rng.integers(10, 60, size)},
        "speeds": [1, 1, 2],
    }


PROBLEM = Problem(
    id="scheduling.cross-docking",
    summary="Sequence the unloading of inbound trucks and the loading of outbound ones at a cross-dock",
    definition="Docks unload the inbound jobs. One station loads the outbound jobs, each once all the inbound jobs "
    "that it needs are done. Minimize the time when every job of both kinds is done. The heuristics list the inbound "
    "jobs by Johnson's rule for two machines: a job's first time is its work divided by the number of docks and their "
    "top speed, and its second is its share of the outbound jobs that need it. Ties go to the lower row or dock.",
    source='Chen, Fan and Tang, "Scheduling Problems in Cross Docking"',
    departures=[
        "Theorem 3's ratio for docks of different speeds is false. With two docks of speed 1 and inbound jobs of 2, 5 "
        "and 4, needed by outbound jobs of 1, 2 and 4, it claims optimality for 11 where 10 is possible.",
        "Theorem 1's ratio for equal speeds rests on an inequality that does not hold, so only 2 is promised. "
        "Theorem 4's ratio for the open shop, nearly 4, is tightened to 3.",
        "The paper calls the open shop polynomial when a job takes equally long at every dock. That is NP-hard from "
        "three docks on, and is left to `exact`.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`special-case`; else `exact` to {methods.MOST_TASKS} inbound jobs or operations, or to "
            f"{methods.MOST_OUTBOUND} outbound jobs on one dock; else the heuristic, with swaps and moves on its list.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Exact. On one dock a DP over sets of outbound jobs; else branch and bound on the order in which "
            "unloadings end and on their docks, with a search on the list beside it. Exponential.",
            randomized=True,
        ),
        Method("special-case", methods.special_case, f"Exact and polynomial, for these only: {special.CASES}."),
        Method(
            "johnson-parallel",
            methods.johnson_parallel,
            "For k docks of equal speed: each job takes the first that is free. Ratio 2; O(n log n + nk + needs).",
        ),
        Method(
            "johnson-uniform",
            methods.johnson_uniform,
            "For any speeds: each job takes the dock where it ends first. Ratio 2 + (k - 1) x top speed / total "
            "speed; O(n log n + nk + needs).",
        ),
        Method(
            "johnson-open",
            methods.johnson_open,
            "For an open shop: starts the operation that can start soonest, by the list on ties. Ratio 3; "
            "O(n log n + nk^2 min(n, k) + needs).",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "inbound jobs", growth=None),
    practical_size="`auto` and the heuristics a million jobs or operations; `exact` 20 outbound jobs on one dock, 12 "
    "inbound jobs on several, or 16 operations.",
    whole=has_whole_times,
)
