"""The fewest people to win over so that everyone has enough good influences."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs._shared import random_edges
from spanloom_tasks.graphs.positive_influence import methods
from spanloom_tasks.graphs.positive_influence.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A random graph of mean degree 6, in which 15% of the nodes start positive, as in the paper."""
    nodes = {"id": np.arange(size), "positive": rng.random(size) < 0.15}
    return {"nodes": nodes, "edges": random_edges(size, 3 * size, rng)}


PROBLEM = Problem(
    id="graphs.positive-influence",
    summary="Pick the fewest people in a social network so that half of everyone's friends are a good influence",
    definition="A node is active if it is `positive` or selected. Every node, active or not, needs `required_percent` "
    "of its neighbours to be active, rounded up, and is short until then. Having enough does not make it active. "
    "Minimize the number selected; the result is a positive influence dominating set.",
    source='F. Wang, E. Camacho and K. Xu, "Positive Influence Dominating Set in Online Social Networks"',
    departures=[
        "The paper's text asks for more positive than negative neighbours, and its definition for at least half. This "
        "follows the definition.",
        "Its algorithm marks satisfied nodes as positive, which breaks the definition even on a single edge. In "
        "`rounds` they only stop waiting.",
        "Its last loop can pick an active neighbour again and never end. Here it picks among the inactive ones.",
        "The paper only sketches its tree-based method. `greedy`, `exact` and the bound are not in it.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`exact`, with a limit on its branching, up to {methods.AUTO_EXACT_NODES} nodes or "
            f"{methods.AUTO_EXACT_EDGES:,} edges. Otherwise `greedy`, and up to {methods.AUTO_RELAXED_EDGES:,} edges "
            "the better of that and a stepwise rounding of the linear relaxation, which also gives the bound.",
        ),
        Method(
            "exact",
            methods.exact,
            "Exact, by an integer model that starts from `greedy`; exponential at worst. Out of time, it gives the "
            "best selection and bound so far.",
        ),
        Method(
            "greedy",
            methods.greedy,
            "Keeps selecting the node with most short neighbours, then drops needless picks, latest first. At most "
            "1 + 1/2 + ... + 1/d times the optimum, for top degree d. O(m), and a scan of the nodes for each "
            "distinct gain.",
        ),
        Method(
            "rounds",
            methods.rounds,
            "The paper's algorithm. Each round greedily selects a dominating set of the nodes that are inactive and "
            "short. Active nodes that are still short then get their best-connected neighbours. No guarantee. At most "
            "d rounds, each like `greedy`.",
        ),
        Method(
            "tree-rounds",
            methods.tree_rounds,
            "As `rounds`, but a round goes down a depth-first forest level by level, and selects each node that is "
            "not yet dominated. No guarantee.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "nodes"),
    practical_size="`exact` about 150 nodes of mean degree 6, and many hundreds on a backbone network; the others "
    "millions of edges.",
    example_size=14,
    whole=lambda _: True,
)
