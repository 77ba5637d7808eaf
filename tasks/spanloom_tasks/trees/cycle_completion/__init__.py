"""The cheapest links that put every node of a tree on exactly one cycle."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import random_tree
from spanloom_tasks.core import Answer, Context, Method, NoOptions, Problem, Scale, Sense
from spanloom_tasks.trees._shared import ANDREICA
from spanloom_tasks.trees.cycle_completion.any_pair import any_pair_dp, greedy
from spanloom_tasks.trees.cycle_completion.model import Instance, Solution, check
from spanloom_tasks.trees.cycle_completion.ring_dp import dense_dp, sparse_dp


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    return (any_pair_dp if instance.candidates is None else sparse_dp)(instance, options, context)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A random tree of planted paths, with about as many candidates as nodes: the planted, short and random ones."""
    count = max(size, 3)
    starts = np.append(0, np.cumsum(rng.integers(3, 9, count // 3)))
    starts = starts[starts <= count - 3]
    parent = np.arange(-1, count - 1)
    parent[starts[1:]] = random_tree(count, rng)["u"][starts[1:] - 1]
    near, far = rng.integers(2, count, count * 3 // 5), rng.integers(count, size=(2, count // 5))
    two_or_three_up = parent[np.where(rng.random(len(near)) < 0.5, parent[near], parent[parent[near]]).clip(0)].clip(0)
    u = np.concatenate([starts, two_or_three_up, far[0]])
    v = np.concatenate([starts[1:] - 1, [count - 1], near, far[1]])
    apart = (u != v) & (parent[u] != v) & (parent[v] != u)
    return {
        "edges": {"u": parent[1:], "v": np.arange(1, count)},
        "candidates": {"u": u[apart], "v": v[apart], "weight": rng.integers(1, 100, apart.sum())},
    }


PROBLEM = Problem(
    id="trees.cycle-completion",
    summary="Add the cheapest spare links that put every site of a tree network on one protection ring",
    definition="Add links to a tree so that each node lies on exactly one cycle. Each link then closes a path of the "
    "tree with three nodes or more, and these paths hold every node once. Minimize the total weight of the added "
    "links, or the largest. Weights may be negative.",
    source=f"{ANDREICA}, section 3",
    departures=[
        "The paper's greedy rejects trees that have a solution, such as 0-1, 1-2, 1-3, 3-4, 4-5 rooted at 0. Where it "
        "gets stuck, `any-pair-dp`, which is not in the paper, takes over.",
        "The paper's path sums subtract one subtree's cost from another's, which fails where both are infinite, as at "
        "every leaf. Here totals are only ever added to.",
        "Without subtraction the same pass works with maxima, so the bottleneck needs no search over the weights.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`sparse-dp` if there are candidates, else `any-pair-dp`."),
        Method("sparse-dp", sparse_dp, "Exact, with path totals in a segment tree: O((n + m) log n) for m candidates."),
        Method("dense-dp", dense_dp, "Exact, walking each subtree afresh for its path totals: O(n^2 + m log n)."),
        Method("any-pair-dp", any_pair_dp, "Exact, for instances without candidates: O(n)."),
        Method(
            "greedy",
            greedy,
            "Exact, for instances without candidates: O(n). Joins the two shortest open paths at each node, and hands "
            "over to `any-pair-dp` if that leaves a ring too short.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "nodes"),
    practical_size="`sparse-dp` a million nodes and candidates; `dense-dp` 30,000 nodes; 10 million nodes without "
    "candidates.",
    example_size=12,
)
