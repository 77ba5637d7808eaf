"""The Steiner tree of least node weight, on a graph or on points with a radio range."""

import math
from typing import Any

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.design.node_steiner import methods
from spanloom_tasks.design.node_steiner.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Sites near the points of a grid, with about `size` pairs in range. Up to 100 are terminals."""
    count = size // 4 + 4
    x, y = (np.array(np.divmod(np.arange(count), math.isqrt(count))) * 0.6 + rng.random((2, count)) * 0.3).round(3)
    nodes = {"id": np.arange(count), "x": x, "y": y, "weight": rng.integers(1, 20, count)}
    return {"nodes": nodes, "terminals": rng.choice(count, min(100, count // 8 + 2), replace=False)}


PROBLEM = Problem(
    id="design.node-steiner",
    summary="Pick the cheapest relay sites that join a set of stations (a node-weighted Steiner tree)",
    definition="Choose a tree that holds all `terminals` and has the least total node weight, the terminals' own "
    "included. Links are free. They are the `edges` if those are given, and otherwise the pairs of sites within "
    "`radius` (a disk instance). It is infeasible if the terminals are not connected. Below, W is the weight of the t "
    "terminals, and the gap between two of them is the least weight of the other nodes on a path that joins them.",
    source='Li, Xu, Zou, Du, Wan, Wang and Wu, "A PTAS for Node-Weighted Steiner Tree in Unit Disk Graphs"',
    departures=[
        "The paper states the ratio 5 of `spanning-tree` for all graphs. It holds only for disks: elsewhere one hub "
        "can stand in for any number of relays.",
        "`shifting` is of interest mainly in theory. Its cells have no interior below a side of 14 radii, and its "
        "ratio reaches 2 at a side of 600 at best. It refuses zero weights, which cannot be scaled to 1.",
        "`spider` (Klein and Ravi) and `exact` are not from the paper. Its results on dominating sets come with no "
        "algorithm, and are left out.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "The better of `spanning-tree` and, if it is quick, `spider`. Then `exact` if there are few terminals, or "
            "else, up to 20,000 edges, its linear program, for a bound and for trees that follow it.",
        ),
        Method(
            "spanning-tree",
            methods.spanning_tree,
            "Unites the paths of a minimum spanning tree of the gaps, in O(m log n). Within a factor of 5 on disk "
            "instances, and of max(1, t - 1) on others.",
        ),
        Method(
            "spider",
            methods.spider,
            "Keeps buying the centre and paths that join components at the least weight for each. At most "
            "W + 2 ln t (OPT - W), in O(t m log n + t^2 n log t).",
        ),
        Method(
            "shifting",
            methods.shifting,
            "For disk instances with positive weights. Solves the cells of a grid of side k exactly, at all k^2 "
            "offsets. Within 1 + 40 c ceil(1 + 1.5 log2 k) / k, where c is the spanning tree's largest gap over the "
            "least weight. Exponential in the terminals of a cell.",
            methods.ShiftingOptions,
        ),
        Method(
            "exact",
            methods.exact,
            "Exact. Counts adjacent terminals as one, then runs the subset program of Dreyfus and Wagner in "
            "O(3^t n + 2^t m log n). With many terminals it solves the flow model in its form with cuts, by HiGHS.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "edges"),
    practical_size="A million edges for `spanning-tree`; 10,000 nodes and 100 terminals for `spider`; 12 terminals on "
    "2,000 nodes for `exact`, and often dozens on a few hundred nodes.",
    example_size=48,
    whole=lambda instance: all_whole(instance.nodes.weight),
)
