"""Load balancing over machines that are ranked by what they can do."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.online.hierarchical.model import Instance, Solution, check
from spanloom_tasks.online.hierarchical.offline import exact
from spanloom_tasks.online.hierarchical.rules import ThresholdOptions, auto, lp_round, lp_split, threshold
from spanloom_tasks.online.hierarchical.shares import MOST_MACHINES


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    machines = min(max(4, size // 10), 200)
    return {
        "machines": machines,
        "jobs": {"size": rng.integers(1, 20, size), "level": rng.integers(1, machines + 1, size)},
    }


PROBLEM = Problem(
    id="online.hierarchical",
    summary="Balance the load of arriving jobs over servers that are ranked by capability or grade of service",
    definition="A job of level g may use only the first g machines. Place each job as it arrives, and minimize the "
    "largest load. The bound is the most, over g, of the work of levels up to g divided by g, which is the optimum for "
    "splittable jobs. For whole jobs it is also at least the largest size.",
    source="Tan and Zhang, *A Mathematical Programming Approach for Online Hierarchical Scheduling*",
    departures=[
        "The linear program is solved in the differences between shares, with 2m rows in place of m^2/2. Its optimum "
        "is the same.",
        "The paper leaves out the proofs for `threshold` on four and five machines. Both ratios hold in the tests.",
        "It gives no ratio for `threshold` on up to three machines. There machine 0 holds at most twice the bound, and "
        "machines 1 and 2 share at most three times it greedily, which gives 2.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            auto,
            f"`lp-split` if jobs are splittable; else `lp-round` on 6 to {MOST_MACHINES} machines, and `threshold` on "
            "fewer or more.",
        ),
        Method(
            "lp-split",
            lp_split,
            "Online, for splittable jobs, O(m) a job. Divides each job by fixed shares for its level, from a linear "
            "program whose optimum G(m) is the ratio: 4/3, 3/2 and 44/27 for two, three and four machines, rising "
            "towards e.",
        ),
        Method(
            "lp-round",
            lp_round,
            "Online, for whole jobs, O(m) a job. Gives each job to its highest machine whose load is at most what "
            "`lp-split` would now have there. The ratio is G(m) + 1.",
        ),
        Method(
            "threshold",
            threshold,
            "Online, for whole jobs, O(m) a job. Levels 1 and 2 go to machine 0. Another job goes to its highest "
            "machine from 3 that stays within 1 + `slack` times the bound so far, or else to the lighter of machines 1 "
            "and 2. The ratio is 1, 2, 2, 7/3 and 2.6103 for one to five machines; beyond that none is proven.",
            ThresholdOptions,
        ),
        Method(
            "exact",
            exact,
            "Offline and optimal. Splittable jobs fill the machines by rising level, in O(n log n). Whole jobs are "
            "NP-hard, and go to an integer program in HiGHS.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "jobs on 200 machines"),
    practical_size=f"A million whole jobs on 200 machines, or 10 million parts of splittable ones. The linear program "
    f"takes up to {MOST_MACHINES} machines. About 60 whole jobs for `exact`.",
    whole=lambda instance: not instance.splittable and all_whole(instance.jobs.size),
)
