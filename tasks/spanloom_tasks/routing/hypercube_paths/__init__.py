"""Shortest paths from one node of a hypercube to several others, with no node in common."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.routing.hypercube_paths.model import Instance, Solution, check
from spanloom_tasks.routing.hypercube_paths.reduction import reduction


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Up to `size` targets in as many dimensions, each with a position of its own."""
    ones = (rng.random((size, size)) < 0.5) | np.eye(size, dtype=bool)
    return {"dimension": size, "targets": list(dict.fromkeys("".join(row) for row in np.where(ones, "1", "0")))}


PROBLEM = Problem(
    id="routing.hypercube-paths",
    summary="Route from one processor of a hypercube to several, with no detour and no shared relay",
    definition="Nodes are strings of `dimension` bits, and neighbours differ in one bit. Find a shortest path from "
    "`source` to each target, such that the paths meet only at the source. The objective is the number of hops. The "
    "paths exist just when every target can have a position of its own in which it differs from the source. If they "
    "do not, the message names some targets that have too few such positions between them.",
    source='Cheng, Gao, Qiu and Shen, "On Disjoint Shortest Paths Routing on the Hypercube"',
    departures=[
        "A blocked path trades its position with one of the paths that block it. The paper allows any other path, "
        "which can hand over a position where the node has a 0.",
        "The paper has as many targets as dimensions. Any number is accepted here.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", reduction, "`reduction`."),
        Method(
            "reduction",
            reduction,
            "Exact. Matches targets to positions, then shortens all paths from their far ends, in O(n^3) operations "
            "on words of n bits.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(300, "dimensions", growth=3),
    practical_size="300 targets in 300 dimensions. The limit is the answer, of about n^3 / 2 characters.",
    example_size=5,
    whole=lambda _: True,
)
