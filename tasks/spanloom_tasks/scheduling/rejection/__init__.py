"""Rejecting jobs within a budget so that the rest finish soonest."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.rejection import methods
from spanloom_tasks.scheduling.rejection.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    machine_count = 2 if size <= 100 else 1
    jobs = {
        "duration": rng.integers(1, 30, size),
        "penalty": rng.integers(1, 100, size),
        "release": rng.integers(0, 5 * size // machine_count + 1, size),
        "name": [f"job {number + 1}" for number in range(size)],
    }
    return {"jobs": jobs, "budget": 10 * size, "machine_count": machine_count}


PROBLEM = Problem(
    id="scheduling.rejection",
    summary="Decide which jobs to outsource or reject, within a budget, so that the rest finish soonest",
    definition="Reject jobs whose penalties add up to at most the budget. Run the others on identical machines, one "
    "at a time, without interruption and none before its release. Minimize the makespan: the latest end of an "
    "accepted job, or 0 if there is none. An accepted job of duration 0 still ends no earlier than its release.",
    source='Zhang, Ren and Wang, "Scheduling with Rejection to Minimize the Makespan"',
    departures=[
        "The paper treats several machines or releases. Here both may occur at once.",
        "Its dynamic program for releases neither sorts by them nor waits for the first job's. This one does both.",
        "Its scheme for releases rounds the inputs, whose sums still take exponentially many values. `fptas-release` "
        "trims the states instead.",
        "Trimming keeps the state of least penalty in each cell with its true ends, rather than rounding them up.",
        "`fptas-scale` charges the budget for the jobs above its guess, and allows durations of 0.",
        "Every dynamic program starts from a local search and drops the states that a fractional knapsack shows "
        "cannot beat it. The guarantees are unchanged.",
        "The paper proves that no online method has a constant ratio, so none is offered.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "Rejects by duration per penalty, schedules by list and improves by swaps. Then `exact` with a limit on "
            "its work, and `fptas-trim` if that leaves a gap above 10% on one or two machines.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "A dynamic program over the ends of the m machines: O(n m T^m) for a horizon T. If its states grow too "
            "many, an integer program (HiGHS), which can leave a small gap once times or the budget pass 100,000.",
        ),
        Method(
            "fptas-trim",
            methods.fptas_trim,
            "The dynamic program with ends compared on a geometric grid. Within 1 + epsilon of the optimum: "
            "O(n m (n log T / epsilon)^m).",
            Accuracy,
        ),
        Method(
            "fptas-scale",
            methods.fptas_scale,
            "Without releases. Guesses the longest accepted job, rounds the others by it and solves that exactly. "
            "Within 1 + epsilon, whatever the size of the numbers: O(n^(2m + 2) / epsilon^m).",
            Accuracy,
        ),
        Method(
            "fptas-release",
            methods.fptas_release,
            "`fptas-trim` for one machine: O(n^2 log T / epsilon).",
            Accuracy,
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "jobs", growth=2),
    practical_size="`exact`: 10,000 jobs on one machine with a horizon of 100,000, 100 short jobs on two, 30 on three. "
    "`fptas-release`: 1,000 jobs. The other schemes: about 30 jobs on two machines. `auto` answers a million jobs.",
    example_size=10,
    whole=lambda _: True,
)
