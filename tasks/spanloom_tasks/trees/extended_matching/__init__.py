"""A heaviest matching of parents with children and of siblings with each other."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.trees._shared import ANDREICA
from spanloom_tasks.trees.extended_matching.interval_dp import interval_dp
from spanloom_tasks.trees.extended_matching.model import Instance, Solution, check
from spanloom_tasks.trees.extended_matching.sorted_pairing import sorted_pairing


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    nodes = {"id": np.arange(size), "weight": rng.integers(0, 101, size)}
    return {"edges": random_tree(size, rng), "nodes": nodes, "root": 0}


PROBLEM = Problem(
    id="trees.extended-matching",
    summary="Pair heavily loaded servers with lightly loaded parents, children or siblings",
    definition="A node of a rooted tree may be paired with its parent, a child or a sibling, and is in one pair at "
    "most. Maximize the sum, over the pairs, of the absolute difference between their two weights.",
    source=f"{ANDREICA}, section 6.1",
    departures=["`sorted-pairing` and the pivots that prove an answer optimal are not in the paper."],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method("auto", sorted_pairing, "`sorted-pairing`."),
        Method("sorted-pairing", sorted_pairing, "Exact, by pairing each node's children off by rank: O(n log n)."),
        Method(
            "interval-dp",
            interval_dp,
            "Exact, by the paper's recurrence over intervals of siblings: O(d^2) time and memory for d children.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(5_000_000, "nodes"),
    practical_size="`sorted-pairing` 5 million nodes; `interval-dp` 10,000 children of one node.",
)
