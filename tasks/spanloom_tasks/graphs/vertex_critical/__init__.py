"""The chromatic number, and the single nodes and edges that it depends on."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs._shared import random_edges
from spanloom_tasks.graphs.vertex_critical.checking import check
from spanloom_tasks.graphs.vertex_critical.methods import auto, exact, expand
from spanloom_tasks.graphs.vertex_critical.model import Instance, Solution


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    count = max(size, 1)
    return {"nodes": {"id": np.arange(count)}, "edges": random_edges(count, count * (count - 1) // 4, rng)}


PROBLEM = Problem(
    id="graphs.vertex-critical",
    summary="Colour a graph with the fewest colours (chromatic number), and find the nodes and conflicts that force it",
    definition="Colour the nodes so that neighbours differ, with the least number k of colours. A node or edge is "
    "critical if removing it alone lowers k, and the graph is vertex-critical if every node is.\n\n"
    "With `seed_edges`, also build a vertex-critical graph that needs k colours and has no critical edge, which is a "
    "hard benchmark for colouring. The given graph must then be vertex-critical. So must the seed, which must need the "
    "same k and have no critical edge; the circulant on 17 nodes with steps 2, 6, 7 and 8 is one for k = 5. With c "
    "critical edges the result has n + c (seed nodes - 1) nodes and m + c (seed edges - 1) edges.\n\n"
    "The check tests the colouring, and the layout of an expansion, at any size. It decides what is critical afresh, "
    "by a plainer search that stops after a fixed number of steps, enough for about 35 nodes at density 0.5. What it "
    "does not reach rests on the method's own proof.",
    source='J. Wang, "Infinite Family from Each Vertex k-Critical Graph without Any Critical Edge"',
    departures=[
        "Corollary 1 overstates: a seed has no critical edge, so expanding it by itself changes nothing. Growth needs "
        "a graph with critical edges, such as K5, or an odd cycle fully joined to an edge.",
        "Definition 1 must also require that a colouring exists, or Theorem 1 fails. Each gadget is checked for it.",
        "The paper's only seed has k = 5, and it leaves k = 4 open. No seeds are found for you, and a large result "
        "may be too hard to verify as the next seed.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`expand` if there is a seed, else `exact`."),
        Method(
            "exact",
            exact,
            "DSATUR backtracking for k, then a search with k - 1 colours for each node and edge that earlier searches "
            "have not decided. Exponential. If time ends first, it gives its best colouring and bound, and leaves the "
            "critical nodes and edges null.",
        ),
        Method(
            "expand",
            expand,
            "Analyses the graph and the seed as `exact` does. Then it replaces each critical edge by a gadget: the "
            "seed with its first node split between the edge's ends. That step is linear in its output.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(50, "nodes", growth=None),
    practical_size="About 50 nodes at density 0.5, and thousands if the graph is sparse.",
    whole=lambda _: True,
)
