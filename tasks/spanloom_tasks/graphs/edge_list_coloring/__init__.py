"""A colour for each edge from its own list, with no clash at any node."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs._shared import random_edges
from spanloom_tasks.graphs.edge_list_coloring.checking import RECOUNTED_EDGES, check
from spanloom_tasks.graphs.edge_list_coloring.methods import exact, peel
from spanloom_tasks.graphs.edge_list_coloring.model import Instance, Solution


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Each list is one longer than the number of earlier edges that its edge touches, so all can be peeled."""
    edges = random_edges(size // 2 + 3, max(size, 1), rng)
    ends = np.column_stack([edges["u"], edges["v"]]).ravel()
    earlier = np.argsort(np.argsort(ends, kind="stable")) - np.searchsorted(np.sort(ends), ends)
    length = earlier.reshape(-1, 2).sum(axis=1) + 1
    edge = np.arange(len(length)).repeat(length)
    return {"edges": edges, "lists": {"edge": edge, "color": np.arange(len(edge)) % (length.max() + 2)}}


PROBLEM = Problem(
    id="graphs.edge-list-coloring",
    summary="Give each link or meeting a time slot from its allowed list with no clash at any node (edge colouring)",
    definition="Choose for each edge a colour from its list, so that edges with a common node differ. It is infeasible "
    "if no choice works. Give either `lists` or `color_count`.\n\n"
    "The answer also says what list length is always enough, where the paper knows: for a planar graph without the "
    "pattern, which is a triangle and a 5-cycle that share one edge and no further node. The check tests the colours "
    f"at any size, and works out the other fields afresh up to {RECOUNTED_EDGES} edges.",
    source='B. Wu and X. An, "A Note on Edge Choosability and Degeneracy of Planar Graphs"',
    departures=[
        "For a top degree of 4 or less the paper only cites other work, and peeling can stall: the dual of the cube "
        "with 3-by-3 faces loses no edge with 5 colours. `sufficient_list_size` still holds there, but the colouring "
        "comes from a search, with no promise of polynomial time.",
        "The induction is widened to any graph and any lists. The list length stays that of the original graph, though "
        "the paper lets the top degree drop.",
        "The paper says that the duals of the gridded cubes lack the pattern. Those of grid sizes 1 and 2 contain it.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method("auto", peel, "`peel`."),
        Method(
            "peel",
            peel,
            "Exact. An edge's load is the number of remaining edges that touch it. It removes each edge whose load is "
            "below its list's length, and each 4-cycle whose loads are at most their lengths; colours the core that is "
            "left by `exact`; and puts the rest back. If the top degree is at least 5 and all lists reach "
            "`sufficient_list_size`, no core is left and the time is polynomial.",
        ),
        Method(
            "exact",
            exact,
            "Backtracks on the edge with the fewest free colours, a component at a time. A component that resists "
            "goes to a local search, and then to an integer model in HiGHS. Exponential.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "edges"),
    practical_size="A million edges that peel; cores of a few hundred edges, fewer if infeasible and more if loose.",
)
