"""How many machines may fail with every job still getting its own."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs.critical_bipartite.augmenting import augmenting
from spanloom_tasks.graphs.critical_bipartite.extendability import ARC_LIMIT, extendability
from spanloom_tasks.graphs.critical_bipartite.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Each job suits a machine of its own and up to nine others."""
    jobs = max(size, 1)
    machines = jobs + 2 + jobs // 20
    suited = np.column_stack([rng.permutation(machines)[:jobs], rng.integers(machines, size=(jobs, min(9, jobs // 2)))])
    job, machine = np.divmod(np.unique(np.arange(jobs)[:, None] * machines + suited), machines)
    return {
        "nodes": {"id": np.arange(jobs + machines), "side": ["job"] * jobs + ["machine"] * machines},
        "edges": {"u": job, "v": jobs + machine},
    }


PROBLEM = Problem(
    id="graphs.critical-bipartite",
    summary="Find how many machines or staff may fail with every job still assigned, and which failure breaks that",
    definition="Each job needs a machine of its own, among those that it has an edge to. The objective, the tolerance, "
    "is the largest k such that all jobs can still be matched after any k machines fail. The graph is critical if the "
    "tolerance equals the number of spare machines, which is the most that it can be. It is infeasible if the jobs "
    "cannot be matched even with no failure. The check proves the tolerance from both sides.",
    source='Y. Li and Z. Nie, "A Note on n-Critical Bipartite Graphs and Its Application"',
    departures=[
        "The paper only tests whether a graph is critical, and writes out no algorithm. Both methods give the "
        "tolerance itself, and a failure that exceeds it.",
        "Extendability can exceed the spares: two jobs joined to all of three machines give 2, yet tolerate 1 failure. "
        "It is capped at the spares.",
        "The paper's time of O(machines * edges) leaves out the edges of the dummy jobs, and is not promised.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method("auto", augmenting, "`augmenting`."),
        Method(
            "augmenting",
            augmenting,
            "Exact. The tolerance is the fewest copies of any one job that can be matched as well. "
            "O(jobs * (tolerance + 1) * edges) at worst, and usually near linear.",
        ),
        Method(
            "extendability",
            extendability,
            "Exact, by the paper's reduction: add a dummy job for each spare machine, and count disjoint alternating "
            f"paths with O(machines * least job degree) maximum flows. Refuses more than {ARC_LIMIT:,} edges, the "
            "dummies' included.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(5_000, "jobs"),
    practical_size="5,000 jobs and 50,000 edges; a few hundred machines for `extendability`.",
    whole=lambda _: True,
)
