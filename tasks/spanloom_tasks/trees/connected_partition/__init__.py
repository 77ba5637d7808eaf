"""Connected parts of given sizes, cut from a tree with the least waste."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.trees._shared import ANDREICA
from spanloom_tasks.trees.connected_partition.edge_subsets import edge_subsets
from spanloom_tasks.trees.connected_partition.knapsack import exact
from spanloom_tasks.trees.connected_partition.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Three different sizes of up to 50 nodes, where there is room, each planted as a run of consecutive nodes."""
    largest = min(50, max(1, (size + 1) // 3))
    sizes = 1 + rng.choice(largest, min(3, largest), replace=False)
    edges = random_tree(size, rng)
    for start, nodes in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        edges["u"][start : start + nodes - 1] = start + random_tree(nodes, rng)["u"]
    return {
        "edges": {**edges, "cost": rng.integers(1, 10, size - 1)},
        "nodes": {"id": np.arange(size), "cost": rng.integers(1, 10, size)},
        "sizes": sizes,
    }


PROBLEM = Problem(
    id="trees.connected-partition",
    summary="Cut connected clusters of given sizes from a tree network, wasting the least equipment",
    definition="For each entry of `sizes`, choose a connected part with that many nodes; parts share no node. Pay for "
    "each node that is in no part, and for each edge that is not inside a part, and minimize the total. Costs may be "
    "negative. The problem is NP-hard once the number of parts may grow.",
    source=f"{ANDREICA}, section 4.2",
    departures=[
        "A piece becomes a part once all children are folded in, so that a leaf can be one.",
        "Pieces stop growing at the largest size, and parts of equal size are counted, not told apart. The paper's "
        "table takes O(n^3 3^k).",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", exact, "`exact`."),
        Method(
            "exact",
            exact,
            "Exact, by a knapsack over subtrees: O(n s 3^k) for k parts of at most s nodes. A size that occurs c "
            "times costs a factor of (c + 1)(c + 2) / 2, not 3^c. Refuses tables that do not fit in memory.",
        ),
        Method(
            "edge-subsets",
            edge_subsets,
            "Exact, by trying every set of edges that the parts could keep: exponential. If cut short it gives the "
            "best so far, with the cheapest nodes and edges as a bound.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "nodes"),
    practical_size="`exact` 100,000 nodes with 3 different sizes of up to 50, or 1,000 nodes with 9, and dozens of "
    "parts if only two or three sizes occur; `edge-subsets` 25 nodes.",
)
