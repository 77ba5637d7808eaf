"""How cheaply a network falls into small pieces."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs._shared import random_edges
from spanloom_tasks.graphs.integrity import methods
from spanloom_tasks.graphs.integrity.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"nodes": {"id": np.arange(size)}, "edges": random_edges(size, 2 * size, rng)}


PROBLEM = Problem(
    id="graphs.integrity",
    summary="Rate a network's vulnerability, and find the critical nodes whose loss breaks it into small pieces",
    definition="Remove any set of nodes. Minimize their number plus the number of nodes in the largest component left. "
    "The graph is given by `edges`, or is the Harary graph of `connectivity` c and `node_count` p: nodes 0 to p - 1 on "
    "a ring, each joined to the r = floor(c / 2) nearest on either side. For odd c, each i below h = ceil(p / 2) is "
    "also joined to (i + h) mod p.",
    source='F. Li, Q. Ye and B. Sheng, "On Integrity of Harary Graphs"',
    departures=[
        "The paper's formula for even c is wrong: it allows a single run of removed nodes, and rounds the number of "
        "runs only down. With c = 4, the integrity is 5 for p = 6 and 9 for p = 15, not 6 and 10. `harary` takes the "
        "least of p and (w - 1) r + ceil(p / w) over 2 <= w <= p / (r + 1).",
        "Its lower bounds for odd c inherit that fault, and the upper bound of Theorem 2.5 is false: c = 3 and p = 11 "
        "give 7, not at most 5. For odd c, `harary` scores each set on the real graph, and claims no optimum.",
        "The paper treats only Harary graphs. The methods and bounds for other graphs are not in it.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`harary` for even c. Otherwise the best of `harary`, `greedy` (up to about 20,000 sparse nodes) and a "
            "rule that puts removed nodes back, those that make the smallest components first. Simulated annealing "
            f"follows up to {methods.AUTO_ANNEALED_NODES:,} nodes, and a few seconds of `exact` up to "
            f"{methods.AUTO_EXACT_NODES}. Up to {methods.AUTO_RELAXED_EDGES:,} edges the bound comes from a linear "
            "program, which is closest on sparse networks.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Exact, by growing one component at a time and branching on whether each node that it meets is removed. "
            "Exponential in the integrity. Out of time, it gives the best set found.",
        ),
        Method(
            "harary",
            methods.harary,
            "Only for `connectivity` and `node_count`. Removes w evenly spaced runs of r nodes, for the best w. Exact "
            "for even c; for odd c, the value for c - 1 is its bound. O(p log p) at most.",
        ),
        Method(
            "greedy",
            methods.greedy,
            "Keeps removing the node of highest degree in the largest components, and stops where that was best. No "
            "guarantee. O(n (n + m)).",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "nodes", growth=None),
    practical_size="`exact` about 60 nodes, or 80 if sparse; `greedy` 10,000; `auto` a million; `harary` 10 million.",
    example_size=12,
    whole=lambda _: True,
)
