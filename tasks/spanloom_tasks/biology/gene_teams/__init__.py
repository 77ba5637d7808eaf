"""Groups of genes that stay close together on every chromosome."""

from typing import Any

import numpy as np

from spanloom_tasks.biology.gene_teams.checker import check
from spanloom_tasks.biology.gene_teams.methods import queues, radix, small_chain
from spanloom_tasks.biology.gene_teams.model import Instance, Solution
from spanloom_tasks.core import Method, Problem, Scale, Sense


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Two genomes: in the second, blocks of about ten genes have moved, and genes have drifted within them."""
    count = max(size, 1)
    first = np.cumsum(rng.integers(1, 17, count))
    block = np.cumsum(rng.random(count) < 0.1)
    order = np.argsort(rng.permutation(block[-1] + 1)[block] * (count + 4.0) + np.arange(count) + 4 * rng.random(count))
    second = np.empty_like(first)
    second[order] = np.cumsum(rng.integers(1, 17, count))
    return {"positions": np.stack([first, second]), "max_gap": 15}


PROBLEM = Problem(
    id="biology.gene-teams",
    summary="Find conserved gene clusters: genes that stay close together, in any order, in several genomes",
    definition="Each gene has one position on each chromosome. A set of genes is a chain on a chromosome if, looking "
    "at its own genes only, neighbours are at most `max_gap` apart. On a circular chromosome the gap across the origin "
    "counts too, and one gap may be larger. A team is a maximal set that is a chain on every chromosome. The teams "
    "partition the genes in exactly one way, single genes included, and the objective is their number. Below, there "
    "are n genes, k chromosomes and t teams, and times leave out the first sort.",
    source='Wang, Liu and Lin, "Improved Algorithms for the Gene Team Problem"',
    departures=[
        "The paper claims circular chromosomes without a method. Here a ring stays closed, and is not scanned, until "
        "it has a large gap, and is then opened into a line.",
        "The pieces are taken round by round, where the first algorithm would recurse to depth n.",
        "The stated O(n log t) assumes sorted input, and reads as zero for one team.",
        "Repeated genes, which the paper mentions without an algorithm, are not served.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method("auto", queues, "`queues`."),
        Method(
            "queues",
            queues,
            "Exact. Cuts off small chains, and rebuilds the lists of all of a round's pieces in one pass: "
            "O(kn(1 + log t)).",
        ),
        Method(
            "radix",
            radix,
            "Exact. Radix sorts the pieces that have at least the square root of their set's genes: O(kn(1 + log t)).",
        ),
        Method("small-chain", small_chain, "Exact, by Béal and others. Sorts each piece by comparison: O(kn log^2 n)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(3_000_000, "genes"),
    practical_size="A few million genes on two chromosomes.",
    example_size=20,
)
