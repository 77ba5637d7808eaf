"""The cheapest closed walk that touches every arc of a directed graph."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.design.tour_cover import methods
from spanloom_tasks.design.tour_cover.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` nodes on a one-way ring, and four times as many arcs at random."""
    count = max(size, 2)
    u = np.append(np.arange(count), rng.integers(count, size=4 * count))
    v = (u + np.append(np.ones(count, np.int64), rng.integers(1, count, 4 * count))) % count
    return {"arcs": {"u": u, "v": v, "cost": rng.integers(1, 100, len(u))}}


PROBLEM = Problem(
    id="design.tour-cover",
    summary="Plan the cheapest patrol loop that passes an end of every one-way street",
    definition="Find a closed walk along the arcs that visits at least one end of each arc, at least cost. The walk "
    "may repeat nodes and arcs, and pays for each pass. It may also stay at one node, at no cost. It is infeasible if "
    "no strongly connected part of the network touches every arc.",
    source='Nguyen, "A 2 log2(n)-Approximation Algorithm for Directed Tour Cover"',
    departures=[
        "The paper's linear program has a cut only where there are arcs both inside and outside, so on a directed "
        "triangle it covers nothing. Ours is rooted, once at each end of the first arc, with a cut around every set "
        "that holds an arc and not the root.",
        "The paper tours the subgraph on the kept nodes, which need not be strongly connected. We travel between "
        "them by shortest paths in the whole network.",
        "A stay at one node counts as a walk.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`exact` up to 19 nodes or 300 arcs. Beyond, the better of a walk that always goes to the nearest "
            "untouched arc and, up to 5,000 arcs, `lp-rounding`. Up to 2,000 nodes, a local search shortens them.",
        ),
        Method(
            "lp-rounding",
            methods.lp_rounding,
            "Solves a circulation program with cuts, keeps the nodes that carry half a unit, and tours them by "
            "repeated cycle covers. Within a factor of 2 log2 n, in polynomial time.",
        ),
        Method(
            "exact",
            methods.exact,
            "Exact. The program of Held and Karp up to 19 nodes, in O(2^n n^2); beyond, the circulation program in "
            "whole numbers, by HiGHS.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(200, "nodes", growth=None),
    practical_size="200 nodes and 1,000 arcs for `lp-rounding`, and about 50 nodes for `exact`. `auto` gives a walk "
    "for some 10,000 nodes.",
    example_size=5,
    whole=lambda instance: all_whole(instance.arcs.cost),
)
