"""Multicast by several trees, each of which serves only a few destinations."""

import math
from typing import Any

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.routing.multicast_k_tree import methods
from spanloom_tasks.routing.multicast_k_tree.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A grid of `size` nodes, of which about a tenth receive."""
    nodes = np.arange(max(size, 6))
    width, count = math.isqrt(len(nodes)), len(nodes) // 10 + 4
    across, down = nodes[nodes % width > 0], nodes[width:]
    u, v = np.append(across - 1, down - width), np.append(across, down)
    source, *destinations = rng.choice(nodes, count + 1, replace=False).tolist()
    edges = {"u": u, "v": v, "cost": rng.integers(1, 20, len(u))}
    return {"edges": edges, "source": source, "destinations": destinations, "capacity": min(20, math.isqrt(count))}


PROBLEM = Problem(
    id="routing.multicast-k-tree",
    summary="Multicast at least cost when one transmission can feed only a few receivers",
    definition="Divide the `destinations` into groups of at most k = `capacity`, and join each group to `source` by a "
    "tree. A tree may pass through any node. Minimize the sum of the trees' costs, so that an edge is paid once for "
    "each tree on it. It is infeasible if a destination cannot be reached. Below, D is the sum of the distances from "
    "the source to the d destinations, and T the cost of Mehlhorn's Steiner tree on them all.",
    source='Cai, Goebel and Lin, "Size-Constrained Tree Partitioning: A Story on Approximation Algorithm Design for '
    'the Multicast k-Tree Routing Problem"',
    departures=[
        "The paper routes each piece by a case analysis that it partly only cites, and that treats fractions of k as "
        "whole. `tree-partition` tries every order of the piece's lists and splits each at best. That this keeps the "
        "paper's bound is tested, not proven.",
        "The paper's ratio of 3.4375 needs a Steiner tree within 1.55 of the best, which is not practical. With "
        "Mehlhorn's tree the ratio is 4.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`exact` for about a dozen destinations, `matching` where it applies and is quick, and else the better "
            "of `tree-partition` and `tour-split`.",
        ),
        Method(
            "tree-partition",
            methods.tree_partition,
            "Cuts the Steiner tree into pieces of up to six lists, and routes each piece at best. At most "
            "1.25 T + 1.5 D / k, so within a factor of 4. O(m log n + k n), and the length of the answer.",
        ),
        Method(
            "tour-split",
            methods.tour_split,
            "Splits the depth-first order of the Steiner tree at best. At most 2 T + D / k, so within a factor of 5. "
            "O(m log n + k n), and the length of the answer.",
        ),
        Method(
            "matching",
            methods.matching,
            "Exact for k up to 2: prices every pair in O(d m log n + d^2 n), then finds a matching of greatest saving "
            "by Edmonds' blossom method.",
        ),
        Method("exact", methods.exact, "Exact. The best tree for each subset, then the best partition, in O(3^d n)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "nodes", growth=1.5),
    practical_size="100,000 nodes and 10,000 destinations for the heuristics; 300 destinations for `matching`; 14 for "
    "`exact`.",
    example_size=12,
    whole=lambda instance: all_whole(instance.edges.cost),
)
