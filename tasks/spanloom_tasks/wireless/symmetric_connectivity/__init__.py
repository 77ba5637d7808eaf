"""The least total power that connects a network by two-way links."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.wireless.symmetric_connectivity.methods import AUTO_EXACT_NODES, auto, exact, spanning_tree
from spanloom_tasks.wireless.symmetric_connectivity.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """As in the paper: points spread evenly over a square of side 10,000, with exponent 4."""
    x, y = rng.uniform(0, 10_000, (2, size))
    return {"nodes": {"id": np.arange(size), "x": x, "y": y}, "exponent": 4}


PROBLEM = Problem(
    id="wireless.symmetric-connectivity",
    summary="Set radio powers so that two-way links connect the whole network on the least total power",
    definition="Choose a spanning tree, and give each node enough power to reach all its neighbours in it. Minimize "
    "the sum of the powers. The costs come from `edges`, or else from the distances between the nodes. It is "
    "infeasible if the possible links leave the network in several parts.",
    source='X. Li and Y. P. Aneja, "A Branch-and-Cut Algorithm for the Minimum Energy Symmetric Connectivity Problem '
    'in Wireless Networks"',
    departures=[
        "`exact` tightens the paper's model IP4. It splits each link's variable by which end is the parent, makes "
        "every node reach its parent, and first drops the links that are too dear for any better tree.",
        "HiGHS takes no cuts during its search, so `exact` adds them between solves: first of the relaxation, then of "
        "the integer model.",
        "As printed, the paper's starting solution puts every node at full power, and its cut for a disconnected "
        "solution sums over no arc. Here a node's reach ends at its last tree link, and a cut has all crossing arcs.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto", auto, f"`exact` up to {AUTO_EXACT_NODES} nodes if few links are worth trying, else `spanning-tree`."
        ),
        Method(
            "spanning-tree",
            spanning_tree,
            "The minimum spanning tree under the sum of each link's two costs. At most twice the optimum if the two "
            "are equal, and with no guarantee otherwise. O(m log m), or about O(n log^2 n) from coordinates.",
        ),
        Method(
            "exact",
            exact,
            "Exact, by an integer model with the paper's strong cuts; exponential at worst. Out of time, it gives the "
            "best tree rounded from a relaxation, and that relaxation's bound.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "nodes"),
    practical_size="`spanning-tree` a million points; `exact` about 150.",
)
