"""How many rooted, unlabelled trees have only allowed degrees."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.trees._counts import Count
from spanloom_tasks.trees._shared import ANDREICA
from spanloom_tasks.trees.count_by_degree.methods import cycle_index, partitions, size_table
from spanloom_tasks.trees.count_by_degree.model import Instance, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"node_count": size, "allowed": [0, 1, int(rng.integers(2, 4)), 4], "measure": "children"}


PROBLEM = Problem(
    id="trees.count-by-degree",
    summary="Count the hierarchies that switches with given port counts can form",
    definition="Count the rooted trees on `node_count` unlabelled nodes in which the measure of every node, the root "
    "included, is in `allowed`. The order of children does not matter, but the choice of root does. If there is no "
    "such tree the count is 0.",
    source=f"{ANDREICA}, section 8.3",
    departures=[
        "`allowed` may be any set. The paper takes it to admit leaves and nodes with one child.",
        "`partitions` requires the subtree sizes to add up, which the paper omits.",
        "`cycle-index` is not in the paper.",
    ],
    instance=Instance,
    solution=Count,
    sense=Sense.VALUE,
    methods=[
        Method("auto", cycle_index, "`cycle-index`."),
        Method(
            "cycle-index",
            cycle_index,
            "Exact, from the cycle index of the symmetric group: O(n^2 D log D) big-number steps, where D is the "
            "largest allowed value.",
        ),
        Method("size-table", size_table, "Exact, by the paper's knapsack over subtree sizes: O(n^2 D log D) steps."),
        Method(
            "partitions", partitions, "Exact, by listing the partitions into subtree sizes: exponential in n^(1/2)."
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1000, "nodes", growth=2.5),
    practical_size="1,000 nodes with values up to 4, or 200 with any; `partitions` 45.",
)
