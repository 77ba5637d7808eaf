"""A partition of a tree into parts of bounded size, each connected through one node."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.trees._shared import ANDREICA
from spanloom_tasks.trees.bounded_partition.exact import exact
from spanloom_tasks.trees.bounded_partition.greedy import greedy
from spanloom_tasks.trees.bounded_partition.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    least = min(2 + size // 10, 20)
    return {"edges": random_tree(max(size, 2), rng), "min_size": least, "max_size": 3 * least}


PROBLEM = Problem(
    id="trees.bounded-partition",
    summary="Split a tree network into groups of similar size, each with one coordinator",
    definition="Put every node in a part of `min_size` to `max_size` nodes, and give each part a representative with "
    "which it forms a connected piece of the tree. A representative need not belong to its part, and may serve "
    "several. Any such partition will do. With `max_size` at least 3 `min_size` - 3, every tree of `min_size` nodes "
    "or more has one.",
    source=f"{ANDREICA}, section 4.1",
    departures=[
        "The pseudocode moves its marker past a group of children before labelling them, and never lets a leaf be a "
        "part. Both are repaired.",
        "Nodes left over at the root join the smallest part next to them.",
        "`exact` is not in the paper, which does not treat narrower limits.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method("auto", greedy, "`greedy`."),
        Method(
            "greedy",
            greedy,
            "One pass up the tree, O(n), whose parts have at most max(1, 3 `min_size` - 3) nodes. If one exceeds "
            "`max_size`, it tries up to 50 roots, and then `exact` takes over.",
        ),
        Method("exact", exact, "Decides any limits by an integer program, in exponential time at worst."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "nodes"),
    practical_size="`greedy` 10 million nodes; `exact` 30 at once, and often 100.",
)
