"""Disjoint rings through every node that use all of a regular network's links."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs.hamiltonian_decomposition.methods import EXACT_EDGES, PATIENCE, auto, exact, local_search
from spanloom_tasks.graphs.hamiltonian_decomposition.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A torus with its nodes shuffled. Every torus splits into two rings."""
    rows = max(3, int(size**0.5))
    grid = rng.permutation(rows * max(3, size // rows)).reshape(rows, -1)
    return {"edges": {"u": np.append(grid, grid), "v": np.append(np.roll(grid, 1, 0), np.roll(grid, 1, 1))}}


PROBLEM = Problem(
    id="graphs.hamiltonian-decomposition",
    summary="Split a regular network's links into disjoint rings through every node, for all-reduce or broadcast",
    definition="Partition the edges of a graph in which every node has degree d into floor(d/2) Hamiltonian cycles "
    "and, for odd d, one perfect matching. The objective is the number of cycles, and it is infeasible if there is no "
    "such partition. Degree 1 is always solved. Give either `edges`, or a `family` with its `dimension` n, of at most "
    "2,000,000 edges:\n\n"
    "| family | least n | nodes | an edge |\n"
    "| --- | --- | --- | --- |\n"
    "| `complete-transposition` | 2 | arrangements of n positions | swaps any two |\n"
    "| `alternating-group` | 3 | the even arrangements | rotates positions 1, 2 and any other |\n"
    "| `rotation-swap` | 3 | arrangements of n positions | rotates all by one, or swaps `position` with the next |\n"
    "| `hypercube-extension-1` | 1 | arrangements within n blocks of three | swaps a block's first with another |\n"
    "| `hypercube-extension-2` | 1 | the same | swaps any two in a block |\n"
    "| `generalized-hypercube` | 1 | numbers of n digits in `base` | changes one digit |\n"
    "| `folded-hypercube` | 2 | numbers of n bits | flips one bit, or all |\n\n"
    "A family's nodes are numbered from 0 in lexicographic order. Every method answers `infeasible` for a graph that "
    "is disconnected, has an edge cut too small for the cycles to cross, or lacks the perfect matching.",
    source='H. Shi and P. Niu, "Hamiltonian Decomposition of Some Interconnection Networks"',
    departures=[
        "The paper conjectures that these families split, and gives examples of up to 24 nodes but no algorithm. "
        "Neither method is the paper's, and an answer settles one network, not a conjecture.",
        "Conjecture 3 miscounts: `hypercube-extension-2` has degree 3n, so it needs floor(3n/2) cycles, and a matching "
        "only for odd n.",
        "The printed generators of the alternating group are garbled. The moves here fit the paper's example.",
        "Two of the paper's matchings for `rotation-swap` list pairs that are no edges, and fail the check.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method(
            "auto",
            auto,
            f"`local-search` until it succeeds or time ends, taking turns with `exact` up to {EXACT_EDGES:,} edges.",
            randomized=True,
        ),
        Method(
            "local-search",
            local_search,
            "Splits the graph into 2-factors, then exchanges closed alternating walks between two of them until each "
            f"is one cycle; a move takes O(n). It refutes nothing: after {PATIENCE} rounds and one more for each edge, "
            "it ends `failed`.",
            randomized=True,
        ),
        Method(
            "exact",
            exact,
            "Gives each edge a cycle or the matching by backtracking, and follows up what each choice forces. "
            "Exponential.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "nodes", growth=2),
    practical_size="10,000 nodes to find a partition; about 40 edges, and often more, to prove that there is none.",
    example_size=12,
)
