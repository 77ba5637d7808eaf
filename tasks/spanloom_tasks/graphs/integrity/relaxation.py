"""A bound from a linear program with a share of removal for each node, and the size of the largest component.

Take any rooted tree in the graph. Its nodes that are neither removed nor below a removed one lie in one component. So
the largest component, plus the subtrees of the removed nodes, make up at least the tree. With the shares as lengths,
the tree that a root violates most is that of its shortest paths, out to distance 1.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.forest_sums import subtree_sums
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Deadline, Floats, IntMatrix, Ints

ROOTS_PER_PASS = 200
MOST_PASSES = 60
STALL = 0.02
"""The gain over three passes through all roots below which the bound is taken to be final."""


def by_trees(graph: Adjacency, known_value: int, deadline: Deadline) -> tuple[float, bool]:
    """A bound, and whether more time would not raise it. `known_value` is that of some removal."""
    count, model, trees = len(graph.first) - 1, Model(presolve="off"), []
    shares, largest = model.variables(count, cost=1, upper=1), model.variables(1, cost=1)
    lengths, allowed, bounds = np.full(count, known_value / 2 / count), 0.0, [0.0]
    stride = 1 + count // ROOTS_PER_PASS
    for done in range(MOST_PASSES):
        subtrees = _violated_trees(graph, np.arange(done % stride, count, stride), lengths, allowed)
        tree, node = np.nonzero(subtrees)
        terms = (tree, shares[node], subtrees[tree, node]), (np.arange(len(subtrees)), largest, 1)
        model.rows(len(subtrees), *terms, lower=subtrees.max(axis=1))
        trees.append(sparse.csr_array(subtrees))
        try:
            solved = model.solve(deadline)
        except RuntimeError:  # on long paths the rows are nearly dependent, and HiGHS may give up
            break
        if not solved.finished or solved.values is None:
            return bounds[-1], False
        # Going only half way to the solution gives deeper cuts.
        lengths, allowed = (lengths + solved.values[shares].clip(0)) / 2, solved.values[-1]
        bounds.append(max(bounds[-1], _by_weights(sparse.vstack(trees), np.array(model.highs.getSolution().row_dual))))
        stalled = done >= 3 + stride and bounds[-1] - bounds[-3 - stride] < STALL
        if stalled or math.ceil(bounds[-1]) >= known_value:
            break
    return bounds[-1], True


def _by_weights(subtrees: sparse.csr_array, weights: Floats) -> float:
    """The bound from a weighted mean of the trees. It holds for any weights, so the solver's errors cannot spoil it."""
    weights = weights.clip(0) / max(1, weights.clip(0).sum())
    sizes, loads = subtrees.max(axis=1).toarray().ravel(), weights @ subtrees
    return float(weights @ sizes - (loads - 1).clip(0).sum()) * (1 - 1e-9)


def _violated_trees(graph: Adjacency, roots: Ints, lengths: Floats, allowed: float) -> IntMatrix:
    """A row for each tree, with the size of each node's subtree."""
    count = len(lengths)
    arcs = sparse.csr_array((lengths[graph.head] + 1e-9, graph.head, graph.first), shape=(count, count))
    distance, parent = dijkstra(arcs, indices=roots, return_predecessors=True, limit=1)
    attached = (1 - distance - lengths[roots, None]).clip(0)
    violated = attached.sum(axis=1) > allowed + 1e-6
    inside, parent = attached[violated] > 0, parent[violated]
    forest = np.where(inside & (parent >= 0), parent + count * np.arange(len(parent))[:, None], -1)
    return subtree_sums(forest.ravel(), inside.ravel().astype(np.int64)).reshape(-1, count)
