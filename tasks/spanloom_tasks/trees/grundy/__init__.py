"""The most colours that first-fit can need on a tree."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.trees._shared import ANDREICA, TreeInstance
from spanloom_tasks.trees.grundy.model import Solution, check
from spanloom_tasks.trees.grundy.reroot import reroot


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"edges": random_tree(max(size, 2), rng)}


PROBLEM = Problem(
    id="trees.grundy",
    summary="Find the arrival order that makes first-fit use the most channels on a tree",
    definition="Nodes arrive one at a time, and each takes the lowest colour, from 1, that none of its neighbours has "
    "yet. Find an order that uses the most colours; their number is the tree's Grundy number. Each node's highest "
    "colour over all orders comes with it.",
    source=f"{ANDREICA}, section 7",
    departures=[
        "The paper rescans a node's neighbours for each child, which is quadratic on a star. Here one scan notes the "
        "highest value that it did not use, which tells what leaving out any one neighbour costs.",
    ],
    instance=TreeInstance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method("auto", reroot, "`reroot`."),
        Method("reroot", reroot, "Exact, by one pass up the tree and one down: O(n)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "nodes"),
    practical_size="10 million nodes.",
    whole=lambda _: True,
)
