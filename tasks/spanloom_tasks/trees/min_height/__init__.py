"""The lowest binary tree over a row of leaves that have heights of their own."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.trees._shared import ANDREICA
from spanloom_tasks.trees.min_height.methods import adjacent_merge, interval_dp, stack
from spanloom_tasks.trees.min_height.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"heights": rng.integers(0, 10, size)}


PROBLEM = Problem(
    id="trees.min-height",
    summary="Bracket a chain of two-input merges so that it finishes earliest",
    definition="Put a binary tree over the given leaves, keeping their order. Every inner node has two children and "
    "stands one level above the higher of them. Make the root as low as possible.",
    source=f"{ANDREICA}, section 8.1, which credits the linear method to Mu and Bird",
    departures=[
        "Heights must be whole numbers. With fractions both fast methods miss the optimum, as on 0.5, 0, 0, 0.",
        "`adjacent-merge` breaks ties to the left, without which four equal leaves can end a level too high. It keeps "
        "a heap and a linked list where the paper has two segment trees.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", stack, "`stack`."),
        Method("stack", stack, "Exact, by adding each leaf to the rightmost path: O(n)."),
        Method("adjacent-merge", adjacent_merge, "Exact, by always joining the lowest neighbours: O(n log n)."),
        Method("interval-dp", interval_dp, "Exact, by trying each split of each run of leaves: O(n^3)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "leaves"),
    practical_size="`stack` 10 million leaves; `adjacent-merge` a million; `interval-dp` 1,500.",
    whole=lambda _: True,
)
