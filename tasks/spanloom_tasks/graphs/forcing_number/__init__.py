"""The fewest pairs to fix so that the rest of a perfect matching follows."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs.forcing_number import methods
from spanloom_tasks.graphs.forcing_number.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """The union of three random perfect matchings."""
    side = max(1, size // 2)
    edges = np.unique([np.arange(side) * side + rng.permutation(side) for _ in range(3)])
    return {"edges": {"u": edges // side, "v": side + edges % side}}


PROBLEM = Problem(
    id="graphs.forcing-number",
    summary="Find the fewest pairs (double bonds, dominoes, assignments) to fix so that a perfect matching follows",
    definition="In a bipartite graph, a forcing set is a set of edges that lies in exactly one perfect matching. Find "
    "a smallest, within `matching` if that is given. It is infeasible if there is no perfect matching. For the "
    "trailing number, list nodes of one side so that each, a leader, has a neighbour that no earlier one has: "
    "it counts the nodes of that side that the longest list leaves out. The check tests it only against the size of "
    "the forcing set.",
    source='H. Wang, "A Sufficient and Necessary Condition for the Forcing Number of a Bipartite Graph Being Equal to '
    'the Minimum Number of Trailing Vertices"',
    departures=[
        "The paper's condition is not sufficient: Lemma 7 and half of Theorem 4 are false. Five nodes with the "
        "neighbours {0, 3, 4}, {1, 2}, {0, 1, 2, 3}, {0, 3, 4} and {0, 3, 4} pass its test with 2 trailing nodes, yet "
        "have forcing number 3. It lets a leader be matched to a neighbour that is not new, which is forbidden here.",
        "The trailing number is a valid bound, but can fall short: two 4-cycles joined by an edge have 1, and forcing "
        "number 2. `trailing-vertex` searches on from it until it has a forcing set.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`exact` for each component of up to {methods.AUTO_LEADER_NODES} nodes ({methods.AUTO_CYCLE_NODES} with "
            "`matching`), and `greedy` for the others. Edges that lie in no perfect matching are dropped first. "
            "Without `matching` it also builds one, by fixing in turn the edge near a node of least degree from "
            "which most others follow. That has no guarantee, and on large graphs the bound says little.",
        ),
        Method(
            "exact",
            methods.exact,
            "Exact, and exponential at worst. Tries sets of 0, 1, 2, ... edges, remembering the nodes that they cover, "
            "and only such sets as free one leader after another. With `matching`, an integer model meets every "
            "alternating cycle instead. Out of time, it gives its best set and bound.",
        ),
        Method(
            "trailing-vertex",
            methods.trailing_vertex,
            "Exact, and exponential. Gives `trailing_number`, which ignores `matching`. Then finds the longest list "
            "in which each leader takes a new neighbour as its partner and the nodes left over have a perfect "
            "matching, which is the forcing set. Without `matching`, `exact` does this same search.",
        ),
        Method(
            "greedy",
            methods.greedy,
            "Starts from the given or any perfect matching, and drops each edge in turn if the rest still forces. No "
            "guarantee, and it never tries another matching. O(n m).",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "nodes", growth=2),
    practical_size="`exact` and `trailing-vertex` 40 nodes, and 60 if sparse; `exact` with `matching` a few hundred; "
    "`greedy` 50,000.",
    example_size=16,
    whole=lambda _: True,
)
