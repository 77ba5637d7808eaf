"""Three equal groups with the most weight between them."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs._shared import random_edges
from spanloom_tasks.graphs.max_3_section.exact import ENUMERATED_NODES, MODEL_EDGES, exact
from spanloom_tasks.graphs.max_3_section.methods import (
    AUTO_RELAXED_NODES,
    RELAXED_NODES,
    RoundingOptions,
    SearchOptions,
    auto,
    local_search,
    sdp_rounding,
)
from spanloom_tasks.graphs.max_3_section.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    count = max(3, size + -size % 3)
    edges = random_edges(count, min(5 * count, count * count // 3), rng)
    return {"nodes": {"id": np.arange(count)}, "edges": edges | {"weight": rng.integers(1, 10, len(edges["u"]))}}


PROBLEM = Problem(
    id="graphs.max-3-section",
    summary="Split items into three equal groups (shifts, channels, racks) with the most conflict cut between groups",
    definition="Partition the n nodes into three parts of exactly n/3, and maximize the weight of the edges between "
    "parts. It is infeasible unless 3 divides n; add isolated nodes to make it so. Every answer has a bound: at "
    "worst the total weight W, or n/3 times the top eigenvalue of the Laplacian if that is less.",
    source='A. Ling, "Approximation Algorithms for Max 3-Section Using Complex Semidefinite Programming Relaxation"',
    departures=[
        "The paper's ratio of 0.6733 is not promised. Its formula reaches that only past 2,000 nodes, and gives 0.622 "
        "at 30. The guarantee here is that of the swaps, which is above 2/3 at every size.",
        "Lemma 4 is false: with parts of 3, 2 and 1 nodes, rebalancing can keep 2 of 3 units of weight, not 2.4. What "
        "holds is the share n/(3 * largest part). The case of two short parts, which the paper omits, is covered.",
        "The relaxation is solved over the reals, since the real part of a complex solution is feasible and as good.",
        "The paper's `theta` of 0.4035 is the default, but 1 usually rounds better. `auto` tries both.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method(
            "auto",
            auto,
            f"`exact` up to {ENUMERATED_NODES} nodes. Beyond, `local-search`, then up to {AUTO_RELAXED_NODES} nodes "
            "`sdp-rounding`, then annealing in ever longer runs until three in a row gain nothing.",
            randomized=True,
        ),
        Method(
            "exact",
            exact,
            f"Tries every partition up to {ENUMERATED_NODES} nodes. Beyond, an integer model in HiGHS for up to "
            f"{MODEL_EDGES:,} edges, which gives its best answer and bound when time ends.",
        ),
        Method(
            "local-search",
            local_search,
            "From random partitions, swaps two nodes while that gains. The result cuts at least 2n/(3(n-1)) of W, "
            "unless the message says that the first descent was cut short.",
            SearchOptions,
            randomized=True,
        ),
        Method(
            "sdp-rounding",
            sdp_rounding,
            "The paper's method: solves the semidefinite relaxation by ADMM at O(n^3) a step, rounds it at random and "
            "rebalances. Its bound is valid at any step. With `polish` it has the guarantee of `local-search`, and "
            f"without it none. Refuses more than {RELAXED_NODES:,} nodes.",
            RoundingOptions,
            randomized=True,
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "nodes", growth=None),
    practical_size=f"{ENUMERATED_NODES} nodes for a proof, 300 for `sdp-rounding`, and 10,000 or more to search.",
    example_size=12,
    whole=lambda instance: bool((instance.edges.weight % 1 == 0).all()),
)
