"""Spreading jobs over identical machines that have planned stops."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.availability import methods
from spanloom_tasks.scheduling.availability.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    machine_count = 3 if size <= 100 else 20
    machine = np.repeat(np.arange(1, machine_count), 2)
    span = 50 * size // machine_count + 10
    start = rng.integers(0, span, len(machine))
    return {
        "jobs": {"duration": rng.integers(10, 100, size), "name": [f"job {number + 1}" for number in range(size)]},
        "machine_count": machine_count,
        "downtimes": {"machine": machine, "start": start, "end": start + rng.integers(1, span // 4, len(machine))},
    }


PROBLEM = Problem(
    id="scheduling.availability",
    summary="Spread jobs over machines with planned maintenance or downtime so that all finish soonest",
    definition="Put each job on one of several identical machines. A machine is down from the start of each of its "
    "downtimes until just before the end; a job then pauses, and resumes on the same machine at no cost. A machine "
    "finishes once it has been up for its whole load. Minimize the makespan: the latest finish. The instance is "
    "infeasible if machines stop for good and the jobs cannot be fitted before.",
    source='Fu, Huo and Zhao, "Makespan Minimization with Machine Availability Constraints"',
    departures=[
        "The paper packs the machines' up time by a cited scheme for multiple subset sums that is not practical. "
        "`subset-sum` tries best fit, and an integer program only where the bound does not yet prove the ratio.",
        "In `merge-prune`, a load of 0 has a cell of its own, one job needs no division by zero, and the machine that "
        "is spared is the one with most downtime rather than the last.",
        "The ratio 3/2 - 1/(2m) cited for `longest-first`, with one machine always up and one stop on each other, does "
        "not hold. With durations 11, 6, 6 and the second of two machines down from 11 to 100, it ends at 17 and the "
        "optimum at 12. Breaking ties the other way fails likewise on 11, 10, 10, 10 with a stop at 20.",
        "When every machine has a long stop, no polynomial method has a constant ratio, as the paper proves: to miss "
        "a perfect fit by 1 costs the whole stop.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`longest-first`, then exchanges of sets of jobs between two machines, then `exact` with a limit on its "
            "integer programs. It stops once it meets the bound.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Bisects on the makespan and packs the jobs into the machines' up time: by a subset sum for two machines, "
            "by a dynamic program in O(2^n n) up to 22 jobs, and else by an integer program (HiGHS).",
        ),
        Method(
            "subset-sum",
            methods.subset_sum,
            "Needs a machine with no downtime. Bisects on the time by which all but epsilon / m of the work can be "
            "packed, and gives that machine the rest. Within 1 + epsilon of the optimum.",
            Accuracy,
        ),
        Method(
            "merge-prune",
            methods.merge_prune,
            "Adds the load vectors of halves of the jobs, keeping one in each cell of a geometric grid. Within "
            "1 + epsilon + m D / P, for total duration P and D the second greatest downtime of a machine: "
            "O(m n (log n log P / epsilon)^(2m)).",
            Accuracy,
        ),
        Method(
            "longest-first",
            methods.longest_first,
            "Lee's rule: each job, longest first, goes where it ends first. Within m times the optimum if one machine "
            "has no downtime; otherwise no guarantee. O(n m), times a logarithm.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "jobs"),
    practical_size="`auto` and `longest-first`: 100,000 jobs. `exact`: 22 jobs of any length, and on two machines 40; "
    "if the jobs are short, 1,000 on two machines and about 40 on several. `subset-sum`: hundreds. `merge-prune`: 30 "
    "jobs on two machines, 14 on three.",
    example_size=10,
    whole=lambda _: True,
)
