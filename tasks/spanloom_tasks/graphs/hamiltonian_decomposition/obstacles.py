"""Proofs in polynomial time that a regular graph has no decomposition."""

from itertools import islice

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.matching import perfect_matching
from spanloom_tasks.core import Context, Infeasible, IntMatrix, Ints
from spanloom_tasks.graphs._paths import disjoint_paths


def require_connected(neighbours: IntMatrix) -> None:
    count, degree = neighbours.shape
    matrix = sparse.csr_array((np.ones(neighbours.size), neighbours.ravel(), np.arange(count + 1) * degree))
    if degree > 1 and (pieces := connected_components(matrix, connection="strong")[0]) > 1:
        raise Infeasible(f"the graph falls into {pieces} components")


def required_matching(neighbours: IntMatrix, context: Context) -> Ints | None:
    """Each node's partner in some perfect matching, if the degree is odd."""
    if neighbours.shape[1] % 2 == 0:
        return None
    partner = perfect_matching(neighbours.tolist(), context)
    if partner is None:
        raise Infeasible("the degree is odd, and the graph has no perfect matching")
    return partner


def require_wide_cuts(neighbours: IntMatrix, context: Context) -> None:
    """Every cycle crosses every cut twice, so each node needs that many disjoint paths to the nodes before it.

    In a shuffled order those nodes are soon everywhere, and the paths short.
    """
    rows, needed = neighbours.tolist(), neighbours.shape[1] // 2 * 2
    first, *others = np.random.default_rng(0).permutation(len(rows)).tolist()
    earlier = {first}
    for node in others:
        if len(earlier.intersection(rows[node])) < needed:
            paths = 0
            for _ in islice(disjoint_paths(rows, node, earlier), needed):
                context.check_time()
                paths += 1
            if paths < needed:
                raise Infeasible(f"a cut has only {paths} of the {needed} edges that the cycles need to cross it")
        earlier.add(node)
