"""The lightest spanning tree in which the root has a given degree."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.design.root_degree_mst.methods import penalty_search, swap_sort
from spanloom_tasks.design.root_degree_mst.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """About `size` edges, five to a node. The root, which comes last, can reach a third of the nodes."""
    root = size // 5 + 4
    tree, spokes = random_tree(root, rng), rng.choice(root, root // 3 + 2, replace=False)
    a, b = rng.integers(root, size=(2, max(0, size - root - len(spokes))))
    u = np.concatenate([tree["u"], spokes, np.minimum(a, b)[a != b]])
    v = np.concatenate([tree["v"], np.full(len(spokes), root), np.maximum(a, b)[a != b]])
    pairs = np.sort(u * (root + 1) + v)
    u, v = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], root + 1)
    edges = {"u": u, "v": v, "weight": rng.integers(1, 10 * root, len(u))}
    return {"edges": edges, "root": root, "degree": len(spokes) // 2 + 1}


PROBLEM = Problem(
    id="design.root-degree-mst",
    summary="Build the cheapest distribution tree in which the origin server feeds a set number of links",
    definition="Find the spanning tree of least total weight in which `root` has exactly `degree` edges. Weights may "
    "be zero or negative. It is infeasible if the network is not connected, if the root has fewer edges than that, or "
    "if the network without the root falls into more than `degree` parts.",
    source='M. I. Andreica, "Algorithmic Techniques for Several Optimization Problems Regarding Distributed Systems '
    'with Tree Topologies", section 5.2',
    departures=[
        "The paper completes the tree with the root's other edges still in the graph, which can give it too many. Both "
        "methods leave them out.",
        "The paper bisects to a fixed tolerance, which is unsafe for weights that are not whole. `penalty-search` goes "
        "on to neighbouring floating-point numbers, and breaks ties alike in every probe.",
        "`swap-sort` is not in the paper, nor are weights below 0 or the test for feasibility.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", swap_sort, "`swap-sort`."),
        Method("swap-sort", swap_sort, "Exact: prices each root edge by the edge that it would replace. O(m log m)."),
        Method(
            "penalty-search",
            penalty_search,
            "Exact, by the paper's bisection of a penalty on the root's edges: O(m log m), and 66 probes of near O(n).",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(5_000_000, "edges"),
    practical_size="`swap-sort` 5 million edges; `penalty-search` 2 million.",
    example_size=16,
)
