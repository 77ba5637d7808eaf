"""Regular graphs on which a random walk mixes fast."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs.expander.checking import DENSE_NODES, check
from spanloom_tasks.graphs.expander.methods import MOST_DRAWS, Options, auto, measure, random, zig_zag
from spanloom_tasks.graphs.expander.model import Instance, Solution


def sample(size: int, _: np.random.Generator) -> dict[str, Any]:
    return {"node_count": max(size, 5), "degree": 4}


PROBLEM = Problem(
    id="graphs.expander",
    summary="Build a sparse, fast-mixing overlay or gossip topology (a Ramanujan graph), or measure a spectral gap",
    definition="The expansion of a graph in which every node has degree d is the largest absolute eigenvalue of its "
    "adjacency matrix, over d, once one copy of d is set aside. It is the objective: lower mixes faster, and a "
    "bipartite or disconnected graph has 1. A graph is Ramanujan if its expansion is at most 2 sqrt(d-1)/d + 1e-9. An "
    "instance has one of three forms:\n\n"
    "- **Build**: `node_count` and `degree` ask for a simple Ramanujan graph. It is infeasible if the degree is not "
    "below the node count, or if both are odd.\n"
    "- **Measure**: `edges` give a regular graph.\n"
    "- **Product**: `edges` give a big graph of degree D, and `cloud_edges` give k small graphs of one degree d, each "
    "on the places 0..N-1, where N is a multiple of D. Product node i N + x is place x in the cloud of the i-th node. "
    "A node's edges are its ports, in row order. A cloud step follows an edge of a small graph. The big step leaves by "
    "port p = x mod D, enters the neighbour by port q, and lands on place x - p + q. For k = 1 the product counts the "
    "walks cloud, big, cloud, and has degree d^2. Otherwise it counts the walks that take a cloud step in each small "
    "graph in turn, with big steps between, and their reverses, and has degree 2 d^k.\n\n"
    "In every form the bound is sqrt((n-d)/(d(n-1))), which no regular graph of that size and degree beats. So a "
    "measured graph or a product is `feasible`, and its gap grades it. The check computes the expansion: from all "
    f"eigenvalues up to {DENSE_NODES:,} nodes, and beyond by Lanczos iteration, to about six digits.",
    source='H. Sun and H. Zhu, "On Construction of Almost-Ramanujan Graphs"',
    departures=[
        "The paper's family is not served, since it cannot be built. Its least parameters start from 2^96 nodes and "
        "promise an expansion of 1.55, which says nothing; the premise of Theorem 3 needs 2^192 nodes. The product "
        "form is one step of it with clouds of a usable size, to which that theorem's bound does not apply.",
        "Lemma 1 is false: a graph of odd degree may have no perfect matching, so an edge cannot always have the same "
        "port at both ends. The big step therefore changes the port.",
        "With different small graphs the paper's product is directed. The reversed walks are added to mend that.",
        "`random` is not from the paper. Use it to get a good graph: small products are far from Ramanujan.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "The method for the instance's form.", Options, randomized=True),
        Method(
            "random",
            random,
            "Builds: draws random regular graphs, one a round, and keeps the best. Most draws are Ramanujan. If none "
            f"of {MOST_DRAWS:,} is, or time ends first, it returns the best with `ramanujan` false.",
            Options,
            randomized=True,
        ),
        Method("measure", measure, "Measures the given graph."),
        Method(
            "zig-zag",
            zig_zag,
            "Multiplies the steps as sparse matrices. If the big graph has expansion a and the worst small one b, the "
            "classic product (k = 1) has at most (1-b^2) a/2 + sqrt((1-b^2)^2 a^2 + 4 b^2)/2.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "nodes", growth=1.3),
    practical_size="10,000 nodes to build with 20 tries; 100,000 nodes to measure; products of a million entries.",
    example_size=20,
)
